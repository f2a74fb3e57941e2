#pragma once

#include <map>
#include <optional>
#include <string>

#include "calls/incoming.h"

namespace pentone::manager {

// Decides the requests to talk: those of desks, and of the routes of patches and repeaters.
class Talkers {
 public:
  using IsInCall = std::function<bool(const std::string& desk)>;

  Talkers(Context& context, CallBook& book, Incoming& incoming, IsInCall is_in_call);
  ~Talkers() { OnRelayLost(); }

  void OnAsked(const v1::RelayReport::TalkAsked& asked);
  void OnEnded(const v1::RelayReport::TalkEnded& ended);
  // Ends the talk of desks that the line is no longer open to.
  void ReviewLine(const std::string& line);
  // The relay decides for itself until it is back, and then asks again.
  void OnRelayLost();

 private:
  struct Talker {
    // Its channel, desk, user and priority, and its call if it talks in one.
    v1::Event about;
    // The name of the route, in place of a desk.
    std::string route;
    // It passes on its own channel, which an emergency there needs more than ever.
    bool repeats = false;
    Claim claim;
    std::optional<absl::Duration> granted_at;
  };
  struct Verdict {
    v1::FloorUpdate::Reason reason;
    std::string message;
    std::string by;
  };

  // Why it may not talk, if so. Otherwise `about` gets its call and its priority.
  std::optional<Verdict> Judge(const v1::RelayReport::TalkAsked& asked, v1::Event& about);
  std::optional<Verdict> JudgeLine(const std::string& line, const std::string& desk);
  std::optional<Verdict> JudgeRoute(Talker& talker);
  Verdict NoCall(const std::string& channel);
  void Grant(uint64_t id);
  void End(uint64_t id, const Verdict& verdict, bool tell_relay = true);
  void EndIf(const std::function<bool(const Talker&)>& fits, const Verdict& verdict);
  void Journal(const Talker& talker, const Verdict& verdict);
  void OnCallEnded(const v1::Call& call);
  void Tell(uint64_t id, v1::FloorUpdate update, const google::protobuf::Duration* limit = nullptr);

  Context& context_;
  CallBook& book_;
  Incoming& incoming_;
  IsInCall is_in_call_;
  std::map<uint64_t, Talker> talkers_;
  Subscription call_ends_;
  Subscription emergencies_;
};

}  // namespace pentone::manager

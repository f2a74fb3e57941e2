#pragma once

#include <deque>
#include <map>
#include <string>

#include "calls/acknowledgements.h"
#include "calls/sessions.h"
#include "pentone/v1/tone_event.pb.h"

namespace pentone::manager {

// Calls from radios, until they are answered.
class Incoming {
 public:
  Incoming(Context& context, CallBook& book, Sessions& sessions);

  // `subscriber` is empty for a group call, and `acknowledgement` for the site's pattern.
  void Hear(v1::Call::Kind kind, const std::string& subscriber, const v1::ToneEvent& heard,
            const std::string& acknowledgement);

  // Returns the session.
  absl::StatusOr<v1::Call> Answer(OpenCall& open, const std::string& desk, const std::string& user);

  // Settles which zone keeps a call that `theirs`, in another zone, may be the same as.
  void CompareWith(const v1::Call& theirs);

  // Takes in what another leader of the zone had and this one lacks: emergencies ring, and other
  // calls that nobody answered are missed.
  void Adopt(const v1::ZoneCalls& strays);

  // Takes up the open calls of a restored book, after its sessions have been resumed.
  void Resume();

 private:
  // A transmission, which other receivers may yet report too.
  struct Hearing {
    v1::Call::Kind kind;
    std::string subscriber;
    std::string channel;
    absl::Time time;
    std::string call_id;
  };
  // What an emergency takes until it is accepted.
  struct Hold {
    Claim session;
    Claim calling;
  };

  // The greater, the better a place to answer it.
  std::pair<bool, float> QualityOf(const v1::Call& call) const;
  bool MergeCopy(const v1::Call& copy, bool acknowledge);
  std::string Receive(v1::Call call, bool acknowledge);
  void Ring(OpenCall& open, absl::Duration time);
  void Preempt(const v1::Call& call);
  void UpdateHolds();

  Context& context_;
  CallBook& book_;
  Sessions& sessions_;
  Acknowledgements acknowledgements_;
  std::deque<Hearing> hearings_;
  std::map<std::string, Hold> holds_;
};

}  // namespace pentone::manager

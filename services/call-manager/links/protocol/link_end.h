#pragma once

#include <functional>
#include <optional>

#include "core/floor.h"
#include "links/protocol/spares.h"
#include "links/protocol/transceiver.h"

namespace pentone::links {

// What the two ends of a link have in common: their turns on its channel, and its release.
class LinkEnd {
 public:
  // Gets the link after each change. It must not call back.
  using Report = std::function<void(const v1::Link&)>;

  LinkEnd(const LinkEnd&) = delete;
  virtual ~LinkEnd() = default;

  // Once in each slot. `holder` is the end that its station is taken up with, which may be itself.
  void Tick(const LinkEnd* holder);
  // A frame with its token, from the other end.
  void Hear(const v1::LinkFrame& frame);
  // A frame of another link on its channel.
  virtual void HearRival(const v1::LinkFrame&) {}

  // Gives it its outcome, unless it has one, and tells the other end.
  void End(v1::Link::Outcome outcome, const std::string& detail = "");
  // The same when the other end is past telling.
  void Abandon(v1::Link::Outcome outcome);

  const v1::Link& link() const { return link_; }
  const v1::Station& own() const { return link_.incoming() ? link_.callee() : link_.caller(); }
  const v1::Station& peer() const { return link_.incoming() ? link_.caller() : link_.callee(); }
  uint64_t token() const { return token_; }
  int channel() const { return link_.pool_channel(); }
  bool holds_station() const { return claim_.granted(); }
  // It is sending on its channel.
  bool on_channel() const { return phase_ != Phase::kOff; }
  bool releasing() const { return phase_ == Phase::kReleasing || phase_ == Phase::kAnswering; }
  bool over() const { return ended() && !on_channel(); }

 protected:
  enum class Phase { kOff, kLinked, kReleasing, kAnswering };

  LinkEnd(Transceiver& radio, v1::Link link, Report report)
      : radio_(radio), link_(std::move(link)), report_(std::move(report)) {}

  // A slot in which it is neither on its channel nor ended.
  virtual void Prepare(const LinkEnd* holder) = 0;
  // Its turn in the link.
  virtual void Speak(v1::LinkFrame& frame) = 0;
  virtual void Take(const v1::LinkFrame& frame) = 0;
  // Whether its user is to hear of it at all.
  virtual bool Announced() const { return true; }

  void Claim(manager::Floor& station, std::function<void()> on_preempted);
  void SetState(v1::Link::State state);
  void TakeChannel(int channel);
  void Release(v1::Link::Outcome why);
  v1::LinkFrame Frame(v1::LinkFrame::Type type) const;
  void Send(v1::LinkFrame& frame, bool acknowledges = false);

  bool ended() const { return link_.state() == v1::Link::ENDED; }
  bool duplex() const { return link_.mode() == v1::Link::DUPLEX; }
  bool message() const { return link_.kind() == v1::Link::MESSAGE; }
  const Settings& settings() const { return radio_.settings; }

  Transceiver& radio_;
  v1::Link link_;
  const Report report_;
  manager::Claim claim_;
  uint64_t token_ = 0;
  int64_t begun_ = 0;
  // When the other end was last heard, and when this end's next turn begins.
  int64_t heard_ = 0;
  int64_t turn_ = 0;

 private:
  // How many slots its turn has after this one. Nothing if it is the other end's.
  std::optional<int> SlotsLeft() const;
  int Frequency(bool back) const;
  void Finish(v1::Link::Outcome outcome, const std::string& detail = "");
  void Leave();

  Phase phase_ = Phase::kOff;
  v1::Link::Outcome release_reason_ = v1::Link::RELEASED;
  // How many more frames of the release, or of the answer to it, are sent at most.
  int last_frames_ = 0;
  std::optional<Spares> spares_;
};

}  // namespace pentone::links

#pragma once

#include <deque>
#include <list>
#include <memory>
#include <set>

#include "links/protocol/incoming_speech.h"

namespace pentone::links {

// One zone in the network of links: any number of stations, each in one link at a time. All nodes
// are equal. It is deterministic, as all that it does follows from these methods, the clock and its
// seed. Not thread-safe.
class Node {
 public:
  struct Hooks {
    // Whether the station that is called exists, and can take this. It must not call back.
    std::function<bool(const v1::Link&)> takes;
    // A link has changed, or a message has arrived. Each ends exactly once.
    // It runs from the clock or from Report(), and may call back.
    std::function<void(const v1::Link&)> changed;
    std::function<void(const Intrusion&)> intruder;
    // A call for this zone was heard, so the marks should be stored before the next slot.
    std::function<void()> marks_changed = [] {};
  };
  // What a node needs from its zone's last run.
  struct Memory {
    Marks marks;
    // The ids of the messages that have arrived.
    std::vector<std::string> messages;
  };

  // `run` is higher each time that the zone starts.
  Node(runtime::Clock& clock, Medium& medium, Settings settings, const std::string& zone,
       uint64_t run, const Memory& memory, Hooks hooks);
  ~Node();

  void SetKeys(Keys keys) { radio_.seal.SetKeys(std::move(keys)); }

  // `link` has a new id, its kind, stations, priority and mode, and any text.
  void Call(v1::Link link);
  // Ends the link with this id, at either end, unless it has ended.
  void End(const std::string& id, v1::Link::Outcome outcome);
  // The outcome that a call would have, if what has lately been heard shows that it would fail.
  std::optional<v1::Link::Outcome> Obstacle(const v1::Link& link) const;
  void Hear(const std::string& bytes);
  // Runs `changed` now for whatever has happened.
  void Report();

  void AddMarks(Marks& marks) const { radio_.seal.AddMarks(marks); }
  // It has no link, and is on no channel.
  bool idle() const { return ends_.empty() && speech_.idle(); }

 private:
  void Tick();
  void ScheduleTick();
  void Beacon();
  void HearCall(const v1::LinkFrame& frame);
  // Whether the station is free for the call, after ending what the call shows to be over.
  bool MakeWay(const v1::LinkFrame& set_up);
  LinkEnd* HolderOf(const v1::Station& station) const;
  // The same, but an end that is releasing comes first.
  const LinkEnd* UserOf(const v1::Station& station) const;
  void Queue(const v1::Link& link);
  void OnArrived(const v1::Link& message);

  const std::string zone_;
  const Hooks hooks_;
  Transceiver radio_;
  IncomingSpeech speech_;
  std::map<std::string, manager::Floor> stations_;
  std::list<std::unique_ptr<LinkEnd>> ends_;
  // The latest messages that have arrived, oldest first.
  std::deque<std::string> messages_;
  std::deque<v1::Link> reports_;
  int64_t beacon_due_ = 0;
  int beacon_frames_ = 0;
  int64_t next_tick_ = 0;
  runtime::Timer tick_;
  runtime::Timer report_;
};

}  // namespace pentone::links

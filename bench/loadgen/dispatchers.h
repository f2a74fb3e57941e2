#pragma once

#include <deque>
#include <map>
#include <memory>
#include <random>
#include <string>

#include "pentone/v1/call_manager.pb.h"
#include "zone_peers.h"

namespace pentone::load {

// The people at the desks. They watch their calls, answer them and end them. And so many times a
// second one of them talks, until the desk `chief` takes the floor at a higher priority.
class Dispatchers {
 public:
  struct Settings {
    std::string relay;
    std::string call_manager;
    runtime::Credentials credentials;
    int talks_per_second = 0;
  };

  Dispatchers(runtime::EventLoop& loop, Traffic& traffic, ZonePeers& peers,
              const Settings& settings);

  bool up() const;
  void StartTalking();

 private:
  using Screen = Connection<v1::WatchDeskRequest, v1::DeskState>;
  struct Talk {
    ZonePeers::Headset* headset = nullptr;
    absl::Duration asked_at;
    // Null if it is not measured.
    Delays* delays = nullptr;
    uint64_t frames = 0;
    std::unique_ptr<runtime::Ticker> speech;
  };

  void Show(int desk, const v1::DeskState& state);
  // The channel whose latest call this is, if the desk has not shown it before; or -1.
  int Notice(int desk, const v1::Party& caller, const google::protobuf::Timestamp& heard);
  void Answer(int desk, int channel, const std::string& id);

  void BeginTalk();
  void Ask(int channel, bool as_chief);
  void OnFloor(bool of_chief, const v1::FloorUpdate& update);
  void Speak(int channel);

  runtime::EventLoop& loop_;
  Traffic& traffic_;
  ZonePeers& peers_;
  std::deque<Screen> screens_;
  absl::flat_hash_map<std::string, int> channel_of_subscriber_;
  // By channel.
  std::map<int, runtime::Timer> handling_;
  ZonePeers::Headset chief_;
  const bool talking_;
  runtime::Ticker next_talk_;
  std::map<int, Talk> talks_;
  std::minstd_rand random_;
};

}  // namespace pentone::load

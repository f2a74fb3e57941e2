#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "peers.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/link.h"

namespace pentone::console {

// A desk's listening and talking, with a stream to the relay of each zone that it hears.
// Destroying it releases every floor, and a stream that comes back never asks for one again.
class DeskAudio {
 public:
  // Takes what the relays say, and what stands in for that when one is lost.
  using Sink = std::function<void(const v1::ExchangeAudioResponse&)>;

  DeskAudio(Peers& peers, Sink sink) : peers_(peers), sink_(std::move(sink)) {}

  // Call again after each change of the site. Talk on any other channel ends.
  void Listen(const std::set<std::string>& channels);
  // Only on a channel that is listened to.
  void Talk(const v1::TalkRequest& request);
  // Sends one packet on each channel whose floor is granted.
  void Speak(const std::string& opus);
  void Release();

  // By zone: why its relay is out of reach.
  std::map<std::string, std::string> Faults() const;

 private:
  using Link = runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>;
  struct Zone {
    std::set<std::string> channels;
    // The channels asked for since the last release, and whether each is granted.
    std::map<std::string, bool> floors;
    std::string fault;
    runtime::Peer* relay = nullptr;
    std::unique_ptr<Link> link;
    runtime::Timer listen_again;
  };

  void Connect(const std::string& id, Zone& zone);
  void Hear(Zone& zone, std::set<std::string> channels);
  void OnRelay(Zone& zone, const v1::ExchangeAudioResponse& response);
  void OnLost(Zone& zone, const std::string& why);
  void EndTalk(const std::string& channel, v1::FloorUpdate::State state,
               v1::FloorUpdate::Reason reason);

  Peers& peers_;
  Sink sink_;
  std::map<std::string, Zone> zones_;
  uint64_t frames_spoken_ = 0;
};

}  // namespace pentone::console

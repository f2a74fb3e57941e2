#pragma once

#include <deque>
#include <functional>
#include <string>

#include "pentone/v1/audio_relay.pb.h"
#include "runtime/link.h"
#include "traffic.h"

namespace pentone::load {

// A stream on a connection of its own, as a separate machine would have.
template <class Request, class Response>
struct Connection {
  Connection(runtime::EventLoop& loop, const std::string& address,
             const runtime::Credentials& credentials,
             typename runtime::Link<Request, Response>::Callbacks callbacks)
      : peer(loop, address, credentials), link(peer, address, std::move(callbacks)) {}

  runtime::Peer peer;
  runtime::Link<Request, Response> link;
};

// The gateways and the desks' headsets, at a relay.
class ZonePeers {
 public:
  using Headset = Connection<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>;

  // Each desk acts as a user of its own name.
  ZonePeers(runtime::EventLoop& loop, Traffic& traffic, const std::string& relay,
            const runtime::Credentials& gateway, const runtime::Credentials& desk);

  bool up() const;
  void Send(int channel, const Traffic::Frame& frame);
  Headset& headset(int desk) { return headsets_[desk]; }

  std::function<void(const v1::FloorUpdate&)> on_floor;

 private:
  void AddReports(int gateway, v1::AttachGatewayRequest& request);
  void Hear(const v1::ExchangeAudioResponse& response);

  Traffic& traffic_;
  std::deque<Connection<v1::AttachGatewayRequest, v1::AttachGatewayResponse>> gateways_;
  std::deque<runtime::Ticker> reports_;
  std::deque<Headset> headsets_;
};

// `credentials`, acting for a dispatcher of this name.
runtime::Credentials AsDispatcher(runtime::Credentials credentials, const std::string& name);

}  // namespace pentone::load

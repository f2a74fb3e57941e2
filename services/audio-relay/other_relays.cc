#include "other_relays.h"

#include <algorithm>

#include "runtime/link.h"

namespace pentone::relay {

using Listen = v1::ExchangeAudioRequest::Listen;

class OtherRelays::Other {
 public:
  Other(runtime::Context& context, Relay& relay, const v1::ZoneAddress& address)
      : relay_(relay),
        what_("patch from zone " + address.zone()),
        peer_(context.loop, address.audio_relay(), context.credentials),
        link_(peer_, "audio-relay of zone " + address.zone(),
              {.hello =
                   [this](v1::ExchangeAudioRequest& hello) { *hello.mutable_listen() = wanted_; },
               .message = [this](const v1::ExchangeAudioResponse& audio) { Hear(audio); },
               .down =
                   [this](const absl::Status& status) {
                     relay_.SetFault(what_, runtime::MessageOf(status));
                   },
               .up = [this] { relay_.SetFault(what_, ""); }}) {}
  ~Other() { relay_.SetFault(what_, ""); }

  const std::string& address() const { return peer_.address(); }

  void Want(const Listen& listen) { *link_.Outgoing().mutable_listen() = wanted_ = listen; }

 private:
  void Hear(const v1::ExchangeAudioResponse& audio) {
    for (const v1::AudioFrame& frame : audio.frames()) {
      if (frame.direction() == v1::AudioFrame::RECEIVED) relay_.routes().Take(frame);
    }
    // That zone may learn of a new channel later than this one.
    if (!audio.rejections().empty())
      again_ = relay_.clock().After(absl::Seconds(1), [this] { Want(wanted_); });
  }

  Relay& relay_;
  const std::string what_;
  Listen wanted_;
  runtime::Timer again_;
  runtime::Peer peer_;
  runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse> link_;
};

OtherRelays::OtherRelays(runtime::Context& context, Relay& relay)
    : context_(context), relay_(relay) {
  relay_.routes().sources_changed = [this] {
    soon_ = context_.loop.After(absl::ZeroDuration(), [this] { Configure(); });
  };
}

OtherRelays::~OtherRelays() { relay_.routes().sources_changed = nullptr; }

void OtherRelays::Configure() {
  std::map<std::string, Listen> wanted;
  for (const std::string& id : relay_.routes().Sources()) {
    const v1::Channel* channel = relay_.config().FindChannel(id);
    if (channel != nullptr && channel->zone() != relay_.zone())
      wanted[channel->zone()].add_channels(id);
  }
  std::erase_if(others_, [&](const auto& other) { return !wanted.contains(other.first); });
  for (const v1::ZoneAddress& address : relay_.config().addresses()) {
    if (!wanted.contains(address.zone())) continue;
    std::unique_ptr<Other>& other = others_[address.zone()];
    if (other == nullptr || other->address() != address.audio_relay())
      other = std::make_unique<Other>(context_, relay_, address);
    other->Want(wanted.at(address.zone()));
  }
}

}  // namespace pentone::relay

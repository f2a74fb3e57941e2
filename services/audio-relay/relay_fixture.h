#pragma once

// For tests: the demo site's north relay in virtual time, with a gateway and two desks.

#include <gmock/gmock.h>

#include "client_stream.h"
#include "control_stream.h"
#include "gateway_stream.h"
#include "site/validate.h"

namespace pentone::relay {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// A peer of the relay, with no network between them.
template <class End>
class Wire : public runtime::Transport {
 public:
  template <class... Arguments>
  explicit Wire(Arguments&&... arguments) : end(std::forward<Arguments>(arguments)...) {
    end.Attach(this);
  }

  // All that was sent since the last reading.
  auto Read() {
    end.OnWritable();
    const auto* message = end.Collect();
    return message != nullptr ? *message : std::remove_cvref_t<decltype(*message)>();
  }

  void Wake() override {}
  void Finish(const absl::Status& why) override { status = why; }

  absl::Status status;
  End end;
};

class RelayTest : public testing::Test {
 protected:
  RelayTest() {
    relay_.Configure();
    v1::AttachGatewayRequest attach;
    attach.add_reports()->set_channel("1");
    attach.mutable_reports(0)->set_working(true);
    gateway_->end.OnMessage(attach);
  }

  // Changes the site. The gateway then serves every channel of the zone.
  void Edit(const std::function<void(v1::Site&)>& change) {
    v1::WatchSiteResponse update = config_.Snapshot();
    change(*update.mutable_site());
    config_.Update(update);
    relay_.Configure();
    v1::AttachGatewayRequest attach;
    for (const auto& [id, channel] : relay_.channels()) {
      attach.add_reports()->set_channel(id);
      attach.mutable_reports()->rbegin()->set_working(true);
    }
    gateway_->end.OnMessage(attach);
  }

  void AddChannel(const std::string& id, const std::string& receiver_for = "") {
    Edit([&](v1::Site& site) {
      v1::Channel& channel = *site.add_channels();
      channel.set_id(id);
      channel.set_zone("north");
      channel.set_receiver_for(receiver_for);
    });
  }

  // Its packet is different for each channel.
  static v1::AudioFrame Frame(const std::string& channel = "1", float snr_db = 0) {
    v1::AudioFrame frame;
    frame.set_channel(channel);
    frame.set_opus("\x98 from " + channel);
    frame.set_snr_db(snr_db);
    return frame;
  }

  // The gateway sends these every 20 ms.
  void Receive(int count, const std::vector<v1::AudioFrame>& frames) {
    v1::AttachGatewayRequest request;
    request.mutable_frames()->Add(frames.begin(), frames.end());
    for (int i = 0; i < count; ++i) {
      gateway_->end.OnMessage(request);
      clock_.Advance(kFrameTime);
    }
  }

  void EndReception(const std::string& channel) {
    v1::AudioFrame last;
    last.set_channel(channel);
    last.set_end(v1::AudioFrame::FINISHED);
    Receive(1, {last});
  }

  static void Listen(Wire<ClientStream>& desk, const std::vector<std::string>& channels,
                     bool unfiltered = false) {
    v1::ExchangeAudioRequest request;
    request.mutable_listen()->mutable_channels()->Add(channels.begin(), channels.end());
    request.mutable_listen()->set_unfiltered(unfiltered);
    desk.end.OnMessage(request);
  }

  // Runs of frames, each such as `3 from 1 on 2` or `end on 2`.
  template <class Message>
  static std::vector<std::string> Runs(const Message& message) {
    std::vector<std::string> runs;
    const auto name = [&](int i) {
      const v1::AudioFrame& frame = message.frames(i);
      return (frame.opus().empty() ? "end" : frame.opus().substr(1)) + " on " + frame.channel();
    };
    for (int i = 0, count = 1; i < message.frames_size(); ++i, ++count) {
      if (i + 1 < message.frames_size() && name(i + 1) == name(i)) continue;
      runs.push_back((name(i)[0] == ' ' ? std::to_string(count) : "") + name(i));
      count = 0;
    }
    return runs;
  }

  v1::FloorUpdate Ask(Wire<ClientStream>& desk) {
    v1::ExchangeAudioRequest request;
    request.mutable_listen()->set_all(true);
    request.add_talk()->set_channel("1");
    request.mutable_talk(0)->set_desk("main");
    desk.end.OnMessage(request);
    return Told(desk);
  }

  v1::FloorUpdate Told(Wire<ClientStream>& desk) {
    clock_.Advance(absl::ZeroDuration());
    const v1::ExchangeAudioResponse response = desk.Read();
    return response.floors().empty() ? v1::FloorUpdate() : *response.floors().rbegin();
  }

  void Speak(Wire<ClientStream>& desk, int frames, absl::Duration apart = kFrameTime) {
    v1::ExchangeAudioRequest request;
    *request.add_frames() = Frame();
    for (int i = 0; i < frames; ++i) {
      desk.end.OnMessage(request);
      clock_.Advance(apart);
    }
  }

  static void Command(Wire<ControlStream>& manager, uint64_t epoch,
                      const v1::RelayCommand& command = {}) {
    v1::ControlRelayRequest request;
    request.set_zone("north");
    request.set_epoch(epoch);
    *request.add_commands() = command;
    manager.end.OnMessage(request);
  }

  static v1::RelayCommand Code() {
    v1::RelayCommand command;
    command.mutable_play()->set_playout_id(1);
    command.mutable_play()->set_channel("1");
    command.mutable_play()->set_code("491238");
    return command;
  }

  v1::AudioFrame::End LastEnd() { return gateway_->Read().frames().rbegin()->end(); }

  static v1::Site DemoRadios() {
    const v1::Site demo = site::LoadSite("examples/demo.yaml").value();
    v1::Site site;
    *site.mutable_zones() = demo.zones();
    site.mutable_channels()->Add(demo.channels().begin(), demo.channels().begin() + 2);
    *site.mutable_desks() = demo.desks();
    return site;
  }

  runtime::VirtualClock clock_;
  site::Config config_{DemoRadios()};
  // The time that the relay had no time to spare.
  absl::Duration worked_;
  Relay relay_{clock_, [this] { return clock_.Elapsed() - worked_; }, "north", config_};
  std::optional<Wire<GatewayStream>> gateway_{std::in_place, relay_};
  Wire<ClientStream> first_{relay_, runtime::Caller()};
  Wire<ClientStream> second_{relay_, runtime::Caller()};
};

}  // namespace pentone::relay

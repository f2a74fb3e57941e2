#pragma once

// For tests: the demo site's real call logic in virtual time.

#include <gmock/gmock.h>

#include <algorithm>
#include <optional>

#include "runtime/field_limits.h"
#include "runtime/proto_time.h"
#include "simulation/simulation.h"
#include "site/validate.h"
#include "site/yaml.h"

namespace pentone::manager {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

MATCHER_P(From, number, "") { return arg.subscriber().number() == number; }
MATCHER_P2(IsCall, number, state, "") {
  return arg.subscriber().number() == number && arg.state() == state;
}

// A test that wants more adds its own.
inline v1::Site DemoSiteOfRadios() {
  const v1::Site demo = site::LoadSite("examples/demo.yaml").value();
  v1::Site site;
  *site.mutable_zones() = demo.zones();
  *site.mutable_calls() = demo.calls();
  *site.mutable_subscribers() = demo.subscribers();
  *site.mutable_desks() = demo.desks();
  site.mutable_channels()->Add(demo.channels().begin(), demo.channels().begin() + 2);
  auto& watched = *site.mutable_desks(0)->mutable_channels();
  watched.erase(watched.begin() + 2, watched.end());
  return site;
}

class SiteFixture : public testing::Test {
 protected:
  // Tests may change it until their first input.
  v1::Site site_ = DemoSiteOfRadios();
  absl::Time start_ = Simulation::kStart;
  std::vector<v1::Event> events_;

  Simulation& simulation() {
    if (!simulation_) {
      EXPECT_EQ(runtime::ToStatus(site::Validate(site_)), absl::OkStatus());
      simulation_.emplace(
          site_, [this](const v1::Event& event) { events_.push_back(event); }, start_);
    }
    return *simulation_;
  }

  static void Add(google::protobuf::Message& to, const std::string& yaml) {
    const std::unique_ptr<google::protobuf::Message> more(to.New());
    EXPECT_EQ(runtime::ToStatus(site::ReadYaml(yaml, *more).problems), absl::OkStatus());
    to.MergeFrom(*more);
  }

  // Forgets all that has happened, so that the site may be changed again.
  void StartAgain() {
    simulation_.reset();
    events_.clear();
  }

  // A third channel, in zone north, that only the desk `main` watches.
  void AddThirdChannel() {
    v1::Channel& channel = *site_.add_channels();
    channel.set_id("3");
    channel.set_zone("north");
    site_.mutable_desks(0)->add_channels("3");
  }

  // In zone north.
  v1::Point& AddPoint(const std::string& id, bool output = false) {
    v1::Point& point = *site_.add_points();
    point.set_id(id);
    point.set_zone("north");
    point.set_output(output);
    return point;
  }

  void SetInput(const std::string& id, bool on) {
    EXPECT_EQ(simulation().SetInput(*simulation().config().FindPoint(id), on), absl::OkStatus());
    Advance();
  }
  bool IsOn(const std::string& point) { return simulation().calls().Points().at(point).on(); }
  std::string OnAir(const std::string& channel = "1") {
    return simulation().RelayOf(channel).OnAir(channel);
  }

  void Advance(absl::Duration by = absl::ZeroDuration()) { simulation().Advance(by); }
  void Wait(double seconds) { Advance(absl::Seconds(seconds)); }

  void Hear(const std::string& code, const std::string& channel = "1", float snr_db = 10) {
    v1::ToneEvent event = FiveToneEvent(*simulation().config().FindChannel(channel), code).value();
    event.set_snr_db(snr_db);
    simulation().Hear(event);
    Advance();
  }

  void SetCarrier(bool on, const std::string& channel = "1") {
    simulation().RelayOf(channel).SetCarrier(channel, on);
    Advance();
  }

  void SetLink(bool up, const std::string& channel = "1") {
    simulation().RelayOf(channel).SetLink(channel, up);
    Advance();
  }

  void Restart(const std::string& zone = "north") {
    simulation().Restart(zone);
    Advance();
  }

  v1::FloorUpdate Talk(const std::string& desk = "main",
                       v1::Priority priority = v1::PRIORITY_NORMAL,
                       const std::string& channel = "1") {
    v1::TalkRequest request;
    request.set_channel(channel);
    request.set_desk(desk);
    request.set_priority(priority);
    simulation().RelayOf(channel).Talk(request);
    Advance();
    return FloorOf(desk, channel);
  }

  void Release(const std::string& desk = "main", const std::string& channel = "1") {
    simulation().RelayOf(channel).Release(channel, desk);
    Advance();
  }

  v1::FloorUpdate FloorOf(const std::string& desk = "main", const std::string& channel = "1") {
    return simulation().RelayOf(channel).FloorOf(channel, desk);
  }

  template <class Request>
  absl::Status Send(const Request& request) {
    absl::Status status = simulation().Handle(request).status();
    Advance();
    return status;
  }

  // Acts on the open call with this subscriber.
  template <class Request>
  absl::Status ActOn(const std::string& number, const std::string& desk) {
    Request request;
    request.set_desk(desk);
    for (const auto& [id, call] : simulation().calls().Calls()) {
      if (call->subscriber().number() == number && call->state() != v1::Call::ENDED)
        request.set_id(id);
    }
    return Send(request);
  }
  absl::Status Answer(const std::string& number, const std::string& desk = "main") {
    return ActOn<v1::AnswerCallRequest>(number, desk);
  }
  absl::Status HangUp(const std::string& number, const std::string& desk = "main") {
    return ActOn<v1::EndCallRequest>(number, desk);
  }

  absl::Status Call(const std::string& number, const std::string& desk = "main",
                    v1::Priority priority = v1::PRIORITY_NORMAL, const std::string& selected = "") {
    v1::PlaceCallRequest request;
    request.set_subscriber(number);
    request.set_desk(desk);
    request.set_priority(priority);
    if (!selected.empty()) request.add_selected_channels(selected);
    return Send(request);
  }

  // 123 has called, been acknowledged, and been answered at `main`, 1 s into the test.
  void StartSession() {
    Hear("471233");
    Wait(1);
    ASSERT_TRUE(Answer("123").ok());
  }

  v1::DeskState desk(const std::string& id = "main") {
    return simulation().calls().StateOf(id).value();
  }

  std::vector<v1::Sound::Kind> Sounds() {
    std::vector<v1::Sound::Kind> kinds;
    const v1::DeskState state = desk();
    for (const v1::Sound& sound : state.sounds()) kinds.push_back(sound.kind());
    return kinds;
  }

  std::vector<v1::Event> EventsOf(v1::Event::Type type) const {
    std::vector<v1::Event> found;
    std::ranges::copy_if(events_, std::back_inserter(found),
                         [&](const v1::Event& event) { return event.type() == type; });
    return found;
  }

  // Each as `CODE on CHANNEL`.
  std::vector<std::string> Sent() const {
    std::vector<std::string> sent;
    for (const v1::Event& event : EventsOf(v1::Event::CODE_SENT))
      sent.push_back(event.code() + " on " + event.channel());
    return sent;
  }

  std::vector<std::string> ReasonsOf(v1::Event::Type type) const {
    std::vector<std::string> reasons;
    for (const v1::Event& event : EventsOf(type)) reasons.push_back(event.reason());
    return reasons;
  }
  std::vector<std::string> EndReasons() const { return ReasonsOf(v1::Event::CALL_ENDED); }

  // In seconds from the start of the test.
  std::vector<double> TimesOf(v1::Event::Type type) const {
    std::vector<double> times;
    for (const v1::Event& event : EventsOf(type)) {
      times.push_back(absl::ToDoubleSeconds(runtime::FromProto(event.time()) -
                                            runtime::FromProto(events_[0].time())));
    }
    return times;
  }

 private:
  std::optional<Simulation> simulation_;
};

}  // namespace pentone::manager

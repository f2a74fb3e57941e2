#pragma once

// For tests: a depot with two radio channels and two telephone lines, and a second zone.

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "simulation/site_fixture.h"

namespace pentone::manager {

class PhoneFixture : public SiteFixture {
 protected:
  PhoneFixture() {
    site_.Clear();
    Add(site_, R"(
zones: [{id: north}, {id: south}]
calls: {individual: 47KKK3, emergency: 47KKK5, acknowledgement: 47KKK6, send_call: 48KKK8}
trunks: [{id: pbx, zone: north, server: pbx.example}]
channels:
  - {id: 1, zone: north, tones: {also: [dtmf]}}
  - {id: 2, zone: south}
  - {id: 3, zone: north, tones: {also: [dtmf]}}
  - {id: a, zone: north, line: {trunk: pbx}}
  - {id: b, zone: north, line: {trunk: pbx}}
desks: [{id: main}, {id: yard, channels: [1, a]}]
messages: [{id: hello, text: Dial the radio.}, {id: sorry, text: Nobody is there}]
)");
  }

  // Line a to channel 1, with these settings too.
  v1::PhonePatch& AddPatch(const std::string& yaml) {
    v1::PhonePatch& patch = *site_.add_phone_patches();
    Add(patch, "{id: office, lines: [a], channels: [1]}");
    Add(patch, yaml);
    return patch;
  }

  SimulatedLines& lines() { return simulation().RelayOf("a").lines(); }
  v1::LineState::State LineIs(const std::string& line = "a") {
    return lines().Of(line).state.state();
  }
  bool IsHungUp(const std::string& line = "a") {
    return LineIs(line) == v1::LineState::STATE_UNSPECIFIED;
  }

  void Does(const absl::Status& status) {
    EXPECT_EQ(status, absl::OkStatus());
    Advance();
  }
  void Ring(const std::string& line = "a") { Does(lines().Ring(line, "0301234")); }
  void Keys(const std::string& keys, const std::string& line = "a") {
    Does(lines().Press(line, keys));
  }
  void PartyAnswers(const std::string& line = "a") { Does(lines().Answer(line)); }
  void Tone(v1::ProgressTone tone) { Does(lines().SetTone("a", tone)); }
  void Speak(bool on, const std::string& line = "a") { SetCarrier(on, line); }

  void RadioKeys(const std::string& keys, const std::string& channel = "1") {
    for (const char key : keys) {
      v1::ToneEvent event;
      event.set_channel(channel);
      event.set_kind(v1::ToneEvent::DTMF);
      event.set_standard("dtmf");
      event.set_digits({key});
      simulation().Hear(event);
      Wait(0.16);
    }
  }

  // The newest.
  v1::PhoneCall call() { return desk().phone_calls().at(0); }
  std::vector<std::string> Ends() const { return ReasonsOf(v1::Event::PHONE_CALL_ENDED); }
  std::vector<std::string> Refusals() const { return ReasonsOf(v1::Event::PHONE_CALL_REFUSED); }

  std::vector<std::string> Dialled() const {
    std::vector<std::string> numbers;
    for (const v1::Event& event : EventsOf(v1::Event::PHONE_CALL_PLACED))
      numbers.push_back(event.number());
    return numbers;
  }

  // Each as `MESSAGE on CHANNEL`.
  std::vector<std::string> Played() const {
    std::vector<std::string> played;
    for (const v1::Event& event : EventsOf(v1::Event::MESSAGE_PLAYED))
      played.push_back(event.message() + " on " + event.channel());
    return played;
  }

  // What the channel transmits in the next seconds, each with its length, such as `1000 Hz 0.2`.
  std::vector<std::string> Listen(const std::string& channel, double seconds) {
    std::vector<std::pair<std::string, int>> spans;
    for (int step = 0; step < std::lround(seconds * 100); ++step) {
      const std::string now = OnAir(channel);
      if (spans.empty() || spans.back().first != now) spans.emplace_back(now, 0);
      ++spans.back().second;
      Advance(absl::Milliseconds(10));
    }
    std::vector<std::string> heard;
    for (const auto& [what, steps] : spans) {
      if (!what.empty())
        heard.push_back(absl::StrCat(absl::StripPrefix(what, "beeps "), " ", steps / 100.0));
    }
    return heard;
  }
};

// How beeps are heard.
inline constexpr char kOneBeep[] = "1000 Hz 0.2";
inline constexpr char kTwoShortBeeps[] = "1000 Hz 0.3";
inline constexpr char kBusyTone[] = "425 Hz 1.68";

}  // namespace pentone::manager

#pragma once

// Loudspeaker lines in virtual time, for the tests.

#include <gmock/gmock.h>

#include <deque>
#include <random>

#include "loudspeaker/loudspeaker_line.h"
#include "site/defaults.h"
#include "site/validate.h"
#include "test_sounds.h"

namespace pentone::radio {

// What the `pcm` outputs of a test are connected to.
struct TestWiring {
  std::vector<float> played;
  bool records = true;
  bool can_play = true;
  // The return, as a share of what is played. With none there are no samples at all.
  std::optional<float> load;
  // What is on its way back.
  std::deque<float> delayed;
  // The peak of a steady tone in the return, at the probe's frequency.
  float whine = 0;
};

class TestOutput final : public AudioDevice {
 public:
  TestOutput(TestWiring& wiring, Listener& listener) : wiring_(wiring), listener_(listener) {}

  void SetKeyed(bool) override {}
  bool can_play() const override { return wiring_.can_play; }

  void Play(std::span<const float> frame) override {
    if (wiring_.records) wiring_.played.insert(wiring_.played.end(), frame.begin(), frame.end());
    if (!wiring_.load) return;
    std::vector<float> returned;
    for (const float sample : frame) {
      wiring_.delayed.push_back(sample * *wiring_.load);
      returned.push_back(wiring_.delayed.front() +
                         wiring_.whine * std::sin(2 * std::numbers::pi * 20 / 48 * ++count_));
      wiring_.delayed.pop_front();
    }
    listener_.OnAudio(returned);
  }

 private:
  TestWiring& wiring_;
  Listener& listener_;
  int64_t count_ = 0;
};

class LineFixture : public testing::Test {
 protected:
  static constexpr int kWide = audio::kWidebandRate;
  static constexpr char kPcm[] = "pcm: {listen: 127.0.0.1:1, peer: 127.0.0.1:2, rate: 48000}";

  static v1::Channel Settings(const std::string& line, const std::string& id = "hall") {
    const auto site = site::ParseSite(
        "zones: [{id: z}]\npoints: [{id: p, output: true, gpio: {chip: a, line: 0}}]\n"
        "channels: [{id: " +
            id + ", loudspeaker: {" + line + "}}]",
        "site.yaml");
    EXPECT_EQ(site.status(), absl::OkStatus());
    return site::WithDefaults(site.value()).channels(0);
  }

  void Make(const std::string& line) {
    line_.reset();
    line_ = std::make_unique<LoudspeakerLine>(gateway_, Settings(line));
  }

  static std::vector<std::string> Encoded(const std::vector<float>& samples) {
    return audio::FrameEncoder::Create(kWide)->EncodeClip(samples).value();
  }

  // A second at the wideband rate.
  static std::vector<float> WideTone(double hz, double level = 0.5) {
    return Whistle(kWide, hz * kRate / kWide, level);
  }

  // Goes round `packets`.
  void Send(const std::vector<std::string>& packets, int frames,
            absl::Duration apart = kFrameTime) {
    v1::AudioFrame frame;
    for (int i = 0; i < frames; ++i, ++sent_) {
      frame.set_opus(packets[sent_ % packets.size()]);
      frame.set_sample(sent_ * runtime::kSampleClockPerFrame);
      line_->Play(frame);
      clock_.Advance(apart);
    }
  }

  void End(v1::AudioFrame::End end) {
    v1::AudioFrame frame;
    frame.set_end(end);
    line_->Play(frame);
  }

  std::string fault() const { return line_->Report().fault(); }

  runtime::VirtualClock clock_;
  TestWiring wiring_;
  std::map<std::string, std::string> disk_;
  int selected_ = 0;
  // Every fault that the line has had.
  std::set<std::string> faults_;
  LoudspeakerLine::Gateway gateway_{
      .clock = clock_,
      .open = [this](const v1::Channel&,
                     AudioDevice::Listener& listener) -> std::unique_ptr<AudioDevice> {
        return std::make_unique<TestOutput>(wiring_, listener);
      },
      .select = [this](const std::string&, bool selected) { selected_ += selected ? 1 : -1; },
      .load = [this](const std::string& channel) { return disk_[channel]; },
      .store = [this](const std::string& channel,
                      std::string kept) { disk_[channel] = std::move(kept); },
      .changed =
          [this] {
            if (line_ != nullptr && !fault().empty()) faults_.insert(fault());
          }};
  std::unique_ptr<LoudspeakerLine> line_;
  uint64_t sent_ = 0;
};

}  // namespace pentone::radio

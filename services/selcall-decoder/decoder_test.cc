#include <gmock/gmock.h>

#include <random>

#include "channel_listener.h"
#include "recent_tones.h"
#include "runtime/frame_clock.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/signalling.h"
#include "site/validate.h"

namespace pentone::decoder {
namespace {

class ChannelListenerTest : public testing::Test {
 protected:
  // Sends a code as one transmission that starts at this frame of the sender's clock.
  void Play(const std::string& code, v1::AudioFrame::Direction direction,
            uint64_t first_frame = 0) {
    const auto samples = site::RenderCode(channel_.tones(), code).value();
    std::vector<std::string> packets =
        audio::FrameEncoder::Create(8000)->EncodeClip(samples).value();
    packets.emplace_back();
    for (const std::string& packet : packets) {
      v1::AudioFrame frame;
      frame.set_direction(direction);
      frame.set_sequence(sequences_[direction]++);
      frame.set_sample(first_frame++ * runtime::kSampleClockPerFrame);
      frame.set_opus(packet);
      frame.set_channel("1");
      if (direction == v1::AudioFrame::TRANSMITTED) frame.set_origin(origin_);
      if (packet.empty()) frame.set_end(v1::AudioFrame::FINISHED);
      if (packet.empty() || !loses_()) {
        ASSERT_TRUE(listener_->Take(frame).ok());
      }
      if (direction == v1::AudioFrame::RECEIVED) clock_.Advance(runtime::kFrameTime);
    }
  }

  runtime::VirtualClock clock_;
  const site::Config config_{site::LoadSite("examples/demo.yaml").value()};
  const v1::Channel& channel_ = *config_.FindChannel("1");
  std::string origin_;
  std::function<bool()> loses_ = [] { return false; };
  std::map<int, uint32_t> sequences_;
  std::vector<v1::ToneEvent> heard_;
  std::unique_ptr<ChannelListener> listener_ =
      ChannelListener::Create(clock_, channel_, [this](const v1::ToneEvent& event) {
        heard_.push_back(event);
      }).value();
};

TEST_F(ChannelListenerTest, ABurstIsPlacedOnTheSendersClock) {
  Play("471233", v1::AudioFrame::RECEIVED, 50);
  Play("471255", v1::AudioFrame::RECEIVED, 500);

  ASSERT_EQ(heard_.size(), 2);
  EXPECT_EQ(heard_[1].digits(), "471255");
  EXPECT_NEAR(heard_[1].start_sample() / 48000.0, 10.0, 0.015);
  EXPECT_NEAR(heard_[1].end_sample() / 48000.0, 10.42, 0.015);
}

TEST_F(ChannelListenerTest, WithOneOpusFrameInTwentyLostMostCallsDecodeAndNoneWrongly) {
  std::mt19937 random(1);
  loses_ = [&] { return random() % 20 == 0; };
  int decoded = 0;
  for (uint64_t call = 0; call < 300; ++call) {
    const std::string code = std::to_string(100'000 + random() % 900'000);
    Play(code, v1::AudioFrame::RECEIVED, call * 100);
    for (const v1::ToneEvent& event : std::exchange(heard_, {})) {
      if (event.digits().size() != code.size()) continue;
      EXPECT_EQ(event.digits(), code);
      ++decoded;
    }
  }
  EXPECT_GE(decoded, 290);
}

TEST_F(ChannelListenerTest, ItsOwnCodeIsIgnoredOnlyForTheEchoTime) {
  Play("491238", v1::AudioFrame::TRANSMITTED);
  Play("491238", v1::AudioFrame::RECEIVED);
  EXPECT_TRUE(heard_.empty());

  Play("491238", v1::AudioFrame::RECEIVED);
  EXPECT_EQ(heard_.size(), 1);
}

TEST_F(ChannelListenerTest, WhatARepeaterHasPassedOnIsNoEchoWhenItIsSentAgain) {
  origin_ = "1";
  Play("471255", v1::AudioFrame::TRANSMITTED);
  Play("471255", v1::AudioFrame::RECEIVED);

  EXPECT_EQ(heard_.size(), 1);
}

TEST_F(ChannelListenerTest, AnEmergencyIsHeardWhileTheChannelTransmits) {
  Play("491238", v1::AudioFrame::TRANSMITTED);
  Play("471255", v1::AudioFrame::RECEIVED);

  ASSERT_EQ(heard_.size(), 1);
  EXPECT_EQ(heard_[0].digits(), "471255");
}

v1::WatchTonesResponse ReadFrom(RecentTones& tones, const std::string& cursor) {
  const auto stream = tones.Watch();
  v1::WatchTonesRequest request;
  request.set_cursor(cursor);
  stream->OnMessage(request);
  stream->OnWritable();
  return *stream->Collect();
}

TEST(RecentTonesTest, AnotherDecoderGoesOnWhereTheFirstLeftOff) {
  runtime::VirtualClock clock(absl::FromUnixSeconds(1000));
  RecentTones first(clock, "north");
  RecentTones second(clock, "north");
  const auto hear = [&](RecentTones& tones, const char* digits) {
    v1::ToneEvent event;
    event.set_digits(digits);
    *event.mutable_end_time() = runtime::ToProto(clock.Now());
    tones.Add(event);
  };
  hear(first, "471233");
  clock.Advance(absl::Milliseconds(30));
  hear(second, "471233");
  clock.Advance(absl::Milliseconds(500));
  hear(second, "471255");

  const v1::WatchTonesResponse rest = ReadFrom(second, ReadFrom(first, "0").cursor());
  ASSERT_EQ(rest.events_size(), 1);
  EXPECT_EQ(rest.events(0).digits(), "471255");
}

TEST(RecentTonesTest, AReaderThatComesBackGetsWhatItMissedForFiveMinutes) {
  runtime::VirtualClock clock;
  RecentTones tones(clock, "north");
  tones.Add({});
  EXPECT_EQ(ReadFrom(tones, "").events_size(), 0);
  const std::string cursor = ReadFrom(tones, "0").cursor();
  tones.Add({});
  EXPECT_EQ(ReadFrom(tones, cursor).events_size(), 1);

  RecentTones restarted(clock, "north");
  clock.Advance(absl::Seconds(1));
  v1::ToneEvent later;
  *later.mutable_end_time() = runtime::ToProto(clock.Now());
  restarted.Add(later);
  EXPECT_EQ(ReadFrom(restarted, cursor).events_size(), 1);

  clock.Advance(absl::Minutes(6));
  EXPECT_EQ(ReadFrom(tones, cursor).events_size(), 0);
}

}  // namespace
}  // namespace pentone::decoder

#include "audio/jitter_buffer.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "audio/concealment.h"

namespace pentone::audio {
namespace {

class JitterBufferTest : public testing::Test {
 protected:
  // A packet whose samples all have the value of a letter, or for `|` the end.
  void Send(uint32_t sequence, char letter, int then_wait_ms = 20) {
    buffer_.Push({sequence, std::vector<float>(letter == '|' ? 0 : 160, letter), letter == '|'},
                 now_);
    Wait(absl::Milliseconds(then_wait_ms));
  }

  void SendAll(uint32_t sequence, const std::string& letters, uint32_t step = 1) {
    for (const char letter : letters) Send(std::exchange(sequence, sequence + step), letter);
  }

  void Wait(absl::Duration time) {
    now_ += time;
    while (buffer_.NextDue() <= now_) buffer_.Poll(buffer_.NextDue());
  }

  const std::string& Heard() {
    Wait(absl::Seconds(1));
    return heard_;
  }

  absl::Duration now_;
  // With `?` for each concealed packet.
  std::string heard_;
  bool concealing_ = false;
  JitterBuffer buffer_{{[this](std::span<const float> samples) {
                          if (!std::exchange(concealing_, false))
                            heard_ += static_cast<char>(samples[0]);
                        },
                        [this] { heard_ += '|'; },
                        [this](int packets) {
                          heard_.append(packets, '?');
                          concealing_ = true;
                        }}};
};

TEST_F(JitterBufferTest, ItRestoresTheOrderFromTheFirstPacketToTheEndAndDropsDuplicates) {
  for (const int i : {2, 0, 1, 1, 3, 5, 4, 3, 7, 6, 6, 7}) Send(i - 3, "abcdefg|"[i], 12);

  EXPECT_EQ(Heard(), "abcdefg|");
}

TEST_F(JitterBufferTest, TheFirstPacketWaitsAsLongAsTheJitterButNoMoreThan65Ms) {
  for (const auto& [jitter, wait] : {std::pair(20, 20), std::pair(200, 65)}) {
    buffer_.SetJitter(absl::Milliseconds(jitter));
    heard_.clear();
    Send(jitter, 'a', wait - 1);
    EXPECT_EQ(heard_, "");
    Wait(absl::Milliseconds(1));
    EXPECT_EQ(heard_, "a");
    EXPECT_EQ(Heard(), "a|");
  }
}

TEST_F(JitterBufferTest, WhatIsLostIsConcealedAndDroppedIfItComesAfterAll) {
  SendAll(0, "abcde");
  Wait(absl::Milliseconds(20));
  SendAll(6, "ghijk");
  Send(5, 'f', 0);
  SendAll(11, "l|");

  EXPECT_EQ(Heard(), "abcde?ghijkl|");
}

TEST_F(JitterBufferTest, WithTonesAsShortAsAPacketALossSilencesTheNextPacketToo) {
  buffer_.SetToneLength(absl::Milliseconds(20));
  SendAll(0, "abcde");
  SendAll(6, "gh|");

  EXPECT_EQ(Heard(), std::string("abcde?\0h|", 9));
}

TEST_F(JitterBufferTest, NumbersMayStartAgainWithinAndBetweenTransmissions) {
  SendAll(500, "abcde");
  Send(0, 'g', 0);
  Send(505, 'f');
  SendAll(1, "hijklmnop");
  Send(0, '|', 0);
  SendAll(0, "qrs");

  EXPECT_EQ(Heard(), "abcdefghijklmnop|qrs|");
}

TEST_F(JitterBufferTest, APeerThatDoesNotCountIsHeardInOrderOfArrival) {
  SendAll(0, "aaaabbbcd|", 0);
  SendAll(9, "efghijkl|", 123'456'789);

  EXPECT_EQ(Heard(), "aaaabbbcd|efghijkl|");
}

TEST_F(JitterBufferTest, ANumberTakenByMetadataIsNotALoss) {
  SendAll(0, "abcde");
  buffer_.Push({.sequence = 5}, now_);
  SendAll(6, "fg|");

  EXPECT_EQ(Heard(), "abcdefg|");
}

TEST_F(JitterBufferTest, AnHourOfDriftAddsNoDelayAndStillLeavesTimeToReorder) {
  for (const double drift : {-200e-6, 200e-6}) {
    heard_.clear();
    for (uint32_t i = 0; i < 180'000; ++i) {
      Send(i % 100 < 98 ? i : i ^ 1, 'a', 0);
      Wait(absl::Milliseconds(20) * (1 + drift));
    }

    EXPECT_EQ(heard_.size(), 180'000);
    EXPECT_EQ(Heard().find('?'), std::string::npos);
  }
}

TEST_F(JitterBufferTest, AnyPacketsAtAllEndInSilenceWithNothingHeld) {
  std::mt19937 random(1);
  for (int i = 0; i < 3000; ++i) Send(random() % 40, "ab|"[random() % 3], random() % 30);

  EXPECT_THAT(Heard(), testing::EndsWith("|"));
  EXPECT_EQ(buffer_.NextDue(), absl::InfiniteDuration());
}

TEST(ConcealmentTest, AToneIsBridgedInPhaseButNotAcrossALongGap) {
  std::vector<float> tone(1200);
  for (size_t i = 0; i < tone.size(); ++i) tone[i] = 0.5 * std::sin(0.9 * i);
  const std::span<const float> all(tone);

  EXPECT_THAT(Conceal(all.first(240), all.subspan(560, 160), 320, 320),
              testing::Pointwise(testing::FloatNear(0.05), std::vector(&tone[240], &tone[560])));
  const std::vector<float> long_gap = Conceal(all.first(240), all.subspan(720), 480, 320);
  EXPECT_THAT(std::vector(&long_gap[80], &long_gap[400]), testing::Each(0));
}

}  // namespace
}  // namespace pentone::audio

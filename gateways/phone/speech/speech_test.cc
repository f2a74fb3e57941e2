#include <gmock/gmock.h>

#include <algorithm>

#include "speech/conversation.h"
#include "speech/key_sender.h"
#include "speech/party_audio.h"
#include "tones/encoder.h"

namespace pentone::phone {
namespace {

using Samples = std::vector<float>;

Samples Whistle(int milliseconds) {
  return tones::Beep(500, absl::Milliseconds(milliseconds)).value();
}
Samples Pause(int milliseconds) { return Samples(8 * milliseconds); }
Samples Keys(const char* keys, int milliseconds = 80) {
  return tones::EncodeDtmf(keys, {}, absl::Milliseconds(milliseconds)).value();
}
Samples operator+(Samples first, const Samples& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}
bool IsSilent(const Frame& frame) { return std::ranges::count(frame, 0) == std::ssize(frame); }

class PartyAudioTest : public testing::Test {
 protected:
  void Step() {
    now_ += runtime::kFrameTime;
    sounding_ += IsSilent(audio_.Pull(now_)) ? 0 : 1;
  }
  void Wait(int frames) {
    while (frames-- > 0) Step();
  }

  // In packets of 20 ms, of which those from `lost_from` to before `lost_to` do not arrive.
  void Send(Samples samples, int lost_from = 0, int lost_to = 0) {
    samples.resize((samples.size() + 159) / 160 * 160);
    for (int i = 0; i < std::ssize(samples) / 160; ++i, Step()) {
      Received packet = {{.sequence = sequence_++}, {&samples[160 * i], &samples[160 * i] + 160}};
      if (i < lost_from || i >= lost_to) audio_.Take(std::move(packet), now_);
    }
  }

  void SendEvent(char key, uint32_t timestamp, int duration, bool end) {
    audio_.Take({{.marker = duration == 160, .sequence = sequence_++, .timestamp = timestamp},
                 {},
                 KeyEvent{key, end, duration}},
                now_);
  }
  void Press(char key, uint32_t timestamp) {
    for (int i = 1; i <= 7; ++i, Step()) SendEvent(key, timestamp, 160 * std::min(i, 5), i >= 5);
  }

  std::string keys_;
  PartyAudio audio_{-40, [this](char key) { keys_ += key; }};
  absl::Duration now_;
  uint16_t sequence_ = 65500;
  int sounding_ = 0;
};

TEST_F(PartyAudioTest, SpeechPassesWholeAcrossTheWrapOfSequenceNumbers) {
  Send(Whistle(2000));
  Wait(50);

  EXPECT_EQ(sounding_, 100);
}

TEST_F(PartyAudioTest, ALostPacketIsConcealed) {
  Send(Whistle(1000), 20, 21);
  Wait(50);

  EXPECT_EQ(sounding_, 50);
}

TEST_F(PartyAudioTest, KeysInBandAreReportedAndNotOneSampleOfThemPasses) {
  std::string pressed;
  for (int offset = 0; offset < 20; offset += 3) {
    for (const int length : {40, 100, 700}) {
      Send(Pause(200 + offset) + Keys("1599*D", length) + Pause(200));
      pressed += "1599*D";
    }
  }
  Wait(50);

  EXPECT_EQ(keys_, pressed);
  EXPECT_EQ(sounding_, 0);
}

TEST_F(PartyAudioTest, AKeyThatLostPacketsBreakInTwoIsOneKey) {
  for (int lost = 1; lost <= 6; ++lost)
    Send(Pause(200) + Keys("7", 400) + Pause(300), 16, 16 + lost);

  EXPECT_EQ(keys_, "777777");
}

TEST_F(PartyAudioTest, AnEventIsReportedAsItGoesDownAndOnlyThen) {
  SendEvent('4', 1000, 160, false);
  EXPECT_EQ(keys_, "4");

  Press('4', 1000);
  Press('4', 3000);
  SendEvent('4', 1000, 800, true);
  EXPECT_EQ(keys_, "44");
}

TEST_F(PartyAudioTest, ALongEventInSegmentsIsOneKey) {
  SendEvent('4', 1000, 0xFFFF, false);
  SendEvent('4', 1000 + 0xFFFF, 320, true);

  EXPECT_EQ(keys_, "4");
}

TEST_F(PartyAudioTest, AKeyThatComesThreeWaysIsReportedOnce) {
  for (const uint32_t timestamp : {1000, 9000}) {
    Send(Pause(100) + Keys("8", 60));
    Press('8', timestamp);
    audio_.TakeInfoKey('8', now_);
  }
  Send(Pause(500));

  EXPECT_EQ(keys_, "88");
}

TEST_F(PartyAudioTest, WhatAnAdapterLeaksAroundAnEventIsMuted) {
  Samples scrap = Keys("8");
  scrap.resize(100);
  Send(Pause(200) + scrap);
  Press('8', 1000);
  Send(scrap + Pause(500));

  EXPECT_EQ(keys_, "8");
  EXPECT_EQ(sounding_, 0);
}

TEST_F(PartyAudioTest, TheEchoOfOurOwnKeyIsNotTheParty) {
  audio_.ExpectEcho('3', now_);
  Send(Pause(100) + Keys("3") + Pause(1000) + Keys("3") + Pause(200));

  EXPECT_EQ(keys_, "3");
}

class ConversationTest : public testing::Test {
 protected:
  enum Sound { kNothing, kCarrier, kRadioSpeech, kRadioKey, kMessage };
  // In frames.
  struct Heard {
    int keyed = 0;
    int by_site = 0;
    int by_telephone = 0;
  };

  static v1::LineSettings Settings() {
    v1::LineSettings settings;
    settings.set_voice_db(-40);
    settings.mutable_voice_hold()->set_nanos(700'000'000);
    settings.mutable_speech_delay()->set_nanos(120'000'000);
    return settings;
  }

  Heard Run(int frames, bool caller_speaks, Sound sound = kNothing) {
    const Samples key = Keys("5", 2000);
    Frame speech;
    std::copy_n(Whistle(60).begin() + 160, 160, speech.begin());
    Heard heard;
    for (int i = 0; i < frames; ++i) {
      Frame sent = sound == kCarrier ? Frame() : speech;
      if (sound == kRadioKey) std::copy_n(&key[160 * i], 160, sent.begin());
      if (sound != kNothing) conversation_.Transmit(sent, sound != kMessage);
      const Conversation::Heard step = conversation_.Step(caller_speaks ? speech : Frame());
      heard.keyed += step.by_site.has_value();
      heard.by_site += !IsSilent(step.by_site.value_or(Frame()));
      heard.by_telephone += !IsSilent(step.by_telephone);
    }
    return heard;
  }

  Conversation conversation_{Settings()};
};

TEST_F(ConversationTest, SilenceAndAClickKeyNothing) {
  EXPECT_EQ(Run(50, false).keyed + Run(2, true).keyed + Run(50, false).keyed, 0);
}

TEST_F(ConversationTest, SpeechIsKeyedAheadPassedWholeAndHeld) {
  const Heard start = Run(6, true);
  const Heard rest = Run(100, false);

  EXPECT_EQ(start.keyed, 4);
  EXPECT_EQ(start.by_site, 0);
  EXPECT_EQ(rest.by_site, 6);
  EXPECT_EQ(rest.keyed, 6 + 34);
}

TEST_F(ConversationTest, InDuplexBothAreHeard) {
  const Heard heard = Run(50, true, kRadioSpeech);

  EXPECT_GT(heard.by_site, 40);
  EXPECT_GT(heard.by_telephone, 40);
}

TEST_F(ConversationTest, ARadiosKeyIsMuted) {
  EXPECT_EQ(Run(10, false, kRadioKey).by_telephone + Run(20, false).by_telephone, 0);
}

TEST_F(ConversationTest, CarrierHoldsTheCallerOffUntilItDrops) {
  conversation_.SetSwitching(v1::SWITCHING_CARRIER);
  Run(5, false, kCarrier);

  EXPECT_EQ(Run(100, true, kCarrier).keyed, 0);
  EXPECT_FALSE(conversation_.quiet());
  EXPECT_GT(Run(30, true).by_site, 0);
}

TEST_F(ConversationTest, ByVoiceASilentCarrierIsQuietAndLetsTheCallerIn) {
  conversation_.SetSwitching(v1::SWITCHING_VOICE);
  Run(10, false, kRadioSpeech);
  EXPECT_EQ(Run(30, true, kCarrier).keyed, 0);
  EXPECT_FALSE(conversation_.quiet());

  EXPECT_GT(Run(30, true, kCarrier).by_site, 0);
  EXPECT_TRUE(conversation_.quiet());
  Run(20, false);
  EXPECT_FALSE(conversation_.quiet());
}

TEST_F(ConversationTest, TheCallerKeepsTheTurnUntilTheyFallSilent) {
  conversation_.SetSwitching(v1::SWITCHING_CARRIER);
  Run(10, true);
  const Heard both = Run(50, true, kRadioSpeech);

  EXPECT_EQ(both.by_site, 50);
  EXPECT_EQ(both.by_telephone, 0);
  EXPECT_GT(Run(60, false, kRadioSpeech).by_telephone, 10);
}

TEST_F(ConversationTest, AMessageIsAlwaysPlayedAndItsEchoKeysNothing) {
  conversation_.SetSwitching(v1::SWITCHING_CARRIER);
  Run(10, true);
  EXPECT_EQ(Run(60, true, kMessage).by_telephone, 57);

  EXPECT_EQ(Run(20, true).keyed + Run(50, false).keyed, 0);
}

TEST_F(ConversationTest, ACutTransmissionLosesWhatIsQueued) {
  Frame loud;
  loud.fill(0.5);
  for (int i = 0; i < 20; ++i) conversation_.Transmit(loud, false);
  conversation_.EndTransmission(true);

  EXPECT_EQ(Run(30, false).by_telephone, 0);
}

TEST(KeySenderTest, SendsInOrderPausesAndCountsWholeAdditions) {
  KeySender sender;
  ASSERT_TRUE(sender.Add("1P") && sender.Add("1#"));
  EXPECT_FALSE(sender.Add("12x") || sender.Add(std::string(1000, '1')));

  tones::Decoder decoder = tones::Decoder::Create({.dtmf = true}).value();
  std::string begun;
  std::string in_band;
  std::vector<uint32_t> finished;
  while (sender.busy()) {
    const KeySender::Step step = sender.Next();
    if (step.begins) begun += step.event.key;
    for (const tones::Event& event : decoder.Push(step.tone)) in_band += event.digits;
    finished.push_back(sender.finished());
  }
  EXPECT_EQ(begun, "11#");
  EXPECT_EQ(in_band, "11#");
  EXPECT_EQ(std::ranges::count(finished, 0), 59);
  EXPECT_EQ(finished.size(), 80);
  EXPECT_EQ(finished.back(), 2);
}

}  // namespace
}  // namespace pentone::phone

#include "speech/conversation.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::phone {
namespace {

// In frames. The echo has the network and the party's jitter buffer and ours to come through.
constexpr int kEchoFrames = 20;
constexpr int kLongestStall = 5;
constexpr size_t kMostAhead = 125;

}  // namespace

Conversation::Conversation(const v1::LineSettings& settings)
    : voice_db_(settings.voice_db()),
      hold_(FramesIn(runtime::FromProto(settings.voice_hold()))),
      voice_(voice_db_, runtime::FromProto(settings.voice_hold()),
             runtime::FromProto(settings.speech_delay())),
      transmitted_(
          {.depth = 4, .relaxed = kMostAhead, .capacity = kMostAhead, .pause_db = voice_db_}) {}

bool Conversation::Transmit(const Frame& frame, bool from_radio) {
  return transmitted_.Push(frame,
                           from_radio ? KeyFilter::Source::kParty : KeyFilter::Source::kSite);
}

Conversation::Heard Conversation::Step(const Frame& party) {
  using Source = KeyFilter::Source;
  for (int* since : {&since_transmitted_, &since_speech_, &since_heard_})
    *since = std::min(*since + 1, kLongAgo);
  const KeyFilter::Entry sent = transmitted_.Pull();
  const bool speech = IsAbove(sent.samples, voice_db_);
  if (sent.source != Source::kNobody) {
    if (speech || since_transmitted_ > kLongestStall) since_speech_ = 0;
    since_transmitted_ = 0;
  }
  if (switching_ == v1::SWITCHING_DUPLEX) {
    if (speech) since_heard_ = 0;
    return {voice_.Pass(party), sent.samples};
  }

  const bool played = sent.source == Source::kSite || !voice_.open();
  if (played && speech) since_heard_ = 0;
  const bool has_carrier = played && since_transmitted_ <= kLongestStall && !BySpeech();
  const bool held_off = sent.source == Source::kSite || has_carrier ||
                        since_heard_ <= std::max(kEchoFrames, BySpeech() ? hold_ : 0);
  return {voice_.Pass(held_off ? Frame() : party), played ? sent.samples : Frame()};
}

bool Conversation::quiet() const {
  return BySpeech() && since_transmitted_ <= kLongestStall && since_speech_ >= hold_;
}

}  // namespace pentone::phone

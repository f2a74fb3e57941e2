#include "audio/opus.h"

#include <opus/opus.h>

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_format.h"

namespace pentone::audio {
namespace {

// The low-delay mode is a pure transform codec. The speech mode smooths a faint tone into the noise
// around it, and is slower.
constexpr int kMode = OPUS_APPLICATION_RESTRICTED_LOWDELAY;
constexpr int kNarrowbandBitRate = 24000;
constexpr int kWidebandBitRate = 32000;
constexpr int kComplexity = 5;

absl::Status CheckCodecRate(int rate) {
  if (rate == kNarrowbandRate || rate == kWidebandRate) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("Opus runs at %d or %d Hz, not %d", kNarrowbandRate, kWidebandRate, rate));
}

absl::Status CodecError(int code) {
  return absl::InternalError(absl::StrFormat("Opus failed: %s", opus_strerror(code)));
}

const unsigned char* Bytes(std::string_view packet) {
  return reinterpret_cast<const unsigned char*>(packet.data());
}

}  // namespace

absl::Status CheckPacket(std::string_view packet) {
  if (packet.empty()) return absl::InvalidArgumentError("the Opus packet is empty");
  if (packet.size() > kMaxPacketBytes) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the Opus packet has %d bytes, but the limit is %d", packet.size(), kMaxPacketBytes));
  }
  constexpr int kMostFrames = 48;
  std::array<opus_int16, kMostFrames> sizes;
  const int frames =
      opus_packet_parse(Bytes(packet), packet.size(), nullptr, nullptr, sizes.data(), nullptr);
  if (frames <= 0) return absl::InvalidArgumentError("the Opus packet's framing is malformed");
  const int samples = frames * opus_packet_get_samples_per_frame(Bytes(packet), kNarrowbandRate);
  if (samples != FrameSamples(kNarrowbandRate)) {
    return absl::InvalidArgumentError(absl::StrFormat("the Opus packet holds %g ms, not 20 ms",
                                                      1000.0 * samples / kNarrowbandRate));
  }
  return absl::OkStatus();
}

absl::StatusOr<FrameEncoder> FrameEncoder::Create(int rate) {
  if (absl::Status status = CheckCodecRate(rate); !status.ok()) return status;
  int error = OPUS_OK;
  State state(opus_encoder_create(rate, 1, kMode, &error), opus_encoder_destroy);
  if (error != OPUS_OK) return CodecError(error);
  const int bit_rate = rate == kNarrowbandRate ? kNarrowbandBitRate : kWidebandBitRate;
  // With prediction a frame's level depends on the frames before it, so the tones after a lost
  // frame come out wrong, and Opus 1.5 turns them down further. Wideband audio has no codes.
  const int unpredicted = rate == kNarrowbandRate ? 1 : 0;
  opus_int32 delay = 0;
  for (const int result : {opus_encoder_ctl(state.get(), OPUS_SET_BITRATE(bit_rate)),
                           opus_encoder_ctl(state.get(), OPUS_SET_COMPLEXITY(kComplexity)),
                           opus_encoder_ctl(state.get(), OPUS_SET_PREDICTION_DISABLED(unpredicted)),
                           opus_encoder_ctl(state.get(), OPUS_GET_LOOKAHEAD(&delay))}) {
    if (result != OPUS_OK) return CodecError(result);
  }
  return FrameEncoder(std::move(state), rate, delay);
}

FrameEncoder::FrameEncoder(State state, int rate, int delay_samples)
    : state_(std::move(state)), rate_(rate), delay_samples_(delay_samples) {}

absl::StatusOr<std::string> FrameEncoder::Encode(std::span<const float> frame) {
  if (std::ssize(frame) != frame_samples()) {
    return absl::InvalidArgumentError(absl::StrFormat("a frame at %d Hz has %d samples, not %d",
                                                      rate_, frame_samples(), frame.size()));
  }
  std::array<unsigned char, kMaxPacketBytes> packet;
  const int size =
      opus_encode_float(state_.get(), frame.data(), frame_samples(), packet.data(), packet.size());
  if (size < 0) return CodecError(size);
  return std::string(packet.begin(), packet.begin() + size);
}

absl::StatusOr<std::vector<std::string>> FrameEncoder::EncodeClip(std::span<const float> samples) {
  Reset();
  std::vector<std::string> packets;
  std::vector<float> frame(frame_samples());
  const size_t length = samples.empty() ? 0 : samples.size() + delay_samples_;
  for (size_t done = 0; done < length; done += frame.size()) {
    const auto rest = samples.subspan(std::min(done, samples.size()));
    const auto padding =
        std::copy_n(rest.begin(), std::min(rest.size(), frame.size()), frame.begin());
    std::fill(padding, frame.end(), 0.0f);
    absl::StatusOr<std::string> packet = Encode(frame);
    if (!packet.ok()) return packet.status();
    packets.push_back(*std::move(packet));
  }
  return packets;
}

void FrameEncoder::Reset() { opus_encoder_ctl(state_.get(), OPUS_RESET_STATE); }

absl::StatusOr<FrameDecoder> FrameDecoder::Create(int rate) {
  if (absl::Status status = CheckCodecRate(rate); !status.ok()) return status;
  int error = OPUS_OK;
  State state(opus_decoder_create(rate, 1, &error), opus_decoder_destroy);
  if (error != OPUS_OK) return CodecError(error);
  return FrameDecoder(std::move(state), rate);
}

FrameDecoder::FrameDecoder(State state, int rate)
    : state_(std::move(state)), frame_(FrameSamples(rate)) {}

absl::StatusOr<std::span<const float>> FrameDecoder::Decode(std::string_view packet) {
  if (absl::Status status = CheckPacket(packet); !status.ok()) return status;
  const int result = opus_decode_float(state_.get(), Bytes(packet), packet.size(), frame_.data(),
                                       frame_samples(), 0);
  if (result < 0) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the Opus packet cannot be decoded: %s", opus_strerror(result)));
  }
  return std::span<const float>(frame_);
}

std::span<const float> FrameDecoder::Conceal() {
  if (opus_decode_float(state_.get(), nullptr, 0, frame_.data(), frame_samples(), 0) < 0) {
    std::ranges::fill(frame_, 0.0f);
  }
  return frame_;
}

void FrameDecoder::Reset() { opus_decoder_ctl(state_.get(), OPUS_RESET_STATE); }

}  // namespace pentone::audio

#include "level_command.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <iostream>
#include <numbers>

#include "absl/strings/str_format.h"
#include "audio/opus.h"
#include "output.h"
#include "runtime/link.h"
#include "runtime/names.h"
#include "site/signalling.h"

namespace pentone::cli {
namespace {

constexpr int kFramesPerReading = 25;
constexpr size_t kSteadyReadings = 4;
constexpr double kSteadyWithinDb = 0.5;
constexpr double kLeastPurity = 0.9;
constexpr double kClippingPeak = 0.95;
constexpr double kMaxGainDb = 40;

// Half a second of one direction.
struct Reading {
  v1::AudioFrame::Direction direction;
  // Against the reference tone.
  double db = 0;
  // Of full scale.
  double peak = 0;
  // The share of its power that is near the reference's frequency.
  double purity = 0;
};

class Meter {
 public:
  std::optional<Reading> Take(const v1::AudioFrame& frame) {
    if (!frame.opus().empty() && decoder_.ok()) {
      if (const auto samples = decoder_->Decode(frame.opus()); samples.ok()) Add(*samples);
    }
    const bool ended = frame.end() != v1::AudioFrame::END_UNSPECIFIED;
    if (sums_.frames == 0 || (sums_.frames < kFramesPerReading && !ended)) return std::nullopt;
    const Sums sums = std::exchange(sums_, {});
    const double reference = site::kReferenceLevel * site::kReferenceLevel / 2;
    return Reading{frame.direction(), 10 * std::log10(sums.power / sums.frames / reference + 1e-10),
                   sums.peak, sums.tone_power / (sums.power + 1e-20)};
  }

 private:
  struct Sums {
    int frames = 0;
    double power = 0;
    double tone_power = 0;
    double peak = 0;
  };

  // A block of 5 ms takes in a generator that is 3 % off.
  void Add(std::span<const float> samples) {
    constexpr size_t kBlock = 40;
    const double step = 2 * std::numbers::pi * site::kReferenceHz / audio::kNarrowbandRate;
    const auto count = static_cast<double>(samples.size());
    for (size_t start = 0; start < samples.size(); start += kBlock) {
      std::complex<double> tone;
      for (size_t i = 0; i < kBlock; ++i) {
        const double sample = samples[start + i];
        tone += sample * std::polar(1.0, step * static_cast<double>(i));
        sums_.power += sample * sample / count;
        sums_.peak = std::max(sums_.peak, std::abs(sample));
      }
      sums_.tone_power += 2 * std::norm(tone) / kBlock / count;
    }
    ++sums_.frames;
  }

  absl::StatusOr<audio::FrameDecoder> decoder_ =
      audio::FrameDecoder::Create(audio::kNarrowbandRate);
  Sums sums_;
};

// Gives readings of the channel's own receiver and transmitter until `take` has had enough.
absl::Status Measure(Connection& connection, const std::string& channel, absl::Duration limit,
                     const char* greeting, const std::function<bool(const Reading&)>& take) {
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(channel);
  if (!relay.ok()) return relay.status();
  std::map<v1::AudioFrame::Direction, Meter> meters;
  absl::Status failure;
  bool enough = false;
  const runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse> link(
      **relay, "audio-relay",
      {.hello =
           [&](v1::ExchangeAudioRequest& hello) {
             hello.mutable_listen()->add_channels(channel);
             hello.mutable_listen()->set_unfiltered(true);
           },
       .message =
           [&](const v1::ExchangeAudioResponse& response) {
             for (const v1::AudioFrame& frame : response.frames()) {
               const std::optional<Reading> reading = meters[frame.direction()].Take(frame);
               enough = enough || (reading && take(*reading));
             }
           },
       .down =
           [&](const absl::Status& status) { failure = runtime::Within("audio-relay", status); },
       .up = [&] { std::cerr << greeting << " channel " << channel << "\n"; }});
  connection.loop().CatchStopSignals();
  RunFor(connection.loop(), limit, [&] { return enough || !failure.ok(); });
  return failure;
}

void PrintReading(const Reading& reading, bool json) {
  const std::string direction = runtime::ShortName(reading.direction);
  if (json) {
    return Print(absl::StrFormat(R"({"direction":"%s","level_db":%.1f,"peak":%.3f})", direction,
                                 reading.db, reading.peak));
  }
  const auto bar = static_cast<size_t>(std::clamp(reading.db + 40, 0.0, 46.0));
  Print(absl::StrFormat("%-11s %+6.1f dB  %s%s", direction, reading.db, std::string(bar, '#'),
                        reading.peak >= kClippingPeak ? " clipping" : ""));
}

absl::Status StoreGain(Connection& connection, v1::GetSiteResponse stored, const std::string& id,
                       double level_db) {
  auto& channels = *stored.mutable_site()->mutable_channels();
  const auto channel = std::ranges::find(channels, id, &v1::Channel::id);
  if (channel == channels.end() || !channel->has_radio())
    return absl::FailedPreconditionError("channel " + id + " has no `radio` to set the gain of");
  const double gain = std::round((channel->radio().receive_gain() - level_db) * 10) / 10;
  if (std::abs(gain) > kMaxGainDb) {
    return absl::OutOfRangeError(absl::StrFormat(
        "it would take %+.1f dB, and the limit is 40: change the radio's own output level", gain));
  }
  channel->mutable_radio()->set_receive_gain(gain);
  v1::ApplySiteRequest request;
  request.set_allocated_site(stored.release_site());
  request.set_keep_subscribers(true);
  request.set_etag(stored.revision().etag());
  request.set_comment("Level the receiver of channel " + id);
  const auto revision = connection.store().Await<v1::Revision>(request, absl::Seconds(60));
  if (!revision.ok()) return revision.status();
  Print(connection.json()
            ? absl::StrFormat(R"({"level_db":%.1f,"receive_gain":%.1f,"revision":%d})", level_db,
                              gain, revision->number())
            : absl::StrFormat("the tone was at %+.1f dB, so `radio.receive_gain` is now %.1f, in "
                              "revision %d. Put that in your site file too.",
                              level_db, gain, revision->number()));
  return absl::OkStatus();
}

absl::Status Adjust(Connection& connection, const LevelOptions& options) {
  // Fetched first: its etag shows that the gain did not change while measuring.
  const auto stored = connection.store().Await<v1::GetSiteResponse>(v1::GetSiteRequest());
  if (!stored.ok()) return stored.status();
  std::deque<double> steady;
  std::string trouble = "nothing was received";
  const auto take = [&](const Reading& reading) {
    if (reading.direction != v1::AudioFrame::RECEIVED) return false;
    const bool clips = reading.peak >= kClippingPeak;
    trouble = clips ? "the signal clips: lower `radio.receive_gain` or the radio's output"
                    : "what was received was not a steady 1 kHz tone of 2 s";
    steady.push_back(reading.db);
    if (clips || reading.purity < kLeastPurity) steady.clear();
    while (!steady.empty() && std::abs(steady.front() - reading.db) > kSteadyWithinDb)
      steady.pop_front();
    return steady.size() == kSteadyReadings;
  };
  PENTONE_RETURN_IF_ERROR(Measure(
      connection, options.channel,
      std::isinf(absl::ToDoubleSeconds(options.duration)) ? absl::Seconds(30) : options.duration,
      "send 1 kHz at the nominal deviation to", take));
  if (steady.size() < kSteadyReadings) return absl::FailedPreconditionError(trouble);
  return StoreGain(connection, *stored, options.channel, steady[kSteadyReadings / 2]);
}

}  // namespace

absl::Status Level(Connection& connection, const LevelOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  if (options.adjust) return Adjust(connection, options);
  return Measure(connection, options.channel, options.duration,
                 "0 dB is the reference tone; metering", [&](const Reading& reading) {
                   PrintReading(reading, connection.json());
                   return false;
                 });
}

}  // namespace pentone::cli

#include "loudspeaker/line_probe.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/str_join.h"
#include "frame.h"
#include "runtime/metrics.h"
#include "runtime/proto_time.h"

namespace pentone::radio {
namespace {

// From the start of a probe that differs to that of the next, unless the interval is shorter.
constexpr absl::Duration kSecondProbeAfter = absl::Seconds(2);
constexpr absl::Duration kRetryProbe = absl::Milliseconds(200);
constexpr absl::Duration kProbeOverdue = absl::Minutes(5);
// Counted, not timed, so that a gateway that was held up does not blame the line.
constexpr int kLooksForReturn = 10;
constexpr absl::Duration kReturnLookInterval = absl::Milliseconds(50);
// About three steps of 16 bits.
constexpr double kLeastReturn = 1e-4;
// The least level of a careful probe, in dB, which sets it well above an amplifier's distortion.
constexpr double kCarefulLevel = -18;
// Of the calibration. With less, the line is cut and not only partly.
constexpr double kLeastOfPartlyCut = 0.1;

double ToleranceOf(v1::Probe::Sensitivity sensitivity) {
  return sensitivity == v1::Probe::LOW ? 0.4 : sensitivity == v1::Probe::HIGH ? 0.1 : 0.2;
}

}  // namespace

LineProbe::LineProbe(runtime::Clock& clock, std::string channel, const v1::Probe& settings,
                     int rate, std::optional<double> calibration, Line line)
    : clock_(clock),
      channel_(std::move(channel)),
      settings_(settings),
      rate_(rate),
      amplitude_(AmplitudeOf(settings.level())),
      tolerance_(ToleranceOf(settings.sensitivity())),
      line_(std::move(line)),
      calibration_(calibration) {
  // Soon, but not all of a gateway's lines together.
  const absl::Duration spread = std::min(runtime::FromProto(settings.interval()), absl::Seconds(4));
  if (calibration_) Schedule(spread * (std::hash<std::string>()(channel_) % 1000) / 1000);
}

void LineProbe::Calibrate() {
  calibrating_ = true;
  refused_ = false;
  line_.changed();
  // A burst is never broken off for this, as that would click.
  if (!tone_) Schedule(absl::ZeroDuration());
}

void LineProbe::Schedule(absl::Duration delay) {
  tone_.reset();
  next_ = clock_.After(delay, [this] { Start(); });
}

void LineProbe::Start() {
  if (!line_.can_play()) return Schedule(kRetryProbe);
  started_at_ = clock_.Elapsed();
  if (line_.shared()) {
    if (!waiting_since_) waiting_since_ = started_at_;
    if (started_at_ - *waiting_since_ >= kProbeOverdue && !std::exchange(overdue_, true))
      line_.changed();
    return Schedule(kRetryProbe);
  }
  measures_for_calibration_ = calibrating_;
  careful_ = in_doubt_ || calibrating_ || verdict_ != Verdict::kIntact;
  boost_ = careful_ && line_.playing() ? std::max(AmplitudeOf(kCarefulLevel) / amplitude_, 1.0) : 1;
  tone_.emplace(rate_, settings_.hz(), boost_ * amplitude_);
  over_programme_ = false;
  line_.wake();
}

void LineProbe::MixInto(std::span<float> samples) {
  if (!sounding()) return;
  if (line_.shared()) return Interrupt();
  over_programme_ |= line_.playing();
  tone_->MixInto(samples);
  if (tone_->sent()) next_ = clock_.After(absl::ZeroDuration(), [this] { AwaitReturn(0); });
}

void LineProbe::Hear(std::span<const float> samples) {
  if (tone_) tone_->Hear(samples);
}

void LineProbe::Interrupt() {
  if (sounding()) Schedule(kRetryProbe);
}

void LineProbe::AwaitReturn(int waited) {
  if (!tone_->heard() && waited < kLooksForReturn) {
    next_ = clock_.After(kReturnLookInterval, [this, waited] { AwaitReturn(waited + 1); });
    return;
  }
  std::optional<ProbeReading> reading = tone_->Read();
  if (reading) reading = {reading->level / boost_, reading->interference / boost_};
  tone_.reset();
  waiting_since_.reset();
  overdue_ = false;
  if (measures_for_calibration_) {
    TakeCalibration(reading);
  } else {
    TakeVerdict(Judge(reading));
  }
  runtime::Counter("pentone_loudspeaker_probes_total", "Probes of a loudspeaker line.",
                   {{"channel", channel_}})
      .Add();
  if (calibration_) {
    runtime::Gauge("pentone_loudspeaker_return_ratio",
                   "The last probe's return, as a share of the calibration.",
                   {{"channel", channel_}})
        .Set(reading ? reading->level / *calibration_ : 0);
    absl::Duration interval = runtime::FromProto(settings_.interval());
    if (in_doubt_) interval = std::min(interval, kSecondProbeAfter);
    Schedule(calibrating_ ? absl::ZeroDuration() : started_at_ + interval - clock_.Elapsed());
  }
  line_.changed();
}

void LineProbe::TakeCalibration(const std::optional<ProbeReading>& reading) {
  calibrating_ = false;
  refused_ = !reading || reading->level < kLeastReturn ||
             reading->interference > reading->level * tolerance_ / 2;
  if (refused_) return;
  calibration_ = reading->level;
  verdict_ = Verdict::kIntact;
  in_doubt_ = false;
  line_.calibrated(reading->level);
}

void LineProbe::TakeVerdict(Verdict verdict) {
  // A programme that drowns even the second probe says nothing about the line.
  if (in_doubt_ && !(verdict == Verdict::kNoisy && over_programme_)) verdict_ = verdict;
  in_doubt_ = !in_doubt_ && verdict != verdict_;
  if (verdict == Verdict::kIntact && verdict_ == Verdict::kIntact) refused_ = false;
}

LineProbe::Verdict LineProbe::Judge(const std::optional<ProbeReading>& reading) const {
  if (!reading) return Verdict::kNoReturn;
  const double level = reading->level / *calibration_;
  const double doubt = reading->interference / *calibration_;
  if (level + doubt < 1 - tolerance_)
    return level < kLeastOfPartlyCut ? Verdict::kCut : Verdict::kPartlyCut;
  if (level - doubt > 1 + tolerance_) return Verdict::kShorted;
  return doubt > tolerance_ / 2 ? Verdict::kNoisy : Verdict::kIntact;
}

std::string LineProbe::fault() const {
  // In the order of Verdict.
  static constexpr std::array kVerdicts = {"",
                                           "the line is cut in part",
                                           "the line is cut",
                                           "the line is shorted",
                                           "the line gives no return: check its input",
                                           "the line's return is too noisy to be measured"};
  std::vector<std::string> parts;
  if (verdict_ != Verdict::kIntact) parts.emplace_back(kVerdicts[static_cast<int>(verdict_)]);
  if (refused_)
    parts.emplace_back("the calibration was refused, as the line gave no usable return");
  if (!calibration_) {
    parts.push_back("not calibrated: with the line intact, run `pentone loudspeaker calibrate " +
                    channel_ + "`");
  }
  if (overdue_) parts.emplace_back("not probed for 5 minutes, as another line has its amplifier");
  return absl::StrJoin(parts, "; ");
}

}  // namespace pentone::radio

#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "loudspeaker/probe_tone.h"
#include "pentone/v1/loudspeaker.pb.h"
#include "runtime/clock.h"

namespace pentone::radio {

// Watches over one loudspeaker line: says when to probe it, and judges the return by the line's
// calibration. No single probe changes the verdict: one that differs is soon repeated with the
// programme turned down, since an amplifier that clips swallows some of the burst.
class LineProbe {
 public:
  // The line. No callback may destroy the probe.
  struct Line {
    // Whether its output works.
    std::function<bool()> can_play;
    // Whether another line is on its amplifier, whose current would be measured too.
    std::function<bool()> shared;
    // Whether it has a programme.
    std::function<bool()> playing;
    // It must now call MixInto() in real time, for as long as sounding().
    std::function<void()> wake;
    // The level of an intact line's return, to be kept.
    std::function<void(double)> calibrated;
    // fault() may have changed.
    std::function<void()> changed;
  };

  LineProbe(runtime::Clock& clock, std::string channel, const v1::Probe& settings, int rate,
            std::optional<double> calibration, Line line);

  // Takes the next probe, which comes at once, as that of an intact line.
  void Calibrate();

  bool sounding() const { return tone_ && !tone_->sent(); }
  // The peak that the programme must leave free.
  double amplitude() const { return amplitude_; }
  bool wants_quiet() const { return sounding() && careful_; }

  void MixInto(std::span<float> samples);
  void Hear(std::span<const float> samples);
  // The output has stopped. A probe that was sounding is made again.
  void Interrupt();

  // Empty for a line that is calibrated and intact.
  std::string fault() const;

 private:
  enum class Verdict { kIntact, kPartlyCut, kCut, kShorted, kNoReturn, kNoisy };

  void Schedule(absl::Duration delay);
  void Start();
  void AwaitReturn(int waited);
  void TakeCalibration(const std::optional<ProbeReading>& reading);
  void TakeVerdict(Verdict verdict);
  Verdict Judge(const std::optional<ProbeReading>& reading) const;

  runtime::Clock& clock_;
  const std::string channel_;
  const v1::Probe settings_;
  const int rate_;
  const double amplitude_;
  const double tolerance_;
  const Line line_;
  std::optional<double> calibration_;
  Verdict verdict_ = Verdict::kIntact;
  // The last probe differed from the verdict.
  bool in_doubt_ = false;
  bool calibrating_ = false;
  bool refused_ = false;
  // Since when other lines have kept it from being probed, and whether that is too long.
  std::optional<absl::Duration> waiting_since_;
  bool overdue_ = false;

  // The probe in progress.
  std::optional<ProbeTone> tone_;
  absl::Duration started_at_;
  bool measures_for_calibration_ = false;
  bool careful_ = false;
  // How much stronger than `amplitude_` it is.
  double boost_ = 1;
  bool over_programme_ = false;
  runtime::Timer next_;
};

}  // namespace pentone::radio

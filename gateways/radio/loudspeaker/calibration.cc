#include "loudspeaker/calibration.h"

#include <google/protobuf/util/message_differencer.h>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace pentone::radio {

v1::LoudspeakerSettings CalibratedSettings(const v1::LoudspeakerSettings& line) {
  v1::LoudspeakerSettings kept;
  if (line.has_probe()) *kept.mutable_probe() = line.probe();
  if (line.has_alsa()) *kept.mutable_alsa() = line.alsa();
  if (line.has_pcm()) *kept.mutable_pcm() = line.pcm();
  if (line.has_simulated()) kept.mutable_simulated();
  return kept;
}

std::string WriteCalibration(const v1::LoudspeakerSettings& line, double level) {
  return absl::StrCat(level, "\n", CalibratedSettings(line).SerializeAsString());
}

std::optional<double> ReadCalibration(const v1::LoudspeakerSettings& line,
                                      const std::string& contents) {
  const size_t end = contents.find('\n');
  double level = 0;
  v1::LoudspeakerSettings made_with;
  const bool valid =
      end != std::string::npos && absl::SimpleAtod(contents.substr(0, end), &level) && level > 0 &&
      level < 2 && made_with.ParseFromString(contents.substr(end + 1)) &&
      google::protobuf::util::MessageDifferencer::Equals(made_with, CalibratedSettings(line));
  return valid ? std::optional(level) : std::nullopt;
}

}  // namespace pentone::radio

// A loudspeaker line's calibration, as it is kept on disk.

#pragma once

#include <optional>
#include <string>

#include "pentone/v1/loudspeaker.pb.h"

namespace pentone::radio {

// The probe and the output alone, without a simulated line's damage: what a calibration holds for.
v1::LoudspeakerSettings CalibratedSettings(const v1::LoudspeakerSettings& line);

// `level` is that of the intact line's return.
std::string WriteCalibration(const v1::LoudspeakerSettings& line, double level);
// Nothing if it is damaged, or was made with other settings.
std::optional<double> ReadCalibration(const v1::LoudspeakerSettings& line,
                                      const std::string& contents);

}  // namespace pentone::radio

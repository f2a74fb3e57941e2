#pragma once

// The RECHOR-M BUM-150, BUM-150/4 and BUM-100 evacuation amplifiers.

#include "importers/format.h"

namespace pentone::importers {

// Adds the amplifier's lines, points, alarm inputs, scenarios and messages. Lines, points and
// messages that the site has already keep their names, wiring and texts.
absl::Status ReadBum150(const std::string& text, const Options& options, v1::Site& site,
                        Report& report);

}  // namespace pentone::importers

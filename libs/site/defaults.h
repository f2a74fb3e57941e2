#pragma once

#include "pentone/v1/site.pb.h"

namespace pentone::site {

// The site with every default that its fields declare, and the zone or channel where there is only
// one. Services work with this; the config-store keeps what people wrote.
v1::Site WithDefaults(v1::Site site);

}  // namespace pentone::site

#pragma once

#include <vector>

#include "calls/incoming.h"
#include "calls/outgoing.h"
#include "calls/profiles.h"
#include "core/rule_table.h"

namespace pentone::manager {

// The rules that turn the call signals of the site and of its desks' profiles into calls.
std::vector<Rule> CallRules(Context& context, const Profiles& profiles, Incoming& incoming,
                            Outgoing& outgoing);

}  // namespace pentone::manager

#pragma once

// What a verb of a `simulate` script is made of.

#include <map>
#include <string>
#include <vector>

#include "script_verbs.h"

namespace pentone::cli {

// A line with its options resolved.
struct Input {
  const site::Config& config;
  std::vector<std::string> arguments;
  // Null or empty in a site that has none.
  const v1::Channel* channel = nullptr;
  bool channel_given = false;
  std::string desk;
  v1::Priority priority = v1::PRIORITY_NORMAL;
  float snr_db = 0;
  std::function<void(const v1::DeskState&)> show;
};

struct Verb {
  enum Needs { kNothing = 0, kChannel = 1, kDesk = 2 };

  const char* usage;
  size_t least_arguments;
  size_t most_arguments;
  int needs;
  absl::StatusOr<Step> (*compile)(const Input&);
};

using VerbTable = std::map<std::string, Verb>;

// A request of the line's desk.
template <class Request>
Step Requesting(const Input& input, Request request) {
  if constexpr (requires { request.desk(); }) request.set_desk(input.desk);
  return [request](manager::Simulation& site) { return site.Handle(request).status(); };
}

// What radios, wires and machines do.
VerbTable WorldVerbs();
// What dispatchers do.
VerbTable DeskVerbs();
// What telephone parties do, and dispatchers with them.
VerbTable PhoneVerbs();
// What dispatchers do about alarms and lone workers.
VerbTable AlarmVerbs();
VerbTable AnnouncementVerbs();
VerbTable LinkVerbs();

}  // namespace pentone::cli

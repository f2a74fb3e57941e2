#include "site/targets.h"

#include <algorithm>

#include "runtime/field_limits.h"
#include "runtime/proto_time.h"
#include "site/config.h"

namespace pentone::site {

Targets::Targets(const v1::Site& site) {
  for (const v1::Channel& channel : site.channels()) {
    channels_[channel.id()] = &channel;
    if (const std::string& name = channel.loudspeaker().joined(); !name.empty())
      joined_[{channel.zone(), name}].push_back(channel.id());
  }
  for (const v1::Area& area : site.areas()) areas_[area.id()] = &area;
  for (const v1::AreaGroup& group : site.area_groups()) groups_[group.id()] = &group;
}

absl::Status Targets::Check(const std::string& target) const {
  if (areas_.contains(target) || groups_.contains(target)) return absl::OkStatus();
  const auto found = channels_.find(target);
  if (found == channels_.end())
    return absl::NotFoundError("no channel, area or group has the id " + runtime::Quote(target));
  if (!found->second->has_line() && CanTransmit(*found->second)) return absl::OkStatus();
  return absl::InvalidArgumentError("channel " + target +
                                    " is no loudspeaker line, and no radio with a transmitter");
}

std::map<std::string, bool> Targets::Named(const Ids& targets) const {
  std::map<std::string, bool> lines;
  const auto add_area = [&](const std::string& id) {
    const auto area = areas_.find(id);
    if (area == areas_.end()) return;
    for (const std::string& line : area->second->lines()) lines[line] = true;
  };
  for (const std::string& target : targets) {
    if (channels_.contains(target)) lines.emplace(target, false);
    add_area(target);
    if (const auto group = groups_.find(target); group != groups_.end())
      std::ranges::for_each(group->second->areas(), add_area);
  }
  std::erase_if(lines, [&](const auto& line) { return !channels_.contains(line.first); });
  return lines;
}

std::vector<std::string> Targets::JoinedTo(const std::string& line) const {
  const v1::Channel& channel = *channels_.at(line);
  const auto found = joined_.find({channel.zone(), channel.loudspeaker().joined()});
  return found == joined_.end() ? std::vector{line} : found->second;
}

std::map<std::string, bool> Targets::Lines(const Ids& targets) const {
  std::map<std::string, bool> lines;
  for (const auto& [named, by_area] : Named(targets)) {
    for (const std::string& line : JoinedTo(named)) lines[line] |= by_area;
  }
  return lines;
}

std::map<std::string, int> Targets::Parts(const v1::Scenario& scenario) const {
  std::map<std::string, int> own;
  for (int part = 0; part < scenario.parts_size(); ++part) {
    for (const auto& [line, by_area] : Named(scenario.parts(part).targets()))
      own.emplace(line, part);
  }
  std::map<std::string, int> parts;
  for (const auto& [named, part] : own) {
    const std::vector<std::string> joined = JoinedTo(named);
    const auto first =
        std::ranges::find_if(joined, [&](const std::string& id) { return own.contains(id); });
    for (const std::string& line : joined) parts[line] = own.at(*first);
  }
  return parts;
}

std::string MessageAt(const v1::Scenario::Part& part, absl::Duration elapsed) {
  elapsed -= runtime::FromProto(part.delay());
  if (elapsed < absl::ZeroDuration()) return "";
  if (part.steps().rbegin()->has_duration()) {
    absl::Duration round;
    for (const v1::Scenario::Step& step : part.steps())
      round += runtime::FromProto(step.duration());
    elapsed %= round;
  }
  for (const v1::Scenario::Step& step : part.steps()) {
    elapsed -= runtime::FromProto(step.duration());
    if (elapsed < absl::ZeroDuration()) return step.message();
  }
  return part.steps().rbegin()->message();
}

bool HasLoudspeakers(const v1::Site& site) {
  return std::ranges::any_of(site.channels(), &v1::Channel::has_loudspeaker);
}

}  // namespace pentone::site

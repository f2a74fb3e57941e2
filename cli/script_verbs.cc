#include "script_verbs.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

using runtime::Quote;

const VerbTable& Verbs() {
  static const VerbTable kVerbs = [] {
    VerbTable all = WorldVerbs();
    all.merge(DeskVerbs());
    all.merge(PhoneVerbs());
    all.merge(AlarmVerbs());
    all.merge(AnnouncementVerbs());
    all.merge(LinkVerbs());
    return all;
  }();
  return kVerbs;
}

absl::Status ResolveOptions(const ScriptLine& line, const site::Config& config, Input& input) {
  const auto& channels = config.site().channels();
  const auto radio = std::ranges::find_if_not(channels, site::IsLine);
  if (!channels.empty()) input.channel = radio != channels.end() ? &*radio : &channels[0];
  if (!config.site().desks().empty()) input.desk = config.site().desks(0).id();
  for (const auto& [option, value] : line.options) {
    if (option == "on") {
      input.channel = config.FindChannel(value);
      input.channel_given = true;
      if (input.channel == nullptr)
        return absl::NotFoundError("the site has no channel " + Quote(value));
    } else if (option == "desk") {
      PENTONE_RETURN_IF_ERROR(manager::FindDesk(config, value).status());
      input.desk = value;
    } else if (option == "priority") {
      const auto priority = runtime::ParseEnum<v1::Priority>(value);
      if (!priority.ok()) return priority.status();
      input.priority = *priority;
    } else if (!absl::SimpleAtof(value, &input.snr_db) || !(std::abs(input.snr_db) <= 200)) {
      return absl::InvalidArgumentError(Quote(value) + " is not a number of dB");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Step> CompileLine(const ScriptLine& line, const site::Config& config,
                                 const std::function<void(const v1::DeskState&)>& show) {
  const auto found = Verbs().find(line.verb);
  if (found == Verbs().end()) {
    return absl::InvalidArgumentError(
        Quote(line.verb) + " is not one of " +
        absl::StrJoin(Verbs(), ", ",
                      [](std::string* out, const auto& verb) { *out += verb.first; }));
  }
  const Verb& verb = found->second;
  if (line.arguments.size() < verb.least_arguments || line.arguments.size() > verb.most_arguments) {
    return absl::InvalidArgumentError(absl::StrCat(
        "`", line.verb, "` takes ", verb.most_arguments == 0 ? "no arguments" : verb.usage));
  }
  Input input{.config = config, .arguments = line.arguments, .show = show};
  PENTONE_RETURN_IF_ERROR(ResolveOptions(line, config, input));
  if ((verb.needs & Verb::kChannel) != 0 && input.channel == nullptr)
    return absl::NotFoundError("the site has no channels");
  if ((verb.needs & Verb::kDesk) != 0 && input.desk.empty())
    return absl::NotFoundError("the site has no desks");
  return verb.compile(input);
}

}  // namespace pentone::cli

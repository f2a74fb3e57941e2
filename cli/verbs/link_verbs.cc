#include "absl/strings/str_join.h"
#include "link_commands.h"
#include "runtime/names.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

absl::StatusOr<Step> OpenVoiceLink(const Input& input) {
  v1::OpenLinkRequest request;
  request.set_from_channel(input.channel->id());
  request.set_to_channel(input.arguments[0]);
  request.set_priority(input.priority);
  if (input.arguments.size() > 1) {
    const auto mode = runtime::ParseEnum<v1::Link::Mode>(input.arguments[1]);
    if (!mode.ok()) return mode.status();
    request.set_mode(*mode);
  }
  return Requesting(input, request);
}

absl::StatusOr<Step> SendText(const Input& input) {
  v1::SendLinkMessageRequest request;
  const std::string& to = input.arguments[0];
  if (input.config.FindChannel(to) != nullptr) {
    request.set_to_channel(to);
  } else if (to == "all" && !input.config.HasZone(to)) {
    request.set_broadcast(true);
  } else {
    request.set_to_zone(to);
  }
  if (input.channel_given) request.set_from_zone(input.channel->zone());
  request.set_text(absl::StrJoin(input.arguments.begin() + 1, input.arguments.end(), " "));
  request.set_priority(input.priority);
  return Requesting(input, request);
}

absl::StatusOr<Step> CloseDeskLink(const Input& input) {
  return [what = absl::StrJoin(input.arguments, ""), desk = input.desk](manager::Simulation& site) {
    const absl::StatusOr<std::string> id = LinkToClose(site.calls().StateOf(desk).value(), what);
    if (!id.ok()) return id.status();
    v1::CloseLinkRequest request;
    request.set_id(*id);
    request.set_desk(desk);
    return site.Handle(request).status();
  };
}

}  // namespace

VerbTable LinkVerbs() {
  return {{"link-open", {"CHANNEL [MODE]", 1, 2, Verb::kChannel | Verb::kDesk, OpenVoiceLink}},
          {"link-send", {"CHANNEL|ZONE|all WORD...", 2, 100, Verb::kDesk, SendText}},
          {"link-close", {"[ID|CHANNEL]", 0, 1, Verb::kDesk, CloseDeskLink}}};
}

}  // namespace pentone::cli

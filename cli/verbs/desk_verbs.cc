#include "absl/strings/str_join.h"
#include "call_commands.h"
#include "channel_commands.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

using manager::Simulation;

absl::StatusOr<Step> PressTalk(const Input& input) {
  v1::TalkRequest request;
  request.set_channel(input.channel->id());
  request.set_desk(input.desk);
  request.set_priority(input.priority);
  return [request](Simulation& site) {
    site.RelayOf(request.channel()).Talk(request);
    return absl::OkStatus();
  };
}

absl::StatusOr<Step> ReleaseTalk(const Input& input) {
  return [channel = input.channel->id(), desk = input.desk](Simulation& site) {
    site.RelayOf(channel).Release(channel, desk);
    return absl::OkStatus();
  };
}

absl::StatusOr<Step> CallSubscriber(const Input& input) {
  v1::PlaceCallRequest request;
  request.set_subscriber(input.arguments[0]);
  request.set_priority(input.priority);
  if (input.channel_given) request.add_selected_channels(input.channel->id());
  return Requesting(input, request);
}

absl::StatusOr<Step> SendFixed(const Input& input) {
  v1::SendFixedCallRequest request;
  request.set_name(absl::StrJoin(input.arguments, " "));
  return Requesting(input, request);
}

template <class Request, auto kChoose>
absl::StatusOr<Step> OnCall(const Input& input) {
  return [who = absl::StrJoin(input.arguments, ""), desk = input.desk](Simulation& site) {
    const absl::StatusOr<std::string> id = kChoose(*site.calls().StateOf(desk), who);
    if (!id.ok()) return id.status();
    Request request;
    request.set_id(*id);
    request.set_desk(desk);
    return site.Handle(request).status();
  };
}

absl::StatusOr<Step> Show(const Input& input) {
  return [show = input.show, desk = input.desk](Simulation& site) {
    show(*site.calls().StateOf(desk));
    return absl::OkStatus();
  };
}

absl::StatusOr<Step> MakePatch(const Input& input) {
  v1::CreatePatchRequest request;
  request.mutable_channels()->Add(input.arguments.begin(), input.arguments.end());
  request.set_priority(input.priority);
  return Requesting(input, request);
}

absl::StatusOr<Step> EndPatch(const Input& input) {
  return [channels = input.arguments, desk = input.desk](Simulation& site) {
    const absl::StatusOr<std::string> id = PatchToEnd(*site.calls().StateOf(desk), channels);
    if (!id.ok()) return id.status();
    v1::DeletePatchRequest request;
    request.set_id(*id);
    request.set_desk(desk);
    return site.Handle(request).status();
  };
}

template <v1::ReceiverMode kMode>
absl::StatusOr<Step> ChangeReceiver(const Input& input) {
  v1::SetReceiverRequest request;
  request.set_channel(input.channel->id());
  request.set_mode(kMode);
  return Requesting(input, request);
}

absl::StatusOr<Step> UseProfile(const Input& input) {
  v1::SwitchProfileRequest request;
  request.set_profile(absl::StrJoin(input.arguments, " "));
  return Requesting(input, request);
}

}  // namespace

VerbTable DeskVerbs() {
  constexpr int kBoth = Verb::kChannel | Verb::kDesk;
  return {{"talk", {"", 0, 0, kBoth, PressTalk}},
          {"release", {"", 0, 0, kBoth, ReleaseTalk}},
          {"call", {"NUMBER", 1, 1, Verb::kDesk, CallSubscriber}},
          {"fixed", {"NAME", 1, 100, Verb::kDesk, SendFixed}},
          {"answer", {"[NUMBER]", 0, 1, Verb::kDesk, OnCall<v1::AnswerCallRequest, CallToAnswer>}},
          {"hangup", {"[NUMBER]", 0, 1, Verb::kDesk, OnCall<v1::EndCallRequest, CallToEnd>}},
          {"patch", {"CHANNEL CHANNEL...", 2, 50, Verb::kDesk, MakePatch}},
          {"unpatch", {"[CHANNEL]", 0, 1, Verb::kDesk, EndPatch}},
          {"mute", {"", 0, 0, kBoth, ChangeReceiver<v1::RECEIVER_MODE_MUTED>}},
          {"disable", {"", 0, 0, kBoth, ChangeReceiver<v1::RECEIVER_MODE_DISABLED>}},
          {"unmute", {"", 0, 0, kBoth, ChangeReceiver<v1::RECEIVER_MODE_UNSPECIFIED>}},
          {"profile", {"[NAME]", 0, 100, Verb::kDesk, UseProfile}},
          {"show", {"", 0, 0, Verb::kDesk, Show}}};
}

}  // namespace pentone::cli

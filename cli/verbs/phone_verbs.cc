#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "tones/standards.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

using manager::SimulatedLines;
using manager::Simulation;

// The line that `on` names; or else the first that is in that state, or the first of all.
absl::StatusOr<Step> OnLine(
    const Input& input, const std::function<bool(v1::LineState::State)>& fits,
    const std::function<absl::Status(Simulation&, SimulatedLines&, const std::string&)>& act) {
  std::vector<std::string> lines;
  for (const v1::Channel& channel : input.config.site().channels()) {
    if (channel.has_line() && (!input.channel_given || &channel == input.channel))
      lines.push_back(channel.id());
  }
  if (lines.empty()) {
    return absl::NotFoundError(input.channel_given
                                   ? "channel " + input.channel->id() + " is no telephone line"
                                   : "the site has no telephone line");
  }
  return [=](Simulation& site) {
    const auto found = std::ranges::find_if(lines, [&](const std::string& id) {
      return fits(site.RelayOf(id).lines().Of(id).state.state());
    });
    const std::string& line = found == lines.end() ? lines.front() : *found;
    return act(site, site.RelayOf(line).lines(), line);
  };
}

bool IsFree(v1::LineState::State state) { return state == v1::LineState::STATE_UNSPECIFIED; }
bool IsDialling(v1::LineState::State state) { return state == v1::LineState::DIALLING; }
bool IsConnected(v1::LineState::State state) { return state == v1::LineState::CONNECTED; }

absl::StatusOr<Step> Ring(const Input& input) {
  return OnLine(input, IsFree,
                [number = absl::StrJoin(input.arguments, "")](Simulation&, SimulatedLines& lines,
                                                              const std::string& line) {
                  return lines.Ring(line, number);
                });
}

absl::StatusOr<Step> PressKeys(const Input& input) {
  const std::string keys = absl::AsciiStrToUpper(input.arguments[0]);
  if (keys.find_first_not_of(tones::kDtmfKeys) != std::string::npos)
    return absl::InvalidArgumentError(runtime::Quote(keys) + " is not made of DTMF keys");
  return OnLine(input, IsConnected,
                [keys](Simulation&, SimulatedLines& lines, const std::string& line) {
                  return lines.Press(line, keys);
                });
}

absl::StatusOr<Step> Party(const Input& input) {
  const std::string act = absl::AsciiStrToLower(input.arguments[0]);
  if (act == "answers") {
    return OnLine(input, IsDialling,
                  [](Simulation&, SimulatedLines& lines, const std::string& line) {
                    return lines.Answer(line);
                  });
  }
  if (act == "busy" || act == "leaves") {
    const auto cause = act == "busy" ? v1::LineState::BUSY : v1::LineState::HUNG_UP;
    return OnLine(input, std::not_fn(IsFree),
                  [cause](Simulation&, SimulatedLines& lines, const std::string& line) {
                    return lines.HangUp(line, cause);
                  });
  }
  if (act != "speaks" && act != "pauses") {
    return absl::InvalidArgumentError(runtime::Quote(act) +
                                      " is not one of answers, busy, speaks, pauses, leaves");
  }
  return OnLine(
      input, IsConnected,
      [on = act == "speaks"](Simulation& site, SimulatedLines& lines, const std::string& line) {
        if (!IsConnected(lines.Of(line).state.state()))
          return absl::FailedPreconditionError("line " + line + " has no call that is answered");
        site.RelayOf(line).SetCarrier(line, on);
        return absl::OkStatus();
      });
}

absl::StatusOr<Step> NetworkTone(const Input& input) {
  const auto tone = input.arguments[0] == "none"
                        ? v1::PROGRESS_TONE_UNSPECIFIED
                        : runtime::ParseEnum<v1::ProgressTone>(input.arguments[0]);
  if (!tone.ok()) return tone.status();
  return OnLine(input, IsConnected,
                [tone = *tone](Simulation&, SimulatedLines& lines, const std::string& line) {
                  return lines.SetTone(line, tone);
                });
}

absl::StatusOr<Step> DialNumber(const Input& input) {
  v1::PlacePhoneCallRequest request;
  request.set_number(absl::StrJoin(input.arguments, ""));
  if (input.channel_given) request.set_line(input.channel->id());
  return Requesting(input, request);
}

// Acts on the desk's newest open telephone call.
template <class Request>
absl::StatusOr<Step> OnPhoneCall(const Input& input) {
  Request request;
  request.set_desk(input.desk);
  if constexpr (requires { request.channel(); }) {
    request.set_channel(input.arguments[0]);
    request.set_priority(input.priority);
  }
  return [request](Simulation& site) mutable {
    const v1::DeskState state = *site.calls().StateOf(request.desk());
    for (const v1::PhoneCall& call : state.phone_calls()) {
      if (call.state() == v1::PhoneCall::ENDED) continue;
      request.set_id(call.id());
      return site.Handle(request).status();
    }
    return absl::NotFoundError("desk " + request.desk() + " has no telephone call");
  };
}

template <bool kNight>
absl::StatusOr<Step> SwitchNight(const Input& input) {
  const auto& patches = input.config.site().phone_patches();
  v1::SetNightRequest request;
  request.set_night(kNight);
  if (!patches.empty()) request.set_phone_patch(patches[0].id());
  if (!input.arguments.empty()) request.set_phone_patch(input.arguments[0]);
  return Requesting(input, request);
}

}  // namespace

VerbTable PhoneVerbs() {
  return {{"ring", {"[NUMBER]", 0, 1, Verb::kNothing, Ring}},
          {"keys", {"KEYS", 1, 1, Verb::kNothing, PressKeys}},
          {"party", {"answers|busy|speaks|pauses|leaves", 1, 1, Verb::kNothing, Party}},
          {"tone", {"dial|ringing|busy|none", 1, 1, Verb::kNothing, NetworkTone}},
          {"dial", {"NUMBER", 1, 10, Verb::kDesk, DialNumber}},
          {"pickup", {"", 0, 0, Verb::kDesk, OnPhoneCall<v1::AnswerPhoneCallRequest>}},
          {"connect", {"CHANNEL", 1, 1, Verb::kDesk, OnPhoneCall<v1::ConnectPhoneCallRequest>}},
          {"drop", {"", 0, 0, Verb::kDesk, OnPhoneCall<v1::EndPhoneCallRequest>}},
          {"night", {"[PATCH]", 0, 1, Verb::kNothing, SwitchNight<true>}},
          {"day", {"[PATCH]", 0, 1, Verb::kNothing, SwitchNight<false>}}};
}

}  // namespace pentone::cli

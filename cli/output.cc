#include "output.h"

#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "announcement_commands.h"
#include "link_commands.h"
#include "phone_sentences.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::cli {
namespace {

// Text from elsewhere must not steer the terminal.
std::string Printable(std::string text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const bool c1 = text[i] == '\xC2' && i + 1 < text.size() && (text[i + 1] & 0xE0) == 0x80;
    if (c1) text.replace(i, 2, "?");
    if (text[i] != '\n' && absl::ascii_iscntrl(text[i])) text[i] = '?';
  }
  return text;
}

size_t Width(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string CallOf(const v1::Event& event) {
  const std::string party = FormatParty(event.subscriber(), event.subscriber_name());
  switch (event.call_kind()) {
    case v1::Call::EMERGENCY:
      return "EMERGENCY from " + party;
    case v1::Call::GROUP:
      return "group call";
    case v1::Call::OUTGOING:
      return "call to " + party;
    default:
      return "individual call from " + party;
  }
}

// Such as ` after 3.2 s: preempted by desk main`.
std::string OutcomeOf(const v1::Event& event) {
  const bool preempted = event.reason() == "PREEMPTED";
  return absl::StrCat(
      SecondsOf(" after ", event), ": ",
      event.detail().empty() || preempted ? InWords(event.reason()) : event.detail(),
      preempted ? Labelled(" by ", event.by()) : "");
}

// For what happens to channels and their equipment.
std::string ChannelSentence(const v1::Event& event, const std::string& desk,
                            const std::string& party) {
  const std::string reason = InWords(event.reason());
  switch (event.type()) {
    case v1::Event::TRANSMISSION_RECORDED:
      return absl::StrFormat("recorded %.1f s of %s: %s",
                             absl::ToDoubleSeconds(runtime::FromProto(event.duration())),
                             event.direction() == v1::AudioFrame::RECEIVED ? "reception"
                             : event.detail().empty()                      ? "transmission"
                                                                           : event.detail(),
                             event.recording());
    case v1::Event::PATCH_CREATED:
      return desk + " patched " + event.detail();
    case v1::Event::PATCH_ENDED:
      return "patch " + event.detail() + " ended" + Labelled(" by desk ", event.desk()) +
             Labelled(": ", reason);
    case v1::Event::RECEIVER_CHANGED:
      return desk + (reason == "on" ? " switched on" : " " + reason) + " the receiver";
    case v1::Event::POINT_CHANGED:
      return "point " + event.point() + " is " + reason + Labelled(", set by ", event.user());
    case v1::Event::REPEATER_OPENED:
      return "repeater opened by " + (party.empty() ? reason : party);
    case v1::Event::REPEATER_CLOSED:
      return "repeater closed" + Labelled(" for ", party) + OutcomeOf(event);
    case v1::Event::REPEATER_REFUSED:
      return "repeater refused " + (party.empty() ? event.code() : party) + ": " + reason;
    case v1::Event::TEST_TONE:
      return desk + " sends the test tone";
    case v1::Event::PROFILE_SWITCHED:
      return desk + " switched to " +
             (event.detail().empty() ? "no profile" : "the profile " + event.detail());
    default:
      return runtime::ShortName(event.type()) + Labelled(": ", event.detail());
  }
}

std::string Sentence(const v1::Event& event) {
  if (std::string sentence = AnnouncementSentence(event); !sentence.empty()) return sentence;
  if (std::string sentence = PhoneOrAlarmSentence(event); !sentence.empty()) return sentence;
  if (std::string sentence = LinkSentence(event); !sentence.empty()) return sentence;
  // Only a route talks without a desk.
  const std::string desk = event.desk().empty() ? "the " + event.user() : "desk " + event.desk();
  const std::string party = FormatParty(event.subscriber(), event.subscriber_name());
  switch (event.type()) {
    case v1::Event::SITE_CHANGED:
      return absl::StrCat("site revision ", event.revision(), " by ", event.user(),
                          Labelled(": ", event.detail()));
    case v1::Event::ZONE_STARTED:
      return absl::StrCat("zone started with revision ", event.revision(),
                          Labelled(", led by ", event.detail()));
    case v1::Event::TOKEN_CREATED:
      return event.user() + " created the token " + event.detail();
    case v1::Event::TOKEN_REVOKED:
      return event.user() + " revoked the token " + event.detail();
    case v1::Event::FAULT:
      return "FAULT in " + event.detail();
    case v1::Event::FAULT_CLEARED:
      return event.detail() + " works again";
    case v1::Event::CODE_HEARD:
      return absl::StrCat("heard ", event.code(), " (", event.standard(),
                          Labelled(", ", event.detail()),
                          Labelled(", on receiver ", event.receiver()), ")");
    case v1::Event::CODE_SENT:
      return "sent " + event.code();
    case v1::Event::CODE_NOT_SENT:
      return "could not send " + event.code() + ": " + event.detail();
    case v1::Event::SUBSCRIBER_IDENTIFIED:
      return party + " is on the air";
    case v1::Event::CALL_RECEIVED:
      return CallOf(event);
    case v1::Event::CALL_REPEATED:
      return CallOf(event) + ", again";
    case v1::Event::CALL_PLACED:
      return desk + " calls " + party;
    case v1::Event::CALL_ANSWERED:
      if (event.call_kind() == v1::Call::OUTGOING) return party + " answered " + desk;
      return event.desk().empty() ? "session opened for all desks"
                                  : desk + " answered the " + CallOf(event);
    case v1::Event::CALL_JOINED:
      return (party.empty() ? "a group call" : party) + " joined the session";
    case v1::Event::CALL_UNANSWERED:
      return CallOf(event) + " stopped ringing";
    case v1::Event::CALL_IDLE_WARNING:
      return "beep: nobody is talking in the " + CallOf(event);
    case v1::Event::CALL_ENDED:
      return CallOf(event) + " ended" + OutcomeOf(event);
    case v1::Event::MISSED_CALL_DELETED:
      return desk + " took " + party + " off the missed calls";
    case v1::Event::TALK_STARTED:
      return desk + " is talking";
    case v1::Event::TALK_ENDED:
      return desk + " stopped talking" + OutcomeOf(event);
    case v1::Event::TALK_REFUSED:
      return desk + " may not talk" + OutcomeOf(event);
    default:
      return ChannelSentence(event, desk, party);
  }
}

}  // namespace

void Print(const std::string& line) { std::cout << line << std::endl; }

void PrintSafely(const std::string& line) { Print(Printable(line)); }

void Tell(const std::string& lines) { std::cerr << Printable(lines); }

void Warn(const std::string& warning) { std::cerr << "warning: " << Printable(warning) << "\n"; }

int Report(const absl::Status& status) {
  if (status.ok()) return 0;
  std::cerr << Printable(std::string(status.message())) << "\n";
  return 1;
}

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  return google::protobuf::util::MessageToJsonString(message, &json, options).ok() ? json : "{}";
}

void PrintTable(const Table& rows) {
  if (rows.size() < 2) return;
  std::vector<size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], Width(row[i]));
  }
  for (const auto& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i)
      line += row[i] + std::string(widths[i] + 2 - Width(row[i]), ' ');
    absl::StripTrailingAsciiWhitespace(&line);
    Print(Printable(line));
  }
}

std::string FormatTime(const google::protobuf::Timestamp& time) {
  return absl::FormatTime("%Y-%m-%d %H:%M:%S", runtime::FromProto(time), absl::LocalTimeZone());
}

std::string Labelled(const char* label, const std::string& text) {
  return text.empty() ? "" : label + text;
}

std::string SecondsOf(const char* label, const v1::Event& event) {
  if (!event.has_duration()) return "";
  return absl::StrFormat("%s%.1f s", label,
                         absl::ToDoubleSeconds(runtime::FromProto(event.duration())));
}

std::string InWords(const std::string& name) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(name), {{"_", " "}});
}

std::string FormatParty(const std::string& number, const std::string& name) {
  return name.empty() ? number : absl::StrCat(number, " (", name, ")");
}

void PrintLiveEvent(const v1::Event& event, bool json) {
  if (json || event.type() != v1::Event::TRANSMISSION_RECORDED) PrintEvent(event, json);
}

void PrintEvent(const v1::Event& event, bool json) {
  if (json) return Print(ToJson(event));
  Print(Printable(absl::StrFormat("%s  %-10s  %s", FormatTime(event.time()),
                                  event.zone() + Labelled("/", event.channel()), Sentence(event))));
  for (const std::string& change : event.changes()) Print(Printable(std::string(35, ' ') + change));
}

}  // namespace pentone::cli

#pragma once

// What commands print: tables and sentences for people, JSON for programs.

#include <google/protobuf/message.h>

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "pentone/v1/event.pb.h"

namespace pentone::cli {

// A line on standard output, at once.
void Print(const std::string& line);
// The same for text from outside, which must not steer the terminal.
void PrintSafely(const std::string& line);

// Whole lines on standard error.
void Tell(const std::string& lines);
// A line on standard error.
void Warn(const std::string& warning);

// Prints an error, and returns the exit status for `status`.
int Report(const absl::Status& status);

// One line, with the fields' own names.
std::string ToJson(const google::protobuf::Message& message);

using Table = std::vector<std::vector<std::string>>;

// The first row is the heading. With no other, nothing is printed.
void PrintTable(const Table& rows);

// In the local time zone.
std::string FormatTime(const google::protobuf::Timestamp& time);

// `label` and then `text`; or nothing if there is no text.
std::string Labelled(const char* label, const std::string& text);

// `label` and then the event's duration, such as `3.2 s`; or nothing if it has none.
std::string SecondsOf(const char* label, const v1::Event& event);

// NO_ANSWER is `no answer`.
std::string InWords(const std::string& name);

// Such as `123 (Crew bus)`.
std::string FormatParty(const std::string& number, const std::string& name);

void PrintEvent(const v1::Event& event, bool json);
// For people it leaves out recordings, which would be every second line.
void PrintLiveEvent(const v1::Event& event, bool json);

}  // namespace pentone::cli

// An FT 635's registers and speed dials, as a terminal captured them or somebody typed them.

#include <re2/re2.h>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "importers/box_files.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/telephone.h"

namespace pentone::importers {
namespace {

constexpr size_t kLongestStoredNumber = 16;

class Ft635Reader {
 public:
  Ft635Reader(const Options& options, Report& report)
      : file(v1::Box::FT635, options, report), options_(options), report_(report) {}

  absl::Status Read(int number, absl::string_view raw) {
    static const LazyRE2 kPrompt = {R"(^(?:[#>]\s*)+)"};
    static const LazyRE2 kQuestion = {R"((?i)R\s*(\d{3}))"};
    static const LazyRE2 kStore = {R"((?i)WP\s*(\d{1,3}) *([:=;,\t ])\s*(.*))"};
    static const LazyRE2 kClear = {R"((?i)WC\s*(\d{1,3})(?:\s*-\s*(\d{1,3}))?)"};
    // What follows the value and a blank or a separator is a comment.
    static const LazyRE2 kRegister = {
        R"((?i)(?:[PR]|REG(?:ISTER)?\.?)?\s*'?(\d{1,3})(?:\s*[:=;,|]+\s*|\s+)=?'?([^\s:;,|]*)(?:[\s:;,|].*)?)"};
    static const LazyRE2 kJoined = {R"((?i)P?(\d{3})([0-9A-F]{8})(?:\s.*)?)"};

    static const LazyRE2 kSecond = {
        R"((?i)^(?:W?P|R|\d).*[\s;,|](?:P?\d{3}[\s:=;,|]+[0-9A-F]{8}\b|WP\d{3}\b))"};

    const bool comment = absl::StartsWith(TrimBlanks(raw), ";") ||
                         absl::StartsWith(TrimBlanks(raw), "//") ||
                         absl::StartsWith(TrimBlanks(raw), "# ");
    std::string line(TrimBlanks(
        absl::StrReplaceAll(raw, {{"\"", ""}, {"\u00A0", " "}, {"\x11", ""}, {"\x13", ""}})));
    RE2::Replace(&line, *kPrompt, "");
    line.erase(line.find_last_not_of(";,\t ") + 1);
    if (line.empty()) return absl::OkStatus();
    if (comment) return ReadComment(number, line);
    const std::string asked = std::exchange(asked_, "");
    std::string address;
    std::string value;
    if (RE2::FullMatch(line, *kQuestion, &asked_)) return absl::OkStatus();
    if (!asked.empty() && IsValue(line)) return file.Add(number, asked, line);
    if (!absl::StartsWithIgnoreCase(line, "REG") && RE2::PartialMatch(line, *kSecond))
      return LineError(options_, number,
                       "it has more than one register or speed dial: give each a line");
    // What the box shows for WR is for people, and could pass for registers.
    if (absl::ascii_isalpha(line[0]) && RE2::PartialMatch(line, R"((?i)^(?:W[A-Z]|[PR])\s*\d)"))
      listing_ = absl::StartsWithIgnoreCase(line, "WR");
    if (listing_ && absl::ascii_isdigit(line[0]))
      return LineError(options_, number,
                       "this follows WR, whose output cannot be read: capture WL in its place");
    std::string separator;
    if (RE2::FullMatch(line, *kStore, &address, &separator, &value))
      return Store(number, std::stoi(address), value, separator == ",");
    if (RE2::FullMatch(line, *kClear, &address, &value)) {
      for (int entry = std::stoi(address); entry <= std::stoi(value.empty() ? address : value);
           ++entry)
        numbers[entry] = "";
      return absl::OkStatus();
    }
    if (RE2::FullMatch(line, *kJoined, &address, &value)) return file.Add(number, address, value);
    const bool marked = RE2::PartialMatch(line, R"((?i)^(?:W?P\s*\d|\d{3}(?:\D|$)))");
    if (RE2::FullMatch(line, *kRegister, &address, &value) &&
        (marked || RE2::FullMatch(value, R"((?i)\d+|[0-9A-F]{8})")))
      return file.Add(number, address, value);
    // A title may have a date. Later on, what has a value was meant to count.
    if (marked || IsValue(line) ||
        (!file.empty() && RE2::PartialMatch(line, R"((?i)\b[0-9A-F]{8}\b)")))
      return LineError(options_, number,
                       runtime::Quote(line) + " is not like `P330:52045000` or `WP165:0661 1234`");
    file.Skip(number, line);
    return absl::OkStatus();
  }

  RegisterFile file;
  // By entry. An empty one is cleared.
  std::map<int, std::string> numbers;

 private:
  static bool IsValue(const std::string& text) {
    return text.size() == 8 && std::ranges::all_of(text, absl::ascii_isxdigit);
  }

  // After the box's prompt and a blank there may be a command, or a line that was put out of use.
  absl::Status ReadComment(int number, const std::string& line) {
    if (RE2::PartialMatch(line, R"((?i)^(?:W?P\d{1,3}:|\d{3}[\s:=]+[0-9A-F]{8}\b))"))
      report_.NotUnderstood(absl::StrCat("line ", number),
                            "taken for a comment: after the prompt # there is no blank");
    return absl::OkStatus();
  }

  // What follows the number in a cell of its own, or after ` #`, is a comment.
  absl::Status Store(int line, int entry, const std::string& text, bool commas) {
    const size_t end =
        std::min({text.find_first_of(commas ? ",;\t" : ";\t"), text.find(" #"), text.size()});
    const std::string typed(TrimBlanks(text.substr(0, end)));
    const auto error = [&](const char* what) {
      return LineError(options_, line,
                       absl::StrCat("speed dial ", entry, ": ", runtime::Quote(text), what));
    };
    if (RE2::FullMatch(text.substr(end), R"([,;\t]\d[\d /-]*)"))
      return error(
          " has digits after a separator, which may or may not be dialled: remove them or it");
    const std::string number =
        absl::StrReplaceAll(absl::AsciiStrToUpper(typed), {{"E", "*"}, {"F", "#"}});
    if (!number.empty() && !site::ParseNumber(number).ok())
      return error(
          " is no telephone number: it may have digits, E, F, P and punctuation, and a comment "
          "after ;");
    numbers[entry] = number;
    return absl::OkStatus();
  }

  const Options& options_;
  Report& report_;
  // The register whose value may follow alone.
  std::string asked_;
  bool listing_ = false;
};

}  // namespace

absl::Status ReadFt635(const std::string& text, const Options& options, v1::Site& site,
                       Report& report) {
  Ft635Reader reader(options, report);
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n'))
    PENTONE_RETURN_IF_ERROR(reader.Read(++number, line));
  if (reader.file.empty() && reader.numbers.empty()) {
    if (!report.not_understood().empty())
      return absl::InvalidArgumentError(
          options.file + ": has no register, such as `P330:52045000`, and no speed dial");
    report.NotUnderstood(options.file, "it sets nothing, so these are the factory settings");
  }
  for (const auto& [entry, stored] : reader.numbers) {
    const auto old = std::ranges::find(site.speed_dials(), entry, &v1::SpeedDial::entry);
    if (old != site.speed_dials().end() && old->number() != stored)
      report.ToDo(absl::StrCat("speed dial ", entry),
                  "check that the site no longer needs " + old->number());
    site::PutSpeedDial(site, entry, stored);
    if (!stored.empty()) report.Mapped(absl::StrFormat("WP%03d", entry), "speed_dials");
  }
  return reader.file.Apply(registers::FactoryValues(v1::Box::FT635), site);
}

absl::StatusOr<std::string> WriteFt635(const v1::Site& site, const Options& options,
                                       Report& report) {
  const absl::StatusOr<const v1::Box*> box = BoxOf(site, v1::Box::FT635, options);
  if (!box.ok()) return box.status();
  if (*box == nullptr)
    return absl::NotFoundError(
        "the site has no such box: list its telephone patch under `boxes`, with `model: ft635`");
  std::string text;
  // By cause, as many registers can share one.
  std::map<std::string, std::vector<std::string>> troubles;
  for (const v1::Register& each : registers::Read(site, **box)) {
    if (each.state() == v1::Register::INEXPRESSIBLE)
      troubles[each.notes(0)].push_back(each.address());
    absl::StrAppend(&text, "P", each.address(), ":", each.value(), "\n");
  }
  std::map<int, std::string> numbers;
  for (const v1::SpeedDial& stored : site.speed_dials()) {
    std::string number = stored.number();
    const bool is_plain = std::ranges::all_of(number, absl::ascii_isprint);
    if (number.size() > kLongestStoredNumber || !is_plain) number = *site::ParseNumber(number);
    if (number.size() > kLongestStoredNumber || absl::StrContains(number, '+'))
      troubles["the box stores up to 16 digits, and no +"].push_back(
          absl::StrFormat("WP%03d", stored.entry()));
    if (!stored.name().empty())
      report.NoEffect(absl::StrFormat("WP%03d", stored.entry()),
                      "the box has no place for its name");
    numbers[stored.entry()] = absl::StrReplaceAll(number, {{"*", "E"}, {"#", "F"}});
  }
  for (const auto& [entry, number] : numbers)
    absl::StrAppendFormat(&text, "WP%03d:%s\n", entry, number);
  if (troubles.empty()) return text;
  return absl::FailedPreconditionError(
      absl::StrJoin(troubles, "\n", [](std::string* out, const auto& trouble) {
        absl::StrAppend(out, absl::StrJoin(trouble.second, ", "), ": ", trouble.first);
      }));
}

}  // namespace pentone::importers

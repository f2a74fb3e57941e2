#include "importers/bum150_file.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::importers {
namespace {

constexpr size_t kMaxBum150Errors = 20;

struct Bum150Name {
  enum Models { kAny, kFourLines };
  // `n` is a line or a loop, 1 to 4; `s` a scenario, 1 to 16; `x` its step, 1 to 3.
  const char* form;
  // Y or N if both are 0.
  int min, max;
  const char* maps_to;
  Models models = kAny;
};

constexpr Bum150Name kBum150Names[] = {
    {"EXCLUSIVE", 1, 4, "", Bum150Name::kFourLines},
    {"LIN_CHECK", 0, 0, "the lines' `probe`"},
    {"LINn_CHECK", 0, 0, "the lines' `probe`", Bum150Name::kFourLines},
    {"LIN_SENS", 0, 2, "the probes' `sensitivity`"},
    {"MSSn_PRIOR", 1, 4, "the inputs' `priority`"},
    {"NET_ADR_L1", 0, 63, "the lines' `joined`"},
    {"NET_ADR_Ln", 0, 63, "the lines' `joined`", Bum150Name::kFourLines},
    {"OVER_TST", 0, 0, ""},
    {"SHAREn", 1, 4, "the inputs' `targets`", Bum150Name::kFourLines},
    {"SCHL_CHECK", 0, 0, "the inputs' `broken_point`"},
    {"SCHLn_CHECK", 0, 0, "the inputs' `broken_point`"},
    {"SCHL_SHORT", 0, 0, "the inputs' `shorted_point`"},
    {"SCHL_VAR", 1, 2, "the inputs' `following`"},
    {"SCHLn_VAR", 1, 2, "the inputs' `following`"},
    {"SCRs_DELAY", 0, 30, "`scenarios`"},
    {"SCRs_DURATx", 1, 30, "`scenarios`"},
    {"SCRs_MESSx", 1, 8, "`scenarios`"},
    {"SCR_STEP_DIV", 1, 4, "the scenarios' times"},
    {"SIREN_INSERT", 0, 0, "`announcements.siren`"},
    {"TBL_BLINK", 0, 0, "the lines' `sign`"},
    {"TBL_CHECK", 0, 0, "`announcements.fault_inputs`"},
    {"TBL_INVERT", 0, 0, "the lines' `sign`"},
    {"TIMEOUT", 1, 5, "the inputs' `deferral`"},
    {"TIMEOUTn", 1, 99, "the inputs' `deferral`"}};

// The name without its leading zeros, if it has this form.
std::optional<std::string> InForm(absl::string_view name, absl::string_view form) {
  std::string plain;
  for (const char place : form) {
    const int most = place == 'n' ? 4 : place == 's' ? 16 : place == 'x' ? 3 : 0;
    if (most == 0) {
      if (name.empty() || name[0] != place) return std::nullopt;
      plain += place;
      name.remove_prefix(1);
      continue;
    }
    const absl::string_view digits = name.substr(0, name.find_first_not_of("0123456789"));
    int index = 0;
    if (!absl::SimpleAtoi(digits, &index) || index < 1 || index > most) return std::nullopt;
    absl::StrAppend(&plain, index);
    name.remove_prefix(digits.size());
  }
  return name.empty() ? std::optional(plain) : std::nullopt;
}

struct Bum150Line {
  int number;
  const Bum150Name* known;
  std::string name;
  std::string value;
};

std::optional<Bum150Line> KnownLine(int number, absl::string_view text) {
  const std::pair<absl::string_view, absl::string_view> sides =
      absl::StrSplit(text, absl::MaxSplits('=', 1));
  std::string name = absl::AsciiStrToUpper(TrimBlanks(sides.first));
  if (name == "NET_ADR") name = "NET_ADR_L1";
  // The manual's own example has a remark in brackets.
  const absl::string_view value = TrimBlanks(sides.second.substr(0, sides.second.find('(')));
  for (const Bum150Name& known : kBum150Names) {
    if (const auto plain = InForm(name, known.form))
      return Bum150Line{number, &known, *plain, std::string(value)};
  }
  return std::nullopt;
}

absl::StatusOr<int> ValueOf(const Bum150Line& line) {
  const Bum150Name& known = *line.known;
  absl::string_view digits = line.value;
  if (line.name == "EXCLUSIVE") digits = TrimBlanks(absl::StripPrefix(digits, "#"));
  int number = 0;
  const std::string word = absl::AsciiStrToUpper(line.value);
  if (known.max == 0 && (word == "Y" || word == "N")) return word == "Y" ? 1 : 0;
  if (known.max != 0 && std::ranges::all_of(digits, absl::ascii_isdigit) &&
      absl::SimpleAtoi(digits, &number) && number >= known.min && number <= known.max) {
    return number;
  }
  return absl::InvalidArgumentError(
      absl::StrCat(line.name, " must be ",
                   known.max == 0 ? "Y or N" : absl::StrCat("from ", known.min, " to ", known.max),
                   ", and is ", runtime::Quote(line.value)));
}

int ModelLines(const std::vector<Bum150Line>& lines, const Options& options, Report& report) {
  if (options.lines != 0) return options.lines;
  if (absl::EndsWithIgnoreCase(options.file, "BUM100.TXT")) return 1;
  const bool four = std::ranges::any_of(
      lines, [](const Bum150Line& line) { return line.known->models == Bum150Name::kFourLines; });
  report.Mapped("the model", four ? "a BUM-150/4, by its settings; for one line, add --lines 1"
                                  : "one line; for a BUM-150/4, add --lines 4");
  return four ? 4 : 1;
}

}  // namespace

absl::StatusOr<Bum150File> Bum150File::Read(const std::string& text, const Options& options,
                                            Report& report) {
  std::vector<Bum150Line> lines;
  int number = 0;
  int first_stray = 0;
  bool any_setting = false;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    line = TrimBlanks(line.substr(0, line.find(';')));
    if (line.empty()) continue;
    const bool setting = absl::StrContains(line, '=');
    any_setting |= setting;
    if (!setting && first_stray == 0) first_stray = number;
    if (const std::optional<Bum150Line> known = KnownLine(number, line)) {
      lines.push_back(*known);
    } else {
      report.NotUnderstood(absl::StrCat("line ", number, " ", runtime::Quote(std::string(line))),
                           setting ? "the amplifier has no such setting" : "not NAME=value");
    }
  }
  if (!any_setting && first_stray != 0)
    return LineError(options, first_stray, "no line is NAME=value: is this a BUM150.TXT?");
  if (lines.empty())
    report.ToDo(options.file, "has no settings, so all are the defaults: check that");

  Bum150File file;
  file.lines_ = ModelLines(lines, options, report);
  std::vector<std::string> errors;
  int scenario_line = 1;
  for (const Bum150Line& line : lines) {
    const absl::StatusOr<int> value = ValueOf(line);
    const std::string where = absl::StrCat("line ", line.number);
    if (file.lines_ == 1 && line.known->models == Bum150Name::kFourLines) {
      report.NoEffect(line.name, "only a BUM-150/4 has it");
    } else if (!value.ok() && line.name.starts_with("MSS")) {
      report.NotUnderstood(where, absl::StrCat(value.status().message(),
                                               "; like the amplifier, this takes the default"));
      file.values_.erase(line.name);
    } else if (!value.ok()) {
      if (errors.size() < kMaxBum150Errors) {
        errors.push_back(runtime::MessageOf(
            LineError(options, line.number, runtime::MessageOf(value.status()))));
      }
    } else if (line.name == "EXCLUSIVE") {
      scenario_line = *value;
    } else {
      const bool of_line = absl::StartsWith(line.known->form, "SCRs");
      Value& kept =
          file.values_[of_line ? absl::StrCat("#", scenario_line, " ", line.name) : line.name];
      if (kept.line != 0 && kept.number != *value) {
        report.NotUnderstood(absl::StrCat("line ", kept.line),
                             absl::StrCat(line.name, " is set again on ", where, ", which counts"));
      }
      kept = {*value, line.number, line.known->maps_to};
    }
  }
  if (errors.empty()) return file;
  return absl::InvalidArgumentError(absl::StrJoin(errors, "\n"));
}

std::optional<int> Bum150File::Get(const std::string& name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::nullopt : std::optional(found->second.number);
}

void Bum150File::Ignore(const std::string& name, const std::string& why) {
  if (const auto found = values_.find(name); found != values_.end()) found->second.ignored = why;
}

void Bum150File::Account(Report& report) const {
  std::string last;
  for (const auto& [name, value] : values_) {
    const std::string shown(lines_ == 1 ? absl::StripPrefix(name, "#1 ") : name);
    if (!value.ignored.empty()) {
      report.NoEffect(shown, value.ignored);
    } else if (name[0] != '#') {
      report.Mapped(shown, value.maps_to);
    } else if (const std::string scenario = shown.substr(0, shown.find('_'));
               std::exchange(last, scenario) != scenario) {
      report.Mapped(scenario + "_*", value.maps_to);
    }
  }
}

}  // namespace pentone::importers

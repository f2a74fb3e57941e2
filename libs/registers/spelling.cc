// How addresses, values and commands are typed.

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "registers/dhr.h"
#include "runtime/field_limits.h"

namespace pentone::registers {
namespace {

using runtime::Quote;

constexpr size_t kLongestValue = 100;

// Of up to three digits, after any zeros.
std::optional<int> SmallNumber(absl::string_view text) {
  int number = 0;
  if (!std::ranges::all_of(text, absl::ascii_isdigit) || !absl::SimpleAtoi(text, &number) ||
      number > 999)
    return std::nullopt;
  return number;
}

const Image& DhrFactory() {
  static const Image kFactory = FactoryValues(v1::Box::DHR);
  return kFactory;
}

absl::StatusOr<std::string> DhrAddress(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, '.');
  const std::optional<int> number = SmallNumber(parts[0]);
  const std::optional<int> rank = SmallNumber(parts.back());
  if (parts.size() > 2 || !number || !rank)
    return absl::InvalidArgumentError(Quote(text) +
                                      " is no address, such as 52, or 75.0 with a rank");
  const std::string address = absl::StrCat(*number);
  if (address == "0")
    return absl::InvalidArgumentError(
        "address 0 is the access code, which `pentone register code` sets");
  if (parts.size() == 2) {
    const bool needless = *rank == 0 && DhrFactory().contains(address);
    return needless ? address : absl::StrCat(address, ".", *rank);
  }
  // Where a single radio is called, the box's own screens give it no rank.
  if (address == "42") return "42.0";
  if (HasRanks(address)) return absl::InvalidArgumentError("address " + address + " needs a rank");
  return address;
}

absl::StatusOr<std::string> DhrValue(const std::string& address, const std::string& text) {
  if (text.size() > kLongestValue)
    return absl::InvalidArgumentError(absl::StrCat("a value may have ", kLongestValue, " bytes"));
  if (std::ranges::any_of(text, absl::ascii_iscntrl))
    return absl::InvalidArgumentError("a value may have no control characters");
  const auto factory = DhrFactory().find(address);
  if (factory == DhrFactory().end()) return text;
  if (text.empty()) return factory->second;
  const bool has_words =
      address.starts_with("70.") || address.starts_with("85.") || address.starts_with("86.");
  return has_words ? text : absl::AsciiStrToUpper(text);
}

}  // namespace

bool HasRanks(const std::string& address) {
  return DhrFactory().contains(absl::StrCat(SmallNumber(address).value_or(-1), ".0"));
}

absl::StatusOr<std::string> ParseAddress(v1::Box::Model model, const std::string& text) {
  if (model == v1::Box::DHR) return DhrAddress(text);
  const std::optional<int> number = SmallNumber(text);
  if (!number) return absl::InvalidArgumentError(Quote(text) + " is no register, from 000 to 999");
  return absl::StrFormat("%03d", *number);
}

absl::StatusOr<std::string> ParseValue(v1::Box::Model model, const std::string& address,
                                       const std::string& text) {
  std::string value(absl::StripAsciiWhitespace(text));
  if (model == v1::Box::DHR) return DhrValue(address, value);
  absl::AsciiStrToUpper(&value);
  // As the manual misprints their factory values.
  if (address == "357" && value == "EF0000") return "EFEF0000";
  if (address == "362" && value == "EEEEEEEE0") return "EEEEEEE0";
  if (value.size() == 8 && std::ranges::all_of(value, absl::ascii_isxdigit)) return value;
  const bool mangled =
      !value.empty() && value.size() < 8 && std::ranges::all_of(value, absl::ascii_isdigit);
  return absl::InvalidArgumentError(
      Quote(text) + " is not eight hex digits" +
      (mangled || absl::StrContains(value, "E+")
           ? ". If a spreadsheet took it for a number, format the column as text"
           : ""));
}

absl::StatusOr<Command> ParseCommand(v1::Box::Model model, const std::string& keys) {
  absl::string_view rest = keys;
  if (!absl::ConsumePrefix(&rest, "*") || !absl::ConsumeSuffix(&rest, "#"))
    return absl::InvalidArgumentError(Quote(keys) + " does not begin with * and end with #");
  // The value may have stars of its own.
  std::vector<std::string> fields = absl::StrSplit(rest, absl::MaxSplits('*', 1));
  if (model == v1::Box::DHR && fields.size() == 2) {
    const std::string number = absl::StrCat(SmallNumber(fields[0]).value_or(-1));
    std::vector<std::string> ranked = absl::StrSplit(fields[1], absl::MaxSplits('*', 1));
    const auto factory = DhrFactory().find(number);
    bool has_rank = ranked.size() == 2 && SmallNumber(ranked[0]);
    if (HasRanks(number)) {
      has_rank = number != "42" || (ranked[0].size() <= 2 && SmallNumber(ranked[0]));
    } else if (factory != DhrFactory().end()) {
      has_rank &= ranked[0] == "0";
      // Only a code has no factory value, and a star in a code is any digit or a pause.
      if (has_rank && factory->second.empty())
        return absl::InvalidArgumentError(
            "address " + number +
            " has no ranks, so 0* could be a rank or begin its code: leave the rank out");
    }
    if (has_rank) {
      ranked[0] = fields[0] + "." + ranked[0];
      fields = std::move(ranked);
    }
  }
  const absl::StatusOr<std::string> address = ParseAddress(model, fields[0]);
  if (!address.ok()) return address.status();
  if (fields.size() == 1) return Command{*address};
  if (model == v1::Box::FT635) std::ranges::replace(fields[1], '*', 'F');
  const absl::StatusOr<std::string> value = ParseValue(model, *address, fields[1]);
  if (!value.ok()) return value.status();
  return Command{*address, *value};
}

}  // namespace pentone::registers

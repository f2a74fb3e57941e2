#include "runtime/names.h"

#include <sodium.h>

#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "runtime/field_limits.h"

namespace pentone::runtime {

std::string ShortName(const google::protobuf::EnumValueDescriptor& value) {
  // The values of ReceiverMode start with RECEIVER_MODE_.
  std::string prefix;
  for (const char letter : value.type()->name()) {
    if (absl::ascii_isupper(letter) && !prefix.empty()) prefix += '_';
    prefix += absl::ascii_toupper(letter);
  }
  return absl::AsciiStrToLower(absl::StripPrefix(value.name(), prefix + "_"));
}

absl::StatusOr<int> ParseEnum(const google::protobuf::EnumDescriptor& type,
                              const std::string& text) {
  const std::string wanted = absl::StrReplaceAll(absl::AsciiStrToLower(text), {{"-", "_"}});
  std::vector<std::string> choices;
  for (int i = 0; i < type.value_count(); ++i) {
    const auto& value = *type.value(i);
    if (value.number() == 0) continue;
    choices.push_back(ShortName(value));
    if (wanted == choices.back() || absl::EqualsIgnoreCase(wanted, value.name())) {
      return value.number();
    }
  }
  return absl::InvalidArgumentError(Quote(text) + " is not one of " + absl::StrJoin(choices, ", "));
}

std::string RandomId() {
  std::string bytes(16, '\0');
  randombytes_buf(bytes.data(), bytes.size());
  return absl::BytesToHexString(bytes);
}

}  // namespace pentone::runtime

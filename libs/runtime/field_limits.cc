#include "runtime/field_limits.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "runtime/proto_time.h"

namespace pentone::runtime {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

bool IsContinuationByte(char byte) { return (byte & 0xC0) == 0x80; }

// A limit as a number; a duration in seconds.
double Bound(const std::string& text) {
  double number = 0;
  if (absl::SimpleAtod(text, &number)) return number;
  absl::Duration duration;
  return absl::ParseDuration(text, &duration) ? absl::ToDoubleSeconds(duration) : NAN;
}

std::string RangeProblem(double value, const std::string& shown, const v1::Setting& setting) {
  if (!setting.min().empty() && !(value >= Bound(setting.min()))) {
    return absl::StrCat(shown, " is below the least allowed, ", setting.min());
  }
  if (!setting.max().empty() && !(value <= Bound(setting.max()))) {
    return absl::StrCat(shown, " is above the most allowed, ", setting.max());
  }
  return "";
}

std::string TextProblem(const std::string& text, const v1::Setting& setting) {
  if (setting.max().empty()) return "";
  const auto characters = std::ssize(text) - std::ranges::count_if(text, IsContinuationByte);
  if (static_cast<double>(characters) > Bound(setting.max())) {
    return absl::StrCat("has ", characters, " characters, and the limit is ", setting.max());
  }
  const bool control =
      std::ranges::any_of(text, [](unsigned char c) { return c < 32 || c == 127; });
  return control ? absl::StrCat(Quote(text), " has a line break or another control character") : "";
}

// One value of a field: its only one if `index` is negative.
struct FieldValue {
  const Message& message;
  const FieldDescriptor* field;
  int index;

  template <class Single, class Repeated>
  decltype(auto) Get(Single single, Repeated repeated) const {
    const auto* reflection = message.GetReflection();
    return index < 0 ? (reflection->*single)(message, field)
                     : (reflection->*repeated)(message, field, index);
  }
};

std::string ScalarProblem(const FieldValue& value) {
  using R = google::protobuf::Reflection;
  const v1::Setting& setting = SettingOf(*value.field);
  const auto number = [&](auto n) {
    return RangeProblem(static_cast<double>(n), absl::StrCat(n), setting);
  };
  switch (value.field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return TextProblem(value.Get(&R::GetString, &R::GetRepeatedString), setting);
    case FieldDescriptor::CPPTYPE_INT32:
      return number(value.Get(&R::GetInt32, &R::GetRepeatedInt32));
    case FieldDescriptor::CPPTYPE_INT64:
      return number(value.Get(&R::GetInt64, &R::GetRepeatedInt64));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return number(value.Get(&R::GetDouble, &R::GetRepeatedDouble));
    case FieldDescriptor::CPPTYPE_ENUM: {
      const int n = value.Get(&R::GetEnumValue, &R::GetRepeatedEnumValue);
      if (value.field->enum_type()->FindValueByNumber(n) != nullptr) return "";
      return absl::StrCat(n, " is no value of ", value.field->enum_type()->name());
    }
    default:
      return "";
  }
}

void CheckMessage(const Message& message, const std::string& path, std::vector<Problem>& problems);

void CheckValue(const FieldValue& value, const std::string& path, std::vector<Problem>& problems) {
  std::string problem;
  if (value.field->message_type() == nullptr) {
    problem = ScalarProblem(value);
  } else {
    const auto* reflection = value.message.GetReflection();
    const Message& inner =
        value.index < 0 ? reflection->GetMessage(value.message, value.field)
                        : reflection->GetRepeatedMessage(value.message, value.field, value.index);
    if (const auto* proto = dynamic_cast<const google::protobuf::Duration*>(&inner)) {
      const absl::Duration duration = FromProto(*proto);
      problem = RangeProblem(absl::ToDoubleSeconds(duration), absl::FormatDuration(duration),
                             SettingOf(*value.field));
    } else if (const auto* time = dynamic_cast<const google::protobuf::Timestamp*>(&inner)) {
      const int64_t year = absl::ToCivilYear(FromProto(*time), absl::UTCTimeZone()).year();
      if (year < 1 || year > 9999) problem = "is not in the years 1 to 9999";
    } else if (value.field->message_type()->full_name() != "pentone.v1.Site") {
      CheckMessage(inner, path, problems);
    }
  }
  if (!problem.empty()) problems.push_back({path, problem});
}

void CheckMessage(const Message& message, const std::string& path, std::vector<Problem>& problems) {
  const auto* reflection = message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor* field = message.GetDescriptor()->field(i);
    const v1::Setting& setting = SettingOf(*field);
    const int count = field->is_repeated() ? reflection->FieldSize(message, field)
                                           : static_cast<int>(reflection->HasField(message, field));
    if (count == 0 && !setting.required()) continue;
    const std::string name = FieldPath(path, field->name());
    if (count == 0) {
      problems.push_back({name, "is required"});
    } else if (!field->is_repeated()) {
      CheckValue({message, field, -1}, name, problems);
    } else if (setting.max_items() > 0 && count > setting.max_items()) {
      problems.push_back(
          {name, absl::StrCat("has ", count, " items, and the limit is ", setting.max_items())});
    } else {
      for (int index = 0; index < count; ++index) {
        CheckValue({message, field, index}, absl::StrCat(name, "[", index, "]"), problems);
      }
    }
  }
}

}  // namespace

const v1::Setting& SettingOf(const FieldDescriptor& field) {
  return field.options().GetExtension(v1::setting);
}

std::string FieldPath(const std::string& parent, const std::string& field) {
  return parent.empty() ? field : absl::StrCat(parent, ".", field);
}

std::vector<Problem> CheckLimits(const Message& message) {
  std::vector<Problem> problems;
  CheckMessage(message, "", problems);
  return problems;
}

absl::Status ToStatus(const std::vector<Problem>& problems) {
  // Clients accept 8 KiB of trailers, and a byte of the message can take three there.
  constexpr size_t kMaxBytes = 2000;
  std::string text;
  for (size_t i = 0; i < problems.size(); ++i) {
    if (i > 0) text += "\n";
    if (text.size() > kMaxBytes) {
      absl::StrAppend(&text, "and ", problems.size() - i, " more");
      break;
    }
    absl::StrAppend(&text, problems[i].field, ": ", problems[i].message);
  }
  return problems.empty() ? absl::OkStatus() : absl::InvalidArgumentError(text);
}

int PageSize(int requested) { return requested <= 0 ? 100 : std::min(requested, 1000); }

std::string Shorten(const std::string& text, size_t bytes) {
  if (text.size() <= bytes) return text;
  while (bytes > 0 && IsContinuationByte(text[bytes])) --bytes;
  return text.substr(0, bytes) + "...";
}

std::string Quote(const std::string& text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(Shorten(text, 100)), "\"");
}

}  // namespace pentone::runtime

#include "site/diff.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "runtime/field_limits.h"
#include "site/scalar.h"

namespace pentone::site {
namespace {

using Settings = std::map<std::string, std::string>;

std::string KeyOf(const google::protobuf::Message& item, int index) {
  for (const char* name : {"id", "entry", "number", "key"}) {
    const auto* field = item.GetDescriptor()->FindFieldByName(name);
    if (field != nullptr && field->index() == 0) {
      return ScalarText(item, *field, -1);
    }
  }
  return absl::StrCat(index);
}

void Flatten(const google::protobuf::Message& message, const std::string& path,
             Settings& settings) {
  const auto* reflection = message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection->ListFields(message, &fields);
  if (fields.empty() && !path.empty()) settings[path] = "{}";
  for (const auto* field : fields) {
    if (runtime::SettingOf(*field).output_only()) continue;
    const std::string inner = runtime::FieldPath(path, field->name());
    if (!field->is_repeated()) {
      if (IsScalar(*field)) {
        settings[inner] = ScalarText(message, *field, -1);
      } else {
        Flatten(reflection->GetMessage(message, field), inner, settings);
      }
      continue;
    }
    std::vector<std::string> values;
    for (int i = 0; i < reflection->FieldSize(message, field); ++i) {
      if (IsScalar(*field)) {
        values.push_back(ScalarText(message, *field, i));
      } else {
        const auto& item = reflection->GetRepeatedMessage(message, field, i);
        Flatten(item, absl::StrCat(inner, "[", KeyOf(item, i), "]"), settings);
      }
    }
    if (!values.empty()) settings[inner] = absl::StrCat("[", absl::StrJoin(values, ", "), "]");
  }
}

}  // namespace

std::vector<std::string> Diff(const v1::Site& before, const v1::Site& after) {
  Settings old_settings;
  Settings new_settings;
  Flatten(before, "", old_settings);
  Flatten(after, "", new_settings);
  Settings changes;
  for (const auto& [path, value] : old_settings) {
    const auto now = new_settings.find(path);
    if (now == new_settings.end()) {
      changes[path] = absl::StrCat("- ", path, ": ", value);
    } else if (now->second != value) {
      changes[path] = absl::StrCat("~ ", path, ": ", value, " -> ", now->second);
    }
  }
  for (const auto& [path, value] : new_settings) {
    if (!old_settings.contains(path)) changes[path] = absl::StrCat("+ ", path, ": ", value);
  }
  std::vector<std::string> lines;
  lines.reserve(changes.size());
  for (auto& [path, line] : changes) lines.push_back(std::move(line));
  return lines;
}

}  // namespace pentone::site

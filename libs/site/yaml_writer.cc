#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "site/scalar.h"
#include "site/yaml.h"

namespace pentone::site {
namespace {

// What must be escaped at the start of `text`, as its code point and its bytes; or no bytes.
std::pair<int, size_t> Unprintable(absl::string_view text) {
  static constexpr std::pair<absl::string_view, int> kSpecial[] = {
      {"\u00A0", 0xA0},   {"\u2028", 0x2028},       {"\u2029", 0x2029},
      {"\uFEFF", 0xFEFF}, {"\xEF\xBF\xBE", 0xFFFE}, {"\xEF\xBF\xBF", 0xFFFF}};
  if (absl::ascii_iscntrl(text[0])) return {text[0], 1};
  if (text[0] != '\xC2' && text[0] != '\xE2' && text[0] != '\xEF') return {};
  if (text[0] == '\xC2' && text.size() > 1 && (text[1] & 0xE0) == 0x80) return {text[1] & 0xFF, 2};
  for (const auto& [bytes, code] : kSpecial) {
    if (absl::StartsWith(text, bytes)) return {code, bytes.size()};
  }
  return {};
}

// Besides YAML's own signs: other programs would read 007, 1E5 or `no` as something other than
// text.
bool NeedsQuotes(const std::string& text, bool in_brackets) {
  static const std::set<std::string> kWords = {"y",    "n",     "yes", "no", "true",
                                               "null", "false", "on",  "off"};
  return text.empty() || absl::StrContains("0123456789+-.?:,[]{}#&*!|>'\"%@`~=< ", text[0]) ||
         text.back() == ' ' || text.back() == ':' || absl::StrContains(text, ": ") ||
         absl::StrContains(text, " #") ||
         (in_brackets && text.find_first_of(",[]{}?:") != text.npos) ||
         (text.size() <= 5 && kWords.contains(absl::AsciiStrToLower(text)));
}

std::string YamlScalar(const google::protobuf::Message& message,
                       const google::protobuf::FieldDescriptor& field, int index,
                       bool in_brackets) {
  std::string text = ScalarText(message, field, index);
  if (field.type() != google::protobuf::FieldDescriptor::TYPE_STRING) return text;
  bool quotes = NeedsQuotes(text, in_brackets);
  std::string escaped = "\"";
  for (absl::string_view rest = text; !rest.empty();) {
    const auto [code, bytes] = Unprintable(rest);
    if (bytes > 0) {
      absl::StrAppendFormat(&escaped, "\\u%04X", code);
      quotes = true;
    } else {
      if (rest[0] == '"' || rest[0] == '\\') escaped += '\\';
      escaped += rest[0];
    }
    rest.remove_prefix(std::max<size_t>(bytes, 1));
  }
  return quotes ? escaped + '"' : text;
}

// The lines of a message. The first goes on from what is in `out`, and the others have `indent`.
// Returns whether there were any.
bool EmitMessage(std::string& out, const google::protobuf::Message& message,
                 const std::string& indent);

// After `lead`, or as `{}` after `empty_lead`.
void EmitInner(std::string& out, const google::protobuf::Message& message, const std::string& lead,
               const std::string& empty_lead, const std::string& indent) {
  const size_t before = out.size();
  if (!EmitMessage(out += lead, message, indent))
    out.replace(before, out.npos, empty_lead + "{}\n");
}

// What follows the key's colon.
void EmitField(std::string& out, const google::protobuf::Message& message,
               const google::protobuf::FieldDescriptor& field, const std::string& indent) {
  const auto* reflection = message.GetReflection();
  const int count = field.is_repeated() ? reflection->FieldSize(message, &field) : 0;
  std::vector<std::string> items;
  if (field.is_map()) {
    for (int i = 0; i < count; ++i) {
      const auto& pair = reflection->GetRepeatedMessage(message, &field, i);
      items.push_back(YamlScalar(pair, *field.message_type()->map_key(), -1, true) + ": " +
                      YamlScalar(pair, *field.message_type()->map_value(), -1, true));
    }
    std::ranges::sort(items);
    absl::StrAppend(&out, " {", absl::StrJoin(items, ", "), "}\n");
  } else if (IsScalar(field) && field.is_repeated()) {
    for (int i = 0; i < count; ++i) items.push_back(YamlScalar(message, field, i, true));
    absl::StrAppend(&out, " [", absl::StrJoin(items, ", "), "]\n");
  } else if (IsScalar(field)) {
    absl::StrAppend(&out, " ", YamlScalar(message, field, -1, false), "\n");
  } else if (field.is_repeated()) {
    out += '\n';
    const std::string dash = indent + "  - ";
    for (int i = 0; i < count; ++i)
      EmitInner(out, reflection->GetRepeatedMessage(message, &field, i), dash, dash,
                indent + "    ");
  } else {
    EmitInner(out, reflection->GetMessage(message, &field), "\n" + indent + "  ", " ",
              indent + "  ");
  }
}

bool EmitMessage(std::string& out, const google::protobuf::Message& message,
                 const std::string& indent) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  std::erase_if(fields, [](const auto* field) { return runtime::SettingOf(*field).output_only(); });
  for (const auto* field : fields) {
    absl::StrAppend(&out, field == fields[0] ? "" : indent, field->name(), ":");
    EmitField(out, message, *field, indent);
  }
  return !fields.empty();
}

}  // namespace

std::string WriteYaml(const google::protobuf::Message& message) {
  std::string out;
  EmitInner(out, message, "", "", "");
  return out;
}

}  // namespace pentone::site

#include <algorithm>
#include <numeric>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "runtime/status.h"
#include "site/scalar.h"
#include "site/yaml.h"
#include "site/yaml_tree.h"

namespace pentone::site {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Aliases can make a small file stand for an endless one. Without them, a value takes at least two
// bytes of the file and stands for no more text than it takes.
constexpr size_t kAliasAllowance = 4'000'000;
constexpr size_t kMaxProblems = 1000;

size_t EditDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    size_t diagonal = std::exchange(row[0], i);
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t changed = diagonal + (a[i - 1] == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, changed}));
    }
  }
  return row.back();
}

std::string UnknownKey(const std::string& key, const Descriptor& type) {
  std::vector<std::string> names;
  for (int i = 0; i < type.field_count(); ++i) {
    if (!runtime::SettingOf(*type.field(i)).output_only()) names.push_back(type.field(i)->name());
  }
  const std::string typed = absl::AsciiStrToLower(key.substr(0, 100));
  const std::string nearest = std::ranges::min(
      names, {}, [&](const std::string& name) { return EditDistance(typed, name); });
  if (EditDistance(typed, nearest) <= std::max(typed.size(), nearest.size()) / 2) {
    return absl::StrCat("unknown key; did you mean \"", nearest, "\"?");
  }
  return "unknown key; the keys here are " + absl::StrJoin(names, ", ");
}

class YamlWalk {
 public:
  YamlWalk(YamlReading& reading, size_t budget, std::string unlined)
      : reading_(reading), budget_(budget), unlined_(std::move(unlined)) {}

  void ReadMessage(const YamlNode& node, Message& message, const std::string& path) {
    if (node.kind == YamlNode::kNull) return;
    if (node.kind != YamlNode::kMap) return Report(path, "expected lines of the form `key: value`");
    std::set<const FieldDescriptor*> seen;
    for (size_t i = 0; i < node.items.size(); i += 2) {
      const YamlNode& name = *node.items[i];
      const std::string& key = name.text;
      const bool plain = key.size() <= 64 && std::ranges::none_of(key, absl::ascii_iscntrl);
      const std::string inner = runtime::FieldPath(path, plain ? key : runtime::Quote(key));
      if (!Visit(name, inner)) return;
      const FieldDescriptor* field = message.GetDescriptor()->FindFieldByName(key);
      if (field == nullptr || runtime::SettingOf(*field).output_only()) {
        Report(inner, UnknownKey(key, *message.GetDescriptor()));
      } else if (!seen.insert(field).second) {
        Report(inner, "is given twice");
      } else if (const FieldDescriptor* rival = Rival(message, *field)) {
        Report(inner, "cannot go together with " + rival->name());
      } else {
        ReadField(*node.items[i + 1], message, *field, inner);
      }
    }
  }

 private:
  static const FieldDescriptor* Rival(const Message& message, const FieldDescriptor& field) {
    const auto* oneof = field.real_containing_oneof();
    return oneof ? message.GetReflection()->GetOneofFieldDescriptor(message, oneof) : nullptr;
  }

  void ReadField(const YamlNode& node, Message& message, const FieldDescriptor& field,
                 const std::string& path) {
    if (field.is_map()) return ReadMap(node, message, field, path);
    if (node.kind == YamlNode::kNull && (field.is_repeated() || IsScalar(field))) return;
    if (!field.is_repeated()) return ReadValue(node, message, field, path);
    if (node.kind != YamlNode::kList) {
      // One value may stand for a list of one.
      if (node.kind == YamlNode::kScalar && IsScalar(field))
        return ReadValue(node, message, field, path + "[0]");
      return Report(path, "expected a list, with `- ` before each item");
    }
    size_t index = 0;
    for (const YamlNode* item : node.items) {
      const std::string inner = absl::StrCat(path, "[", index++, "]");
      if (!Visit(*item, inner)) return;
      ReadValue(*item, message, field, inner);
    }
  }

  void ReadMap(const YamlNode& node, Message& message, const FieldDescriptor& field,
               const std::string& path) {
    if (node.kind == YamlNode::kNull) return;
    if (node.kind != YamlNode::kMap) return Report(path, "expected lines of the form `key: value`");
    std::set<std::string> seen;
    for (size_t i = 0; i < node.items.size(); i += 2) {
      const YamlNode& name = *node.items[i];
      if (!Visit(name, path)) return;
      if (!seen.insert(name.text).second) {
        Report(path, runtime::Quote(name.text) + " is given twice");
        continue;
      }
      Message& pair = *message.GetReflection()->AddMessage(&message, &field);
      ReadValue(name, pair, *field.message_type()->map_key(), path);
      ReadValue(*node.items[i + 1], pair, *field.message_type()->map_value(), path);
    }
  }

  void ReadValue(const YamlNode& node, Message& message, const FieldDescriptor& field,
                 const std::string& path) {
    const auto* reflection = message.GetReflection();
    if (!IsScalar(field)) {
      return ReadMessage(node,
                         field.is_repeated() ? *reflection->AddMessage(&message, &field)
                                             : *reflection->MutableMessage(&message, &field),
                         path);
    }
    if (node.kind != YamlNode::kScalar) return Report(path, "expected a single value");
    if (!Spend(node.text.size())) return;
    const absl::Status status = PutScalar(message, field, node.text);
    if (!status.ok()) Report(path, runtime::MessageOf(status));
  }

  bool Visit(const YamlNode& node, const std::string& path) {
    if (unlined_.empty() || !path.starts_with(unlined_)) reading_.lines[path] = node.line;
    return Spend(2);
  }

  bool Spend(size_t bytes) {
    spent_ += bytes;
    if (spent_ > budget_) Abandon("aliases repeat more than 4 MB of text, which is the limit");
    return reading_.complete;
  }

  void Report(const std::string& path, const std::string& message) {
    reading_.problems.push_back({path, message});
    if (reading_.problems.size() == kMaxProblems) Abandon("there are too many errors to read on");
  }

  void Abandon(const std::string& why) {
    if (std::exchange(reading_.complete, false)) reading_.problems.push_back({"", why});
  }

  YamlReading& reading_;
  const size_t budget_;
  const std::string unlined_;
  size_t spent_ = 0;
};

}  // namespace

int YamlReading::LineOf(std::string field) const {
  while (true) {
    if (const auto found = lines.find(field); found != lines.end()) return found->second;
    if (field.empty()) return 1;
    const size_t last = field.find_last_of(".[");
    field.resize(last == std::string::npos ? 0 : last);
  }
}

YamlReading ReadYaml(const std::string& text, Message& message) {
  return ReadYamlExceptLines(text, message, "");
}

YamlReading ReadYamlExceptLines(const std::string& text, Message& message,
                                const std::string& unlined) {
  YamlReading reading;
  const YamlTree tree = ParseYamlTree(text);
  if (!tree.error.empty()) {
    reading.complete = false;
    reading.lines[""] = tree.error_line;
    reading.problems.push_back({"", tree.error});
  } else if (tree.root != nullptr) {
    YamlWalk(reading, 2 * text.size() + kAliasAllowance, unlined)
        .ReadMessage(*tree.root, message, "");
  }
  return reading;
}

}  // namespace pentone::site

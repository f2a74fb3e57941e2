#include "site/yaml_tree.h"

#include <yaml.h>

#include <algorithm>
#include <memory>
#include <unordered_map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace pentone::site {
namespace {

constexpr size_t kMaxYamlItems = 200'000;
constexpr size_t kMaxYamlValues = 5'000'000;
constexpr size_t kMaxYamlDepth = 64;
constexpr char kStarNeedsQuotes[] = " (a value that starts with * needs quotes)";

// libyaml's own words say little about mistakes that cannot be seen.
std::string LikelyCause(const std::string& text, const yaml_parser_t& parser, int error_line) {
  const absl::string_view context = absl::NullSafeStringView(parser.context);
  if (absl::StrContains(context, "alias")) return kStarNeedsQuotes;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    if (++number > error_line) break;
    if (absl::StrContains(line.substr(0, line.find_first_not_of(" \t")), '\t')) {
      return absl::StrCat(" (line ", number, " is indented with a tab: use spaces)");
    }
    if (absl::StrContains(line, ":\u00A0") ||
        absl::StartsWith(absl::StripLeadingAsciiWhitespace(line), "\u00A0")) {
      return absl::StrCat(" (line ", number, " has a no-break space: use a plain one)");
    }
  }
  if (context.empty()) return "";
  return absl::StrCat(" (", context, " that starts on line ", parser.context_mark.line + 1, ")");
}

std::string YamlText(const yaml_char_t* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

class YamlTreeBuilder {
 public:
  explicit YamlTreeBuilder(YamlTree& tree) : tree_(tree) {}

  void Take(const yaml_event_t& event) {
    line_ = static_cast<int>(event.start_mark.line) + 1;
    switch (event.type) {
      case YAML_SCALAR_EVENT:
        return TakeScalar(event);
      case YAML_SEQUENCE_START_EVENT:
        return Open(YamlNode::kList, event.data.sequence_start.anchor);
      case YAML_MAPPING_START_EVENT:
        return Open(YamlNode::kMap, event.data.mapping_start.anchor);
      case YAML_SEQUENCE_END_EVENT:
      case YAML_MAPPING_END_EVENT: {
        const auto [node, anchor] = open_.back();
        open_.pop_back();
        return Place(*node, anchor);
      }
      case YAML_ALIAS_EVENT: {
        const auto found = anchors_.find(YamlText(event.data.alias.anchor));
        if (found != anchors_.end()) return Place(*found->second, "");
        return Fail(line_,
                    absl::StrCat("not valid YAML: no anchor has this name", kStarNeedsQuotes));
      }
      default:
        return;
    }
  }

 private:
  YamlNode& Make(YamlNode::Kind kind) { return tree_.nodes.emplace_back(YamlNode{kind, line_}); }

  void TakeScalar(const yaml_event_t& event) {
    const auto& scalar = event.data.scalar;
    const absl::string_view text(reinterpret_cast<const char*>(scalar.value), scalar.length);
    const bool null = scalar.plain_implicit && (text.empty() || text == "~" || text == "null" ||
                                                text == "Null" || text == "NULL");
    YamlNode& node = Make(null ? YamlNode::kNull : YamlNode::kScalar);
    node.text = std::string(text);
    Place(node, YamlText(scalar.anchor));
  }

  void Open(YamlNode::Kind kind, const yaml_char_t* anchor) {
    open_.emplace_back(&Make(kind), YamlText(anchor));
    if (open_.size() > kMaxYamlDepth)
      Fail(line_, absl::StrCat("this is nested deeper than the limit of ", kMaxYamlDepth));
  }

  void Place(const YamlNode& node, const std::string& anchor) {
    if (!anchor.empty()) anchors_[anchor] = &node;
    if (++values_ > kMaxYamlValues)
      return Fail(line_, absl::StrCat("there are more values than the limit of ", kMaxYamlValues));
    if (!open_.empty()) {
      YamlNode& parent = *open_.back().first;
      parent.items.push_back(&node);
      if (parent.items.size() > kMaxYamlItems)
        Fail(parent.line,
             absl::StrCat("this list has more items than the limit of ", kMaxYamlItems));
    } else if (node.kind != YamlNode::kNull && std::exchange(tree_.root, &node) != nullptr) {
      Fail(node.line, "not valid YAML: a second document starts here");
    }
  }

  void Fail(int line, std::string error) {
    tree_.error_line = line;
    tree_.error = std::move(error);
  }

  YamlTree& tree_;
  int line_ = 0;
  size_t values_ = 0;
  // With their anchors, which count once they are whole.
  std::vector<std::pair<YamlNode*, std::string>> open_;
  std::unordered_map<std::string, const YamlNode*> anchors_;
};

}  // namespace

YamlTree ParseYamlTree(const std::string& text) {
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser)) throw std::bad_alloc();
  const std::unique_ptr<yaml_parser_t, void (*)(yaml_parser_t*)> owner(&parser, yaml_parser_delete);
  yaml_parser_set_input_string(&parser, reinterpret_cast<const yaml_char_t*>(text.data()),
                               text.size());
  YamlTree tree;
  YamlTreeBuilder builder(tree);
  for (bool more = true; more && tree.error.empty();) {
    yaml_event_t event;
    if (yaml_parser_parse(&parser, &event)) {
      more = event.type != YAML_STREAM_END_EVENT;
      builder.Take(event);
      yaml_event_delete(&event);
      continue;
    }
    const absl::string_view before = absl::string_view(text).substr(0, parser.problem_offset);
    tree.error_line =
        1 + static_cast<int>(parser.error == YAML_READER_ERROR ? std::ranges::count(before, '\n')
                                                               : parser.problem_mark.line);
    tree.error = absl::StrCat("not valid YAML: ", absl::NullSafeStringView(parser.problem),
                              LikelyCause(text, parser, tree.error_line));
  }
  return tree;
}

}  // namespace pentone::site

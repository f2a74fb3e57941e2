#pragma once

// YAML text as a tree of untyped values. For libs/site alone.

#include <deque>
#include <string>
#include <vector>

#include "site/yaml.h"

namespace pentone::site {

struct YamlNode {
  enum Kind { kNull, kScalar, kList, kMap };
  Kind kind = kNull;
  // Counted from 1.
  int line = 0;
  std::string text;
  // A list's items, or a map's keys and values in turn. An alias is its anchor's node once more,
  // and never one around itself.
  std::vector<const YamlNode*> items;
};

struct YamlTree {
  std::deque<YamlNode> nodes;
  // Null if the text has no document.
  const YamlNode* root = nullptr;
  // Why the text could not be read to its end, and where; or empty.
  std::string error;
  int error_line = 0;
};

// Stops at the first value beyond a limit: 200,000 items in a list, 5,000,000 values in all, and
// 64 levels.
YamlTree ParseYamlTree(const std::string& text);

// ReadYaml(), which is a quarter quicker for not keeping the lines of the fields that start with
// `unlined`, unless that is empty.
YamlReading ReadYamlExceptLines(const std::string& text, google::protobuf::Message& message,
                                const std::string& unlined);

}  // namespace pentone::site

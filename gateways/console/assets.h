#pragma once

#include <map>
#include <string>
#include <string_view>

namespace pentone::console {

// A file of the page, which is built into the program.
struct Asset {
  std::string type;
  std::string_view bytes;
  std::string etag;
};

// By path, such as `/app.js`.
const std::map<std::string, Asset>& Assets();

}  // namespace pentone::console

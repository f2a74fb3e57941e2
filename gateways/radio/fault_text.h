#pragma once

#include <algorithm>
#include <string>

namespace pentone::radio {

// A fault, short enough for the relay. A long path is cut from the front, at a whole character,
// since the cause comes last.
inline std::string ShortFault(const std::string& fault, size_t most_bytes = 1000) {
  size_t from = fault.size() - std::min(fault.size(), most_bytes);
  while (from < fault.size() && (fault[from] & 0xC0) == 0x80) ++from;
  return fault.substr(from);
}

}  // namespace pentone::radio

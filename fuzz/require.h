#pragma once

#include <cstdlib>
#include <iostream>
#include <string>

namespace pentone::fuzz {

// libFuzzer keeps the input that breaks a promise, as it does one that crashes.
inline void Require(bool kept, const std::string& promise) {
  if (kept) return;
  std::cerr << "broken promise: " << promise << "\n";
  std::abort();
}

}  // namespace pentone::fuzz

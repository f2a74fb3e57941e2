#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/time/time.h"

namespace pentone::load {

// How long things took, rounded up to 10 µs, and how many never happened.
class Delays {
 public:
  void Expect(int64_t count = 1) { expected_ += count; }

  void Add(absl::Duration delay) {
    const size_t step = std::max<int64_t>(0, absl::ToInt64Microseconds(delay)) / kStepMicros;
    if (step >= counts_.size()) counts_.resize(step + 1);
    ++counts_[step];
    ++count_;
  }

  bool complete() const { return count_ >= expected_; }

  // Times are in milliseconds.
  std::string Json() const {
    return absl::StrFormat(
        R"({"expected": %d, "count": %d, "p50": %.2f, "p95": %.2f, "p99": %.2f, "max": %.2f})",
        expected_, count_, Percentile(50), Percentile(95), Percentile(99), Percentile(100));
  }

 private:
  static constexpr int kStepMicros = 10;

  double Percentile(int percent) const {
    size_t steps = 0;
    for (int64_t seen = 0; 100 * seen < percent * count_; ++steps) seen += counts_[steps];
    return static_cast<double>(steps) * kStepMicros / 1000;
  }

  std::vector<uint32_t> counts_;
  int64_t expected_ = 0;
  int64_t count_ = 0;
};

}  // namespace pentone::load

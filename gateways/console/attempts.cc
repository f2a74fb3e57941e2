#include "attempts.h"

namespace pentone::console {

absl::Duration Attempts::Begin(const std::string& address, const std::string& name) {
  const absl::Duration now = clock_.Elapsed();
  while (!failed_.empty() && failed_.front().expires <= now) failed_.pop_front();
  int from_address = 0;
  int for_name = 0;
  for (auto attempt = failed_.rbegin(); attempt != failed_.rend(); ++attempt) {
    if (attempt->address != address) continue;
    if (++from_address == kPerAddress || (attempt->name == name && ++for_name == kPerName)) {
      return attempt->expires - now;
    }
  }
  if (failed_.size() == kRemembered) failed_.pop_front();
  failed_.push_back({address, name, now + kWindow});
  return absl::ZeroDuration();
}

void Attempts::Forgive(const std::string& address, const std::string& name) {
  std::erase_if(failed_, [&](const Attempt& attempt) {
    return attempt.address == address && attempt.name == name;
  });
}

}  // namespace pentone::console

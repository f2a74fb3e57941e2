#include "links/protocol/parts.h"

#include <algorithm>

#include "absl/strings/str_join.h"

namespace pentone::links {

static bool HasBit(const std::string& bits, size_t index) {
  return index / 8 < bits.size() && (bits[index / 8] >> index % 8 & 1) != 0;
}

void PartsToSend::AddNext(v1::LinkFrame& frame) {
  do {
    frame.set_part(next_ % count());
    next_ = static_cast<int>(frame.part()) + 1;
  } while (HasBit(received_, frame.part()));
  frame.set_data(text_.substr(frame.part() * size_, size_));
}

bool PartsToSend::AllReceived() const {
  for (int part = 0; part < count(); ++part) {
    if (!HasBit(received_, part)) return false;
  }
  return true;
}

void PartsReceived::Add(const v1::LinkFrame& frame) {
  if (frame.part() < parts_.size() && !frame.data().empty()) parts_[frame.part()] = frame.data();
}

std::optional<std::string> PartsReceived::Whole() const {
  if (std::ranges::any_of(parts_, &std::string::empty)) return std::nullopt;
  std::string text = absl::StrJoin(parts_, "");
  // Whatever held it could not be read back.
  if (!google::protobuf::internal::IsStructurallyValidUTF8(text)) return std::nullopt;
  return text;
}

std::string PartsReceived::Received(bool all) const {
  std::string bits((parts_.size() + 7) / 8, '\0');
  const bool broken = !all && std::ranges::none_of(parts_, &std::string::empty);
  for (size_t part = 0; part < parts_.size() && !broken; ++part) {
    if (all || !parts_[part].empty())
      bits[part / 8] = static_cast<char>(bits[part / 8] | 1 << part % 8);
  }
  return bits;
}

}  // namespace pentone::links

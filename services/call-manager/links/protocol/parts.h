#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pentone/v1/link.pb.h"

namespace pentone::links {

// The most parts of one message.
inline constexpr uint32_t kMaxParts = 1000;

// A message on its way out: gives the parts in turn, leaving out those that have arrived.
class PartsToSend {
 public:
  // `text` is not empty.
  PartsToSend(std::string text, int part_bytes) : text_(std::move(text)), size_(part_bytes) {}

  int count() const { return static_cast<int>((text_.size() + size_ - 1) / size_); }
  // Not once all have arrived.
  void AddNext(v1::LinkFrame& frame);
  // Moves on by one, so that no part keeps to the same frequencies.
  void Skip() { ++next_; }
  // The receiver's latest word replaces its earlier ones, as it may have started again.
  void SetReceived(std::string received) { received_ = std::move(received); }
  bool AllReceived() const;

 private:
  const std::string text_;
  const size_t size_;
  int next_ = 0;
  std::string received_;
};

// A message on its way in.
class PartsReceived {
 public:
  explicit PartsReceived(uint32_t count) : parts_(count) {}

  void Add(const v1::LinkFrame& frame);
  // Once every part is here, and if they make up a text.
  std::optional<std::string> Whole() const;
  // For LinkFrame.received. With `all` false, some part is always left out.
  std::string Received(bool all) const;

 private:
  std::vector<std::string> parts_;
};

}  // namespace pentone::links

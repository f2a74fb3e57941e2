#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace pentone::runtime {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }
  bool valid() const { return fd_ >= 0; }

 private:
  int fd_;
};

// The error in errno, as `what: cause`. A missing file is NOT_FOUND.
absl::Status SystemError(const std::string& what);

// The whole file, or an error if it has more than `max_bytes`.
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes);

// Writes all of `bytes`. `name` is for the error.
absl::Status WriteAll(const Descriptor& file, const std::string& bytes, const std::string& name);

// Makes or overwrites a user's file, which may also be a pipe or a device.
absl::Status WriteFile(const std::string& path, const std::string& contents);

// Replaces the file, so that a crash or a power cut leaves either the old one or the new one.
absl::Status ReplaceFile(const std::string& path, const std::string& contents);

// Makes the folder if need be, and keeps other processes out of it while the result lives.
absl::StatusOr<Descriptor> LockFolder(const std::string& path);

}  // namespace pentone::runtime

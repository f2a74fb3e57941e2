#include "runtime/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "runtime/status.h"

namespace pentone::runtime {

Descriptor::~Descriptor() {
  if (valid()) close(fd_);
}

absl::Status SystemError(const std::string& what) {
  const int error = errno;
  return {error == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kUnavailable,
          absl::StrCat(what, ": ", std::generic_category().message(error))};
}

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.valid()) return SystemError(path);
  std::string contents;
  char block[65536];
  while (const ssize_t size = read(file.get(), block, sizeof block)) {
    if (size < 0) return SystemError(path);
    contents.append(block, size);
    if (contents.size() > max_bytes) {
      return absl::InvalidArgumentError(
          absl::StrCat(path, ": larger than the limit of ", max_bytes >> 20, " MiB"));
    }
  }
  return contents;
}

absl::Status WriteAll(const Descriptor& file, const std::string& bytes, const std::string& name) {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t size = write(file.get(), bytes.data() + done, bytes.size() - done);
    if (size < 0) return SystemError(name);
    done += size;
  }
  return absl::OkStatus();
}

absl::Status WriteFile(const std::string& path, const std::string& contents) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  return file.valid() ? WriteAll(file, contents, path) : SystemError(path);
}

absl::Status ReplaceFile(const std::string& path, const std::string& contents) {
  const std::string draft = path + ".new";
  const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
  if (!file.valid()) return SystemError(draft);
  PENTONE_RETURN_IF_ERROR(WriteAll(file, contents, draft));
  if (fsync(file.get()) != 0 || rename(draft.c_str(), path.c_str()) != 0) return SystemError(path);
  const std::string parent = std::filesystem::absolute(path).parent_path();
  const Descriptor folder(open(parent.c_str(), O_RDONLY | O_CLOEXEC));
  return fsync(folder.get()) == 0 ? absl::OkStatus() : SystemError(parent);
}

absl::StatusOr<Descriptor> LockFolder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) return absl::UnavailableError(absl::StrCat(path, ": ", error.message()));
  Descriptor lock(open((path + "/lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!lock.valid()) return SystemError(path);
  if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
    return absl::FailedPreconditionError(
        absl::StrCat(path, " is in use by another process: give each its own --state"));
  }
  return lock;
}

}  // namespace pentone::runtime

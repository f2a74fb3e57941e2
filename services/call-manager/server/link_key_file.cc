#include "server/link_key_file.h"

#include "runtime/files.h"

namespace pentone::manager {

constexpr size_t kMaxKeyFileBytes = 64 << 10;

LinkKeyFile::LinkKeyFile(runtime::Clock& clock, std::string path)
    : path_(std::move(path)), refresh_(clock, absl::Seconds(1), [this] { Refresh(); }) {
  if (path_.empty()) return;
  Refresh();
  refresh_.Start(absl::Seconds(1));
}

void LinkKeyFile::Refresh() {
  const absl::StatusOr<std::string> text = runtime::ReadFile(path_, kMaxKeyFileBytes);
  absl::StatusOr<links::Keys> keys = text.ok() ? links::ParseKeys(*text, path_) : text.status();
  status_ = keys.status();
  if (keys.ok()) keys_ = *std::move(keys);
}

}  // namespace pentone::manager

#pragma once

#include <string>

#include "links/protocol/keys.h"
#include "runtime/clock.h"

namespace pentone::manager {

// The file of --link-keys, read again each second. While it is broken, its last good keys stand.
// Not even at the start is that more than a fault, since a zone has its calls to see to.
class LinkKeyFile {
 public:
  // With no `path` there are no keys.
  LinkKeyFile(runtime::Clock& clock, std::string path);

  const links::Keys& keys() const { return keys_; }
  const absl::Status& status() const { return status_; }

 private:
  void Refresh();

  const std::string path_;
  links::Keys keys_;
  absl::Status status_;
  runtime::Ticker refresh_;
};

}  // namespace pentone::manager

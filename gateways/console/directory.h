#pragma once

#include <string>
#include <vector>

#include "page.pb.h"

namespace pentone::console {

// The subscribers of one revision, ready to be searched. Safe on any thread.
class Directory {
 public:
  using Subscribers = google::protobuf::RepeatedPtrField<v1::Subscriber>;

  explicit Directory(Subscribers subscribers = {});

  wire::FindSubscribersResponse Find(const wire::FindSubscribersRequest& request) const;
  // By number.
  const Subscribers& subscribers() const { return subscribers_; }

 private:
  Subscribers subscribers_;
  // Their names in lower case.
  std::vector<std::wstring> names_;
};

}  // namespace pentone::console

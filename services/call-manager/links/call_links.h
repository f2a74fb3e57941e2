#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "calls/call_book.h"
#include "links/crossing.h"

namespace pentone::manager {

// Holds a link for each call whose desk stands in another zone. A call that cannot have one ends,
// unless it is an emergency.
class CallLinks {
 public:
  CallLinks(Context& context, Pool& pool, CallBook& book);

  void Configure() { ReviewSoon(); }
  // Says why a new call of that desk would get no link, if that is plain already.
  absl::Status CheckWay(const std::string& channel, v1::Priority priority,
                        const std::string& desk) const;

 private:
  // Nothing if it needs none.
  std::optional<v1::Link> Needed(const std::string& channel, v1::Priority priority,
                                 const std::string& desk, const std::string& call_id) const;
  void ReviewSoon();
  void Review();
  void OnFailed(const std::string& call_id, const v1::Link& link);

  Context& context_;
  Pool& pool_;
  CallBook& book_;
  // By the call's id.
  std::map<std::string, std::unique_ptr<Crossing>> crossings_;
  runtime::Timer review_;
  Subscription changes_;
};

}  // namespace pentone::manager

#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "links/pool.h"

namespace pentone::manager {

// The links that a patch or a call needs in order to reach other zones: all of them or none. It
// tries again for whatever it loses, until it is destroyed, which releases them.
class Crossing {
 public:
  // Both are optional, may destroy it, and never run from inside its constructor.
  struct Callbacks {
    // connected() has changed.
    std::function<void()> changed;
    // A link has ended so. A break in one that was up gets a second try before this.
    std::function<void(const v1::Link&)> failed;
  };

  Crossing(runtime::Clock& clock, Pool& pool, std::vector<v1::Link> wanted, Callbacks callbacks);
  Crossing(const Crossing&) = delete;
  ~Crossing() { Release(); }

  bool connected() const { return connected_; }
  // Whether it was made for just these.
  bool IsFor(const std::vector<v1::Link>& wanted) const;

 private:
  void Ask();
  void Retry();
  void Release();
  void OnLink(const v1::Link& link);

  runtime::Clock& clock_;
  Pool& pool_;
  const std::vector<v1::Link> wanted_;
  const Callbacks callbacks_;
  // By id: whether it is connected.
  std::map<std::string, bool> links_;
  bool connected_ = false;
  absl::Duration rest_;
  runtime::Timer retry_;
  runtime::Timer tell_;
  Subscription changes_;
};

}  // namespace pentone::manager

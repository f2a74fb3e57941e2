#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "links/crossing.h"
#include "phone/exchange.h"

namespace pentone::manager {

// Holds a link for each telephone call that is put through to a channel of another zone.
class PhoneLinks {
 public:
  PhoneLinks(Context& context, Pool& pool, Exchange& exchange);

  void Configure() { Review(); }

  // Puts the call through to the channel. If that takes a link, the call is with the desk in `by`
  // until the link is up, and stays there if there is none.
  absl::Status PutThrough(PhoneCall& call, const std::string& channel, v1::Priority priority,
                          const v1::Event& by);

 private:
  struct Way {
    v1::Link link;
    // While the call waits at a desk: who is putting it through.
    std::optional<v1::Event> by;
    std::unique_ptr<Crossing> crossing;
  };

  // Nothing if it needs none.
  std::optional<v1::Link> Needed(const PhoneCall& call, const std::string& channel,
                                 v1::Priority priority, const std::string& desk) const;
  std::optional<v1::Link> NeededOnAir(const PhoneCall& call) const;
  void Cross(const std::string& id, const v1::Link& link, std::optional<v1::Event> by);
  PhoneCall* Find(const std::string& id);
  void Review();
  void OnChanged(const std::string& id);
  void OnFailed(const std::string& id, const v1::Link& link);

  Context& context_;
  Pool& pool_;
  Exchange& exchange_;
  // By the call's id.
  std::map<std::string, Way> ways_;
  Subscription reviews_;
};

}  // namespace pentone::manager

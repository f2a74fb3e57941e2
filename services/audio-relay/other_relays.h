#pragma once

#include <map>
#include <memory>
#include <string>

#include "relay.h"
#include "runtime/program.h"

namespace pentone::relay {

// Listens, at their own relays, to the channels of other zones that routes come from.
class OtherRelays {
 public:
  OtherRelays(runtime::Context& context, Relay& relay);
  ~OtherRelays();

  // Takes up a change of the routes, the site or the addresses.
  void Configure();

 private:
  class Other;

  runtime::Context& context_;
  Relay& relay_;
  // By zone.
  std::map<std::string, std::unique_ptr<Other>> others_;
  runtime::Timer soon_;
};

}  // namespace pentone::relay

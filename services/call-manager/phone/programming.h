#pragma once

#include <map>
#include <string>

#include "phone/exchange.h"

namespace pentone::manager {

// Lets a caller read and write the registers of their telephone patch's box with keys. Three stars
// take them off the air, and the config-store judges their access code and all that follows.
class Programming {
 public:
  Programming(Context& context, Exchange& exchange);

 private:
  class Script;
  struct Stars {
    std::string call;
    int count = 0;
  };

  void OnKey(PhoneCall& call, char key);
  // Also if the caller has hung up meanwhile.
  void Journal(const std::string& id, const absl::StatusOr<v1::ProgramBoxResponse>& answer);

  Context& context_;
  // By line.
  std::map<std::string, Stars> stars_;
  // By the id of the request.
  std::map<std::string, v1::Event> asked_;
  Subscription keys_;
  Subscription journal_;
};

}  // namespace pentone::manager

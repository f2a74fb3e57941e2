#pragma once

// For libs/runtime alone.

#include <grpcpp/generic/generic_stub.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "runtime/event_loop.h"

namespace pentone::runtime {

// The servers behind a list of addresses, and which of them to use: the first that is healthy,
// failing that one that takes calls, and failing that one that answers. Clients that see the same
// servers so agree on one, whenever each of them started.
class Endpoints {
 public:
  struct Endpoint {
    std::string address;
    grpc::GenericStub stub;
  };

  // `addresses` has commas between them. `moved` runs when the choice changes.
  Endpoints(EventLoop& loop, const std::string& addresses, const std::string& tls_ca,
            std::function<void()> moved);
  ~Endpoints();

  // Runs `use` now or, while the first choice is being made, within a second.
  void With(std::function<void(Endpoint&)> use);

 private:
  class HealthWatch;
  struct Candidate;

  void Choose();
  void RedialNames();

  const std::string tls_ca_;
  std::function<void()> moved_;
  std::vector<std::unique_ptr<Candidate>> candidates_;
  Candidate* chosen_ = nullptr;
  std::vector<std::function<void(Endpoint&)>> waiting_;
  Timer patience_;
  Ticker redial_;
};

}  // namespace pentone::runtime

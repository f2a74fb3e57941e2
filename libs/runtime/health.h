#pragma once

// For libs/runtime alone.

#include <map>
#include <memory>
#include <set>
#include <string>

#include "runtime/stream.h"

namespace pentone::runtime {

// On the wire, the standard health service's request is the same as a StringValue, and its response
// as an Int32Value, with this for a check that passes.
inline constexpr int kServing = 1;
inline constexpr char kHealthService[] = "grpc.health.v1.Health";

// The standard health service, on the event loop. gRPC's own starts a thread that then does half of
// the process's reading and writing, and hands each message over to the loop.
class Health {
 public:
  void Set(const std::string& name, bool passes);

  // The streams of its two methods. They must not outlive this.
  std::unique_ptr<StreamEnd> Check();
  std::unique_ptr<StreamEnd> Watch();

 private:
  class Answer;

  std::map<std::string, bool> checks_;
  std::set<StreamEnd*> answers_;
};

}  // namespace pentone::runtime

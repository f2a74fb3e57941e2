#pragma once

#include <string>

#include "absl/status/status.h"

namespace pentone::links {

inline constexpr int kControlChannel = 0;
// Where an emergency message goes while the control channel is busy.
inline constexpr int kSecondEmergencyChannel = 1;

// Where a frame travels. Only a medium that hops needs more than its bytes.
struct Path {
  int channel = 0;
  // From the called station to the caller.
  bool back = false;
  // Which spare stands in for this slot's frequency, from 1; or 0.
  int spare = 0;
};

struct Packet {
  Path path;
  // It needs no link, and so is for every station, whatever that is listening to.
  bool to_all = false;
  // It says that a whole message has arrived, which must be stored first.
  bool acknowledges = false;
  std::string bytes;
};

// What carries frames between nodes. It may lose, repeat and delay them, and gives those that
// arrive to Node::Hear(), never from inside these methods.
class Medium {
 public:
  virtual ~Medium() = default;

  // Each is for the present slot.
  virtual void Send(Packet packet) = 0;
  // A medium that delivers everything needs no telling.
  virtual void Listen(const Path&) {}

  virtual absl::Status SelfTest() const { return absl::OkStatus(); }
};

}  // namespace pentone::links

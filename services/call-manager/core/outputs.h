#pragma once

#include "pentone/v1/audio_relay.pb.h"
#include "pentone/v1/config_store.pb.h"
#include "pentone/v1/event.pb.h"

namespace pentone::manager {

// All that the core does to the world. Nothing here may call back into it.
class Outputs {
 public:
  enum class When {
    kAlways,
    // Only once everything recorded so far is stored. Otherwise the playout must be failed.
    kIfStored,
  };

  virtual ~Outputs() = default;
  virtual void Record(v1::Event event) = 0;
  // Commands reach the relay in order.
  virtual void Send(v1::RelayCommand command, When when) = 0;
  // A frame for the other zones' links. With kIfStored it is dropped if the storing fails.
  virtual void Transmit(std::string frame, When when) = 0;
  // Asks the config-store, whose answer goes to Zone::OnProgrammed().
  virtual void Program(const v1::ProgramBoxRequest& request) = 0;
  // What Zone::Snapshot() returns has changed.
  virtual void CallsChanged() = 0;
};

}  // namespace pentone::manager

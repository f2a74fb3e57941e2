#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/event_loop.h"
#include "runtime/peer.h"
#include "runtime/server.h"

namespace pentone::runtime {

// Where each service listens unless told otherwise.
inline constexpr char kConfigStoreAddress[] = "127.0.0.1:7401";
inline constexpr char kAudioRelayAddress[] = "127.0.0.1:7402";
inline constexpr char kSelcallDecoderAddress[] = "127.0.0.1:7403";
inline constexpr char kCallManagerAddress[] = "127.0.0.1:7404";

// A flag of one program. `--some-name` can also be given as PENTONE_SOME_NAME.
struct Flag {
  std::string name;
  std::string help;
  // Holds the default, and takes the value.
  std::string* value;
  bool required = false;
};

// What a running service is given.
struct Context {
  EventLoop& loop;
  Server& server;
  Credentials credentials;
  // For a zone's programs: --zone, --state (which exists and is locked) and --config-store.
  std::string zone;
  std::string state_folder;
  std::string config_store;
  // Stops the program with exit status 1.
  std::function<void(const absl::Status&)> fail;
  // --insecure was given.
  bool insecure = false;
};

// What makes one service differ from the others.
struct Program {
  std::string name;
  std::string description;
  // The default of --listen.
  std::string address;
  bool serves_a_zone = true;
  int max_request_bytes = 1 << 20;
  std::vector<Flag> flags;
  // Adds its methods to the server. The result is kept until the server has stopped.
  std::function<absl::StatusOr<std::shared_ptr<void>>(Context&)> start;
};

// The whole of main(): reads the flags, starts logs, metrics and the server, and runs until SIGINT
// or SIGTERM. Returns the exit status.
int RunProgram(const Program& program, int argc, char** argv);

}  // namespace pentone::runtime

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "pentone/v1/audio_relay.pb.h"
#include "runtime/event_loop.h"

namespace pentone::radio {

// The gateway's ends of the serial tunnels. A port is open only while a client has it. Lives on the
// event loop; each port has a thread.
class SerialTunnels {
 public:
  // `wake` asks for a call of Collect().
  SerialTunnels(runtime::EventLoop& loop, std::function<void()> wake);
  ~SerialTunnels();

  // By channel. Ends the sessions whose settings have changed.
  void Configure(std::map<std::string, v1::SerialTunnel> tunnels);
  void Take(const v1::SerialData& message);
  // What there is for the relay. A port is not read while 4 KiB wait for this.
  std::vector<v1::SerialData> Collect();
  // The relay is gone, and its sessions with it.
  void EndAll();

 private:
  class Session;

  void Refuse(const std::string& channel, uint64_t session, const std::string& fault);

  runtime::EventLoop& loop_;
  std::function<void()> wake_;
  std::map<std::string, v1::SerialTunnel> tunnels_;
  std::map<std::string, std::unique_ptr<Session>> sessions_;
  // By channel: the newest session, whose last messages must not open the port again.
  std::map<std::string, uint64_t> last_session_;
  std::vector<v1::SerialData> endings_;
};

}  // namespace pentone::radio

#pragma once

#include <string>

#include "relay.h"
#include "runtime/stream.h"

namespace pentone::relay {

// OpenSerial: one client's use of a channel's serial port. Bytes are never dropped: a tunnel that
// cannot keep up, or loses its gateway, is ended.
class SerialStream final : public runtime::Stream<v1::OpenSerialRequest, v1::OpenSerialResponse>,
                           public Observer {
 public:
  explicit SerialStream(Relay& relay) : relay_(relay) {}
  ~SerialStream() override { Close(absl::OkStatus()); }

  void OnMessage(const v1::OpenSerialRequest& request) override;
  void OnInputEnded() override;
  void OnGatewayData(const Gateway& gateway, const v1::SerialData& data);

 private:
  void OnStatus(Channel&) override { CheckGateway(); }
  void OnChannelsChanged() override { CheckGateway(); }

  absl::Status Open(const std::string& channel);
  v1::SerialData& ToGateway();
  void CheckGateway();
  void Close(const absl::Status& why);

  Relay& relay_;
  std::string channel_;
  uint64_t session_ = 0;
  // Null unless it is open.
  Gateway* gateway_ = nullptr;
  size_t unwritten_ = 0;
};

}  // namespace pentone::relay

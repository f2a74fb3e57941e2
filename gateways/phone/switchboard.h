#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "line.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/clock.h"
#include "sip/endpoint.h"

namespace pentone::phone {

struct TrunkPlan {
  v1::Trunk trunk;
  // In the site's order.
  std::vector<v1::Channel> lines;
};

// A gateway's trunks and lines. Lives on the SIP thread.
class Switchboard {
 public:
  // `secrets` is a folder, or empty. `send` takes each message for the relay.
  Switchboard(runtime::Clock& clock, std::string secrets,
              std::function<void(v1::AttachGatewayRequest)> send);

  // A call ends only if its line goes, or its trunk's addresses or account change.
  void Configure(std::vector<TrunkPlan> plans);

  void Take(const v1::AttachGatewayResponse& response);

  // Without the relay no call is taken, and after 5 s all are hung up.
  void SetLinked(bool linked);

  // Hangs up and withdraws. `done` runs once the other ends have had time to challenge that.
  void Close(std::function<void()> done);

 private:
  struct Trunk {
    std::unique_ptr<Endpoint> endpoint;
    std::vector<Line*> lines;
  };

  void Retire();
  void Build();
  void OnInvitation(Trunk& trunk, const Invitation& invitation);
  void Tick();
  void ReportAll();
  v1::AttachGatewayRequest& Outbox();
  void Flush();

  runtime::Clock& clock_;
  const std::string secrets_;
  std::function<void(v1::AttachGatewayRequest)> send_;
  std::vector<TrunkPlan> plans_;
  bool linked_ = false;
  v1::AttachGatewayRequest outbox_;
  runtime::Timer flush_;
  // They keep their ports while they say goodbye, so new trunks wait for them.
  std::vector<std::unique_ptr<Endpoint>> closing_;
  runtime::Timer closed_;
  std::function<void()> when_closed_;
  std::map<std::string, Trunk> trunks_;
  std::map<std::string, std::unique_ptr<Line>> lines_;
  runtime::Ticker frames_;
  runtime::Ticker reports_;
  runtime::Timer abandon_;
  runtime::Gauge calls_{"pentone_phone_lines_in_use", "Telephone lines that have a call."};
};

}  // namespace pentone::phone

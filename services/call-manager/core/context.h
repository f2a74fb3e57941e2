#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "core/channel.h"
#include "runtime/clock.h"
#include "site/config.h"

namespace pentone::manager {

// What every feature of a zone works with.
class Context {
 public:
  // `run` is higher each time that the zone starts, and makes ids unique.
  Context(runtime::Clock& clock, const site::Config& config, Outputs& outputs, std::string zone,
          uint64_t run)
      : clock(clock), config(config), outputs(outputs), zone(std::move(zone)), run(run) {}

  Channel& channel(const std::string& id);
  std::map<std::string, Channel>& channels() { return channels_; }
  // Whether the site has the channel in this zone.
  bool IsMine(const std::string& channel) const;

  // Gives the event its type, id, zone and, unless it has one, time; and sends it to the journal.
  void Record(v1::Event::Type type, v1::Event event = {});
  std::string NewCallId();
  // For other things. `kind` is a letter.
  std::string NewId(char kind);
  // Runs `act` with ids that follow from the tone event's, if it has one. A standby that takes over
  // hears the last tones again, and the journal and the desks must not get their calls twice.
  void BecauseOf(const std::string& tone_id, const std::function<void()>& act);
  uint64_t NewPlayoutId() { return ++playouts_; }

  google::protobuf::Timestamp Now() const;
  [[nodiscard]] runtime::Timer After(const google::protobuf::Duration& delay,
                                     std::function<void()> callback);

  runtime::Clock& clock;
  const site::Config& config;
  Outputs& outputs;
  const std::string zone;
  const uint64_t run;
  Signal<v1::RelayReport::PlayoutEnded> playout_ended;
  // The answer to Outputs::Program(), with its request's id.
  Signal<std::string, absl::StatusOr<v1::ProgramBoxResponse>> programmed;

 private:
  std::map<std::string, Channel> channels_;
  std::string cause_;
  int effects_ = 0;
  int made_ = 0;
  uint64_t events_ = 0;
  uint64_t calls_ = 0;
  uint64_t playouts_ = 0;
};

// An event with the credential that made a request, and its desk if it has one.
template <class Request>
v1::Event ActOf(const Request& request) {
  v1::Event event;
  if constexpr (requires { request.desk(); }) event.set_desk(request.desk());
  event.set_user(request.forwarding().user());
  return event;
}

}  // namespace pentone::manager

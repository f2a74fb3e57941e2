#pragma once

#include <functional>
#include <list>
#include <random>
#include <vector>

#include "links/protocol/medium.h"
#include "links/protocol/settings.h"
#include "runtime/clock.h"

namespace pentone::links {

// The protocol as it is run on the air: 32 frequencies in slots of 50 ms, which make a control
// channel and 15 for traffic.
Settings AirSettings();

// HF radio in virtual time. Two frames on one frequency in one slot destroy each other. Any other
// reaches those who listen, 0 to 15 ms after it has been sent, if its frequency is usable and does
// not fade.
class SimulatedAir {
 public:
  struct Conditions {
    // How many frequencies work at all, in the base set and in each set of spares.
    int usable = 32;
    // The chance that a frame on one of those gets through, drawn for each receiver.
    double success = 1;
  };

  // One node's place on the air.
  class Antenna final : public Medium {
   public:
    explicit Antenna(SimulatedAir& air) : air_(air) {}

    void Send(Packet packet) override;
    void Listen(const Path& path) override;
    absl::Status SelfTest() const override;

    std::function<void(const std::string&)> hear;
    // Its transmitter sends nothing, which the self-test finds.
    bool broken = false;

   private:
    SimulatedAir& air_;
  };

  // `settings` have a plan.
  SimulatedAir(runtime::Clock& clock, const Settings& settings, Conditions conditions,
               uint64_t seed);

  // It lasts as long as the air.
  Antenna& AddAntenna() { return antennas_.emplace_back(*this); }
  // Draws the usable frequencies anew.
  void SetConditions(Conditions conditions);

  int64_t collisions() const { return collisions_; }
  // Optional. Sees every frame that is sent, with its frequency.
  std::function<void(const Packet&, int frequency)> monitor;

 private:
  struct Sent {
    const Antenna* by;
    int frequency;
    Packet packet;
  };
  struct Tuned {
    Antenna* antenna;
    int frequency;
  };

  int FrequencyOf(const Path& path);
  void EndSlot();
  void Deliver(const Sent& sent);

  runtime::Clock& clock_;
  const absl::Duration slot_;
  const ChannelPlan plan_;
  std::mt19937_64 random_;
  std::vector<bool> usable_;
  std::bernoulli_distribution gets_through_;
  std::list<Antenna> antennas_;
  // Those of the present slot.
  std::vector<Sent> sent_;
  std::vector<Tuned> tuned_;
  runtime::Timer slot_end_;
  std::vector<runtime::Timer> arrivals_;
  int64_t collisions_ = 0;
};

}  // namespace pentone::links

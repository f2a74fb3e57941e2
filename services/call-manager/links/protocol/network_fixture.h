#pragma once

// For tests: nodes in virtual time, on simulated air or on wires that lose, double and delay.

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "absl/strings/str_cat.h"
#include "links/air/simulated_air.h"
#include "links/protocol/node.h"

namespace pentone::links {

class Network {
 public:
  struct Wires {
    int loss_percent = 0;
    int doubling_percent = 0;
    int longest_delay_ms = 5;
  };

  class Zone final : public Medium {
   public:
    Zone(Network& network, std::string id) : id(std::move(id)), network_(network) {}

    // With what it has stored, as after a crash.
    void Start() {
      Node::Memory memory;
      if (node) node->AddMarks(memory.marks);
      for (const v1::Link& message : Messages()) memory.messages.push_back(message.id());
      node.emplace(
          network_.clock, antenna != nullptr ? static_cast<Medium&>(*antenna) : *this,
          network_.settings, id, network_.RunOf(++runs_), memory,
          Node::Hooks{
              .takes = [](const v1::Link& link) { return link.callee().name() != "absent"; },
              .changed = [this](const v1::Link& link) { reports.push_back(link); },
              .intruder = [this](const Intrusion& by) { intruders.push_back(by.reason); }});
      node->SetKeys({"key"});
    }

    void Send(Packet packet) override { network_.Carry(*this, packet); }

    // The latest report of each link, in the order of their ids.
    std::map<std::string, v1::Link> Links() const {
      std::map<std::string, v1::Link> links;
      for (const v1::Link& link : reports) links[link.id()] = link;
      return links;
    }
    std::vector<v1::Link> Messages() const {
      std::vector<v1::Link> messages;
      std::ranges::copy_if(reports, std::back_inserter(messages), [](const v1::Link& link) {
        return link.incoming() && link.kind() == v1::Link::MESSAGE;
      });
      return messages;
    }

    const std::string id;
    SimulatedAir::Antenna* antenna = nullptr;
    // It neither sends nor hears.
    bool cut_off = false;
    std::vector<v1::Link> reports;
    std::vector<std::string> intruders;
    std::optional<Node> node;

   private:
    Network& network_;
    uint64_t runs_ = 0;
  };

  // Zones `a`, `b` and so on. They are on the air if the settings have a plan.
  Network(Settings with, int zones, uint64_t seed = 1)
      : settings(std::move(with)), seed_(seed), random_(seed) {
    if (settings.plan) air.emplace(clock, settings, SimulatedAir::Conditions(), seed);
    for (int i = 0; i < zones; ++i) {
      const std::string id(1, static_cast<char>('a' + i));
      Zone& zone = zones_.try_emplace(id, *this, id).first->second;
      if (air) {
        zone.antenna = &air->AddAntenna();
        zone.antenna->hear = [&zone](const std::string& bytes) { zone.node->Hear(bytes); };
      }
      zone.Start();
    }
    Wait(2);
  }

  // `a` is also the zone of the stations `a1` and `a2`.
  Zone& operator[](const std::string& station) { return zones_.at(station.substr(0, 1)); }
  std::map<std::string, Zone>& zones() { return zones_; }
  void Wait(double seconds) { clock.Advance(absl::Seconds(seconds)); }

  // A message if there is a text, and a broadcast if `to` is empty. Returns the link's id.
  std::string Call(const std::string& from, const std::string& to,
                   v1::Priority priority = v1::PRIORITY_NORMAL, const std::string& text = "",
                   v1::Link::Mode mode = v1::Link::DUPLEX) {
    v1::Link link;
    link.set_id(absl::StrCat(from, ".", ++calls_));
    link.set_kind(text.empty() ? v1::Link::VOICE : v1::Link::MESSAGE);
    for (const auto& [end, name] :
         {std::pair(link.mutable_caller(), from), std::pair(link.mutable_callee(), to)}) {
      end->set_zone(name.substr(0, 1));
      end->set_name(name);
    }
    link.set_priority(priority);
    link.set_mode(mode);
    link.set_text(text);
    (*this)[from].node->Call(link);
    return link.id();
  }

  // As that zone sees it; by default, the caller's.
  v1::Link Link(const std::string& id, const std::string& zone = "") {
    return (*this)[zone.empty() ? id : zone].Links()[id];
  }
  // Its outcome's name, or else its state's.
  std::string Fate(const std::string& id, const std::string& zone = "") {
    const v1::Link link = Link(id, zone);
    return link.state() == v1::Link::ENDED ? v1::Link::Outcome_Name(link.outcome())
                                           : v1::Link::State_Name(link.state());
  }

  // The bodies of the frames of this type that the wires have carried, each with its bytes.
  std::vector<std::pair<v1::LinkFrame, std::string>> Carried(v1::LinkFrame::Type type) const {
    std::vector<std::pair<v1::LinkFrame, std::string>> frames;
    for (const std::string& bytes : carried_) {
      v1::LinkFrame frame;
      EXPECT_TRUE(frame.ParseFromString(bytes.substr(kMacBytes)));
      if (frame.type() == type) frames.emplace_back(frame, bytes);
    }
    return frames;
  }

  runtime::VirtualClock clock{absl::FromUnixSeconds(1'000'000'000)};
  const Settings settings;
  Wires wires;
  std::optional<SimulatedAir> air;

 private:
  // A node's run is also its seed.
  uint64_t RunOf(uint64_t run) const { return run << 32 | (seed_ & 0xFFFFFFFF); }
  bool Happens(int percent) { return static_cast<int>(random_() % 100) < percent; }

  void Carry(const Zone& from, const Packet& packet) {
    carried_.push_back(packet.bytes);
    while (!on_the_way_.empty() && !on_the_way_.front().pending()) on_the_way_.pop_front();
    for (auto& [id, to] : zones_) {
      if (&to == &from || from.cut_off || to.cut_off) continue;
      for (int copies = Happens(wires.doubling_percent) ? 2 : 1; copies > 0; --copies) {
        if (Happens(wires.loss_percent)) continue;
        on_the_way_.push_back(
            clock.After(absl::Milliseconds(random_() % (wires.longest_delay_ms + 1)),
                        [&zone = to, bytes = packet.bytes] { zone.node->Hear(bytes); }));
      }
    }
  }

  const uint64_t seed_;
  std::mt19937_64 random_;
  int calls_ = 0;
  std::vector<std::string> carried_;
  std::deque<runtime::Timer> on_the_way_;
  std::map<std::string, Zone> zones_;
};

}  // namespace pentone::links

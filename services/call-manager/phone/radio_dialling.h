#pragma once

#include <deque>
#include <map>
#include <string>

#include "phone/exchange.h"

namespace pentone::manager {

// What radios' codes do to the telephone patches: dial, switch and hang up.
class RadioDialling {
 public:
  RadioDialling(Context& context, RuleTable& rules, Modes& modes, Exchange& exchange)
      : context_(context), rules_(rules), modes_(modes), exchange_(exchange) {}

  void Configure();

 private:
  class Entry;
  // A code that a rule has matched.
  struct Heard {
    const v1::PhonePatch& patch;
    const v1::PhoneRule& rule;
    const v1::ToneEvent& event;
    std::string radio;

    v1::Event About() const;
    // `place` counts from 1.
    std::string From(int place) const { return event.digits().substr(place - 1); }
  };

  void Act(const Heard& heard);
  void Begin(const Heard& heard, PhoneCall* running);
  void SpeedDial(const Heard& heard);
  void DirectDial(const Heard& heard);
  void SetNight(const Heard& heard, bool night);
  void Confirm(const Heard& heard, const Sound& sound = Beeps());

  // Claims the channel for a new call, or journals why not.
  PhoneCall* Open(const Heard& heard, const std::string& number);
  // `stored` says that the number is a speed dial's.
  void Dial(PhoneCall& call, const std::string& number, bool stored);
  bool IsAllowed(const v1::PhonePatch& patch, const std::string& line,
                 const std::string& number) const;
  bool IsOverRate(const v1::PhonePatch& patch);
  void Refuse(v1::Event about, const char* reason, const std::string& number = "",
              const std::string& detail = "");

  Context& context_;
  RuleTable& rules_;
  Modes& modes_;
  Exchange& exchange_;
  // By telephone patch: when radios placed their latest calls.
  std::map<std::string, std::deque<absl::Duration>> placed_;
  // By channel: the end of the last key that went into a number, and so is no code.
  std::map<std::string, absl::Time> keyed_until_;
  // By channel.
  std::map<std::string, std::unique_ptr<Transmission>> beeps_;
};

}  // namespace pentone::manager

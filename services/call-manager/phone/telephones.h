#pragma once

#include "phone/desk_phone.h"
#include "phone/phone_routes.h"
#include "phone/programming.h"
#include "phone/radio_dialling.h"

namespace pentone::manager {

// A zone's telephone lines and telephone patches, as one feature.
class Telephones {
 public:
  Telephones(Context& context, RuleTable& rules, Points& points, Patches& patches, Pool& pool,
             const v1::ZoneCalls& saved)
      : modes_(context, points, saved),
        exchange_(context, rules, points, modes_),
        routes_(context, exchange_, patches),
        radios_(context, rules, modes_, exchange_),
        links_(context, pool, exchange_),
        desks_(context, modes_, exchange_, links_),
        programming_(context, exchange_) {}

  void Configure() {
    modes_.Configure();
    radios_.Configure();
    links_.Configure();
  }
  void OnPeerCalls(const v1::ZoneCalls& peer) {
    exchange_.OnPeerCalls(peer);
    routes_.OnPeerCalls(peer);
  }
  void OnPeerLost(const std::string& zone) { routes_.OnPeerLost(zone); }
  void AddTo(v1::ZoneCalls& snapshot) const {
    modes_.AddTo(snapshot);
    exchange_.AddTo(snapshot);
  }

  Exchange& exchange() { return exchange_; }
  DeskPhone& desks() { return desks_; }

 private:
  Modes modes_;
  Exchange exchange_;
  PhoneRoutes routes_;
  RadioDialling radios_;
  PhoneLinks links_;
  DeskPhone desks_;
  Programming programming_;
};

}  // namespace pentone::manager

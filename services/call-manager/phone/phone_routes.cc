#include "phone/phone_routes.h"

namespace pentone::manager {

static bool IsOnAir(const v1::PhoneCall& call) {
  return call.on_air() && call.state() != v1::PhoneCall::ENDED;
}

PhoneRoutes::PhoneRoutes(Context& context, Exchange& exchange, Patches& patches)
    : context_(context),
      exchange_(exchange),
      patches_(patches),
      calls_changed_(exchange.reviewed.Subscribe([this] { Update(); })),
      patches_changed_(patches.changed.Subscribe([this] { Update(); })) {}

void PhoneRoutes::OnPeerCalls(const v1::ZoneCalls& peer) {
  std::vector<v1::PhoneCall>& calls = elsewhere_[peer.zone()] = {};
  for (const v1::PhoneCall& call : peer.phone_calls()) {
    if (IsOnAir(call)) calls.push_back(call);
  }
  Update();
}

void PhoneRoutes::OnPeerLost(const std::string& zone) {
  if (elsewhere_.erase(zone) > 0) Update();
}

void PhoneRoutes::Add(const v1::PhoneCall& call,
                      std::map<Key, v1::RelayCommand::Route>& routes) const {
  std::set<std::string> radios;
  for (const std::string& id : call.channels()) {
    for (std::string& joined : patches_.With(id)) radios.insert(std::move(joined));
  }
  for (const std::string& id : radios) {
    if (context_.IsMine(id)) {
      v1::RelayCommand::Route& out = routes[{id, RouteFrom(call.line())}];
      out.add_sources(call.line());
      out.set_priority(call.priority());
    }
    if (context_.IsMine(call.line())) {
      v1::RelayCommand::Route& back = routes[{call.line(), "radio"}];
      back.add_sources(id);
      // Beeps, messages and a dispatcher go first.
      back.set_priority(v1::PRIORITY_BACKGROUND);
      // A radio that answers at once must be heard, and the line's gateway stops any loop.
      back.set_with_echoes(true);
    }
  }
}

void PhoneRoutes::Update() {
  std::map<Key, v1::RelayCommand::Route> routes;
  for (const PhoneCall& call : exchange_.calls()) {
    if (IsOnAir(call.record())) Add(call.record(), routes);
  }
  for (const auto& [zone, calls] : elsewhere_) {
    for (const v1::PhoneCall& call : calls) Add(call, routes);
  }
  for (const Key& key : std::exchange(routed_, {})) routes[key];
  for (auto& [key, route] : routes) {
    if (!route.sources().empty()) routed_.insert(key);
    route.set_name(key.second);
    context_.channel(key.first).SetRoute(route);
  }
}

}  // namespace pentone::manager

#include "routes.h"

#include <algorithm>
#include <deque>

#include "talk.h"

namespace pentone::relay {

// Speech waits this long for the floor, which outlasts a code or a beep.
constexpr size_t kMaxWaitingFrames = 50;
// The end of a reception in another zone is lost with the link to it.
constexpr absl::Duration kSourceSilence = absl::Milliseconds(600);

class Routes::Route {
 public:
  Route(Relay& relay, std::string to, v1::RelayCommand::Route settings)
      : relay_(relay), to_(std::move(to)), settings_(std::move(settings)) {}

  const v1::RelayCommand::Route& settings() const { return settings_; }

  void Take(const v1::AudioFrame& frame) {
    const bool echo = frame.maybe_echo() && frame.channel() != to_ && !settings_.with_echoes();
    if (source_.empty() && !frame.opus().empty() && !echo) source_ = frame.channel();
    if (frame.channel() != source_) return;
    silence_ = relay_.clock().After(kSourceSilence, [this] { EndReception(); });
    if (!frame.opus().empty()) Pass(frame);
    if (frame.end() != v1::AudioFrame::END_UNSPECIFIED) EndReception();
  }

 private:
  void Pass(const v1::AudioFrame& frame) {
    if (given_up_) return;
    if (talk_ == nullptr || talk_->over()) {
      const Channel* to = relay_.Find(to_);
      if (to == nullptr || !to->usable()) return;
      // Keying a simplex station would cut off the radio that it is receiving.
      if ((to->settings().simplex() || settings_.half_duplex()) && to->status().carrier()) return;
      Ask();
    }
    v1::AudioFrame& copy = waiting_.emplace_back();
    copy.set_opus(frame.opus());
    copy.set_sample(frame.sample());
    copy.set_origin(source_);
    if (waiting_.size() > kMaxWaitingFrames) waiting_.pop_front();
    SendWaiting();
  }

  void Ask() {
    v1::RelayReport::TalkAsked asked;
    asked.mutable_request()->set_channel(to_);
    asked.mutable_request()->set_priority(settings_.priority());
    asked.set_route(settings_.name());
    talk_ = std::make_unique<Talk>(relay_, std::move(asked), nullptr,
                                   [this](const v1::FloorUpdate& update) { OnFloor(update); });
  }

  void OnFloor(const v1::FloorUpdate& update) {
    if (update.state() == v1::FloorUpdate::GRANTED) return SendWaiting();
    if (update.state() == v1::FloorUpdate::QUEUED) return;
    waiting_.clear();
    given_up_ = update.reason() != v1::FloorUpdate::PREEMPTED &&
                update.reason() != v1::FloorUpdate::NO_LINK;
  }

  void SendWaiting() {
    while (!waiting_.empty() && talk_->granted()) {
      v1::AudioFrame frame = std::move(waiting_.front());
      waiting_.pop_front();
      talk_->Speak(std::move(frame));
    }
  }

  void EndReception() {
    if (talk_ != nullptr) talk_->End(v1::FloorUpdate::RELEASED);
    talk_.reset();
    silence_.Cancel();
    source_.clear();
    given_up_ = false;
  }

  Relay& relay_;
  const std::string to_;
  const v1::RelayCommand::Route settings_;
  // The channel whose reception has the route.
  std::string source_;
  // The rest of that reception is dropped.
  bool given_up_ = false;
  std::deque<v1::AudioFrame> waiting_;
  runtime::Timer silence_;
  std::unique_ptr<Talk> talk_;
};

Routes::Routes(Relay& relay) : relay_(relay) {}
Routes::~Routes() = default;

void Routes::Arrange(const v1::RelayCommand::Arrange& arrangement) {
  auto& routes = routes_[arrangement.channel()];
  if (routes.empty() && arrangement.routes().empty()) return;
  std::erase_if(routes, [&](const auto& entry) {
    const v1::RelayCommand::Route& old = entry.second->settings();
    const auto same = [&](const auto& wanted) { return site::Same(wanted, old); };
    if (std::ranges::any_of(arrangement.routes(), same)) return false;
    for (const std::string& source : old.sources()) by_source_[source].erase(entry.second.get());
    return true;
  });
  for (const v1::RelayCommand::Route& settings : arrangement.routes()) {
    std::unique_ptr<Route>& route = routes[settings.name()];
    if (route != nullptr) continue;
    route = std::make_unique<Route>(relay_, arrangement.channel(), settings);
    for (const std::string& source : settings.sources()) by_source_[source].insert(route.get());
  }
  if (sources_changed) sources_changed();
}

void Routes::Take(const v1::AudioFrame& frame) {
  const auto found = by_source_.find(frame.channel());
  if (found == by_source_.end()) return;
  for (Route* route : found->second) route->Take(frame);
}

std::set<std::string> Routes::Sources() const {
  std::set<std::string> sources;
  for (const auto& [source, routes] : by_source_) {
    if (!routes.empty()) sources.insert(source);
  }
  return sources;
}

}  // namespace pentone::relay

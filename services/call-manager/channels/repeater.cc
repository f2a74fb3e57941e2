#include "channels/repeater.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "site/pattern.h"

namespace pentone::manager {
namespace {

using runtime::FromProto;
using Use = v1::RepeaterState::Use;

constexpr char kRepeaterRoute[] = "repeater";
constexpr double kBatteryHz = 800;
constexpr double kQuietLevel = 0.05;
constexpr double kRogerHz = 1000;
constexpr double kWarningHz = 1500;
constexpr double kBeepLevel = 0.3;
constexpr absl::Duration kBeepLength = absl::Milliseconds(100);
// A use that ran out during a restart closes when its codes can go out.
constexpr absl::Duration kTimeToHearOfChannel = absl::Seconds(1);
// Anybody with a radio can send any number of numbers.
constexpr size_t kMaxPenalties = 1000;

const std::string& UserOf(const Use& use) {
  return use.subscriber().empty() ? use.access_code() : use.subscriber();
}

// Numbers of one pattern have one length, so they compare as text.
bool IsInRange(const v1::AccessCode& access, const std::string& number) {
  return number >= access.first() && (access.last().empty() || number <= access.last());
}

}  // namespace

Repeater::Repeater(Context& context, Points& points, v1::RepeaterState saved)
    : context_(context),
      points_(points),
      channel_(context.channel(saved.channel())),
      state_(std::move(saved)),
      carrier_(channel_.status().carrier()),
      status_(channel_.status_changed.Subscribe([this] { OnStatus(); })),
      battery_(points.changed.Subscribe([this](const std::string& id) {
        if (id == settings().battery_point()) FillPause();
      })) {
  ForgetPenalties();
  if (open()) {
    Run();
    return;
  }
  // A restart may have come between closing and switching these off.
  for (const v1::AccessCode& access : settings().access())
    outputs_.insert(outputs_.end(), access.outputs().begin(), access.outputs().end());
  ApplyAccess();
}

void Repeater::Configure() {
  if (!exists() || channel_.settings().disabled()) return Close("SWITCHED_OFF", false);
  if (!open()) return;
  SetRoute(true);
  ApplyAccess();
}

void Repeater::HearAccess(const v1::AccessCode& access, const std::string& number) {
  Use use;
  use.set_subscriber(number);
  use.set_access_code(access.code());
  const bool barred = std::ranges::count(settings().barred(), number) > 0;
  if (barred || !IsInRange(access, number)) {
    const char* reason = barred ? "BARRED" : "OUT_OF_RANGE";
    Refuse(reason, use);
    Penalise(use);
    return Close(reason);
  }
  if (IsPenalised(use)) return Refuse("PENALTY", use);
  // The first burst of a code may have opened it by itself.
  const bool was_its_start = state_.use().subscriber().empty() &&
                             access.code().starts_with(state_.use().access_code() + " ");
  if (open() &&
      (UserOf(state_.use()).empty() || UserOf(state_.use()) == UserOf(use) || was_its_start)) {
    // The use goes on, now with a name or under another code, and its time does not start again.
    *use.mutable_start_time() = state_.use().start_time();
    *state_.mutable_use() = std::move(use);
    context_.outputs.CallsChanged();
    return ApplyAccess();
  }
  Close("NEXT_USER", false);
  Open("CODE", std::move(use));
}

void Repeater::OpenForAnybody(const char* reason) {
  if (!open() && !IsPenalised({})) Open(reason, {});
}

void Repeater::Open(const char* reason, Use use) {
  *use.mutable_start_time() = context_.Now();
  context_.Record(v1::Event::REPEATER_OPENED, About(use, reason));
  *state_.mutable_use() = std::move(use);
  context_.outputs.CallsChanged();
  closing_code_.reset();  // It would close the radios of the new use.
  Run();
}

void Repeater::Run() {
  const absl::Duration most = FromProto(settings().max_duration());
  const absl::Duration left =
      std::clamp(FromProto(state_.use().start_time()) + most - context_.clock.Now(),
                 kTimeToHearOfChannel, most);
  limit_ = context_.clock.After(left, [this] {
    if (channel_.emergency()) return;
    Penalise(state_.use());
    Close("MAX_DURATION");
  });
  const absl::Duration notice = FromProto(settings().warning_time());
  if (notice > absl::ZeroDuration() && notice < left)
    warning_ = context_.clock.After(left - notice, [this] { Warn(); });
  ApplyAccess();
  SetRoute(true);
  OnStatus();
}

const v1::AccessCode& Repeater::AccessInUse() const {
  const auto found =
      std::ranges::find(settings().access(), state_.use().access_code(), &v1::AccessCode::code);
  return found != settings().access().end() ? *found : v1::AccessCode::default_instance();
}

void Repeater::ApplyAccess() {
  const v1::AccessCode& access = AccessInUse();
  v1::Event about;
  about.set_channel(channel_.id());
  about.set_subscriber(state_.use().subscriber());
  // An output that has left the site needs no switching.
  for (const std::string& id : outputs_) {
    if (std::ranges::count(access.outputs(), id) == 0) points_.Set(id, false, about).IgnoreError();
  }
  outputs_.assign(access.outputs().begin(), access.outputs().end());
  for (const std::string& id : outputs_) points_.Set(id, true, about).IgnoreError();
  channel_.SetCtcss(access.transmit_ctcss());
}

void Repeater::Close(const char* reason, bool with_codes) {
  if (!open()) return;
  v1::Event event = About(state_.use(), reason);
  const v1::Event about = About(state_.use(), "");
  *event.mutable_duration() =
      runtime::ToProto(context_.clock.Now() - FromProto(state_.use().start_time()));
  context_.Record(v1::Event::REPEATER_CLOSED, std::move(event));
  state_.clear_use();
  context_.outputs.CallsChanged();
  for (runtime::Timer* timer : {&idle_, &warning_, &limit_}) timer->Cancel();
  pause_.reset();
  beeps_.reset();
  SetRoute(false);
  if (with_codes) SendClosingCodes(about);
  // The codes are for radios that listen for the use's CTCSS, on the use's frequency.
  if (!SendsCodes()) ApplyAccess();
}

void Repeater::SendClosingCodes(const v1::Event& about) {
  const auto send = [&](const std::string& code, std::unique_ptr<Transmission>& transmission) {
    const absl::StatusOr<site::Pattern> pattern = site::Pattern::Parse(code);
    if (code.empty() || !pattern.ok() || transmission != nullptr) return;
    transmission = std::make_unique<Transmission>(
        context_, channel_,
        Transmission::Request{.sounds = {CodeSound(pattern->Fill(""))},
                              .priority = settings().priority(),
                              .about = about},
        [this, &transmission](Transmission::Outcome) {
          transmission.reset();
          // The gateway is still playing its end.
          release_ = context_.clock.After(site::EchoTime(channel_.settings()), [this] {
            if (!SendsCodes()) ApplyAccess();
          });
        });
  };
  send(settings().closing_code(), closing_code_);
  if (points_.IsOn(settings().battery_point())) send(settings().battery_code(), battery_code_);
}

void Repeater::Refuse(const char* reason, const Use& use) {
  context_.Record(v1::Event::REPEATER_REFUSED, About(use, reason));
}

void Repeater::Penalise(const Use& use) {
  auto& penalties = *state_.mutable_penalties();
  const auto end = runtime::ToProto(context_.clock.Now() + FromProto(settings().penalty_time()));
  if (penalties.size() < kMaxPenalties) penalties[UserOf(use)] = end;
  // A carrier has no name, so the user could otherwise come straight back in.
  if (settings().open_on_carrier() || settings().open_on_ctcss() != 0) penalties[""] = end;
  ForgetPenalties();
}

bool Repeater::IsPenalised(const Use& use) const {
  return state_.penalties().contains(UserOf(use));
}

void Repeater::ForgetPenalties() {
  const absl::Time now = context_.clock.Now();
  absl::Duration next = absl::InfiniteDuration();
  auto& penalties = *state_.mutable_penalties();
  for (auto penalty = penalties.begin(); penalty != penalties.end();) {
    const absl::Duration left = FromProto(penalty->second) - now;
    // The second case is a clock that was set back, or a penalty that was shortened.
    const bool over = left <= absl::ZeroDuration() || left > FromProto(settings().penalty_time());
    if (!over) next = std::min(next, left);
    penalty = over ? penalties.erase(penalty) : std::next(penalty);
  }
  forgiveness_ = penalties.empty() ? runtime::Timer()
                                   : context_.clock.After(next, [this] { ForgetPenalties(); });
  context_.outputs.CallsChanged();
}

void Repeater::OnStatus() {
  const bool had_carrier = std::exchange(carrier_, channel_.status().carrier());
  if (carrier_ && !had_carrier && exists() && settings().open_on_carrier())
    OpenForAnybody("CARRIER");
  if (!open()) return;
  if (!channel_.emergency() && !limit_.pending()) return Close("MAX_DURATION");
  const Holder* talker = channel_.transmitter.holder();
  const bool somebody_talks = talker != nullptr && talker->speech;
  const bool in_use = carrier_ || somebody_talks || channel_.emergency();
  if (in_use) idle_.Cancel();
  if (!in_use && !idle_.pending())
    idle_ = context_.After(settings().idle_time(), [this] { Close("IDLE"); });
  // After somebody else's turn it would be too late to mean anything.
  if (had_carrier && !carrier_ && settings().roger_beep() && channel_.usable() &&
      channel_.transmitter.holder() == nullptr) {
    beeps_.emplace(context_, channel_,
                   BeepTransmission::Request{"roger beep", settings().priority(), kRogerHz,
                                             kBeepLevel, kBeepLength, 1});
  }
  FillPause();
}

// The transmitter stays on between transmissions, and gives way to anything else. An emergency has
// no time limit, so it must not keep the transmitter on.
void Repeater::FillPause() {
  if (!open() || carrier_ || channel_.emergency() || !channel_.usable()) return pause_.reset();
  const double hz = points_.IsOn(settings().battery_point()) ? kBatteryHz : 0;
  if (pause_ && pause_->request().hz == hz) return;
  pause_.emplace(
      context_, channel_,
      BeepTransmission::Request{kRepeaterRoute, v1::PRIORITY_BACKGROUND, hz, kQuietLevel});
}

// Setting the route anew puts the speech behind the beeps, without preempting a desk.
void Repeater::Warn() {
  if (!channel_.usable() || channel_.emergency()) return;
  beeps_.emplace(context_, channel_,
                 BeepTransmission::Request{"warning beeps", settings().priority(), kWarningHz,
                                           kBeepLevel, kBeepLength, 3});
  SetRoute(false);
  SetRoute(true);
}

void Repeater::SetRoute(bool on) {
  v1::RelayCommand::Route route;
  route.set_name(kRepeaterRoute);
  route.set_priority(settings().priority());
  if (on) route.add_sources(channel_.id());
  channel_.SetRoute(route);
}

v1::Event Repeater::About(const Use& use, const char* reason) const {
  v1::Event event;
  event.set_channel(channel_.id());
  event.set_subscriber(use.subscriber());
  if (const v1::Subscriber* known = context_.config.FindSubscriber(use.subscriber()))
    event.set_subscriber_name(known->name());
  event.set_code(use.access_code());
  event.set_reason(reason);
  return event;
}

void Repeater::AddTo(v1::ZoneCalls& snapshot) const {
  if (open() || !state_.penalties().empty()) *snapshot.add_repeaters() = state_;
}

}  // namespace pentone::manager

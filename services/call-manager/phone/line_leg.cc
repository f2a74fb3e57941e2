#include "phone/line_leg.h"

#include "runtime/proto_time.h"

namespace pentone::manager {
namespace {

// A gateway hangs up by itself when it has had no relay for this long.
constexpr absl::Duration kGatewayLimit = absl::Seconds(5);
// The tone from before an outside digit must not be taken for the one after it.
constexpr absl::Duration kToneChange = absl::Milliseconds(700);
// On a plain line, a number that neither rings nor is busy by then has answered.
constexpr absl::Duration kTimeToRing = absl::Seconds(7);

v1::PhoneCall::EndReason ReasonFor(v1::LineState::Cause cause) {
  switch (cause) {
    case v1::LineState::BUSY:
      return v1::PhoneCall::BUSY;
    case v1::LineState::NO_ANSWER:
      return v1::PhoneCall::NO_ANSWER;
    case v1::LineState::FAILED:
      return v1::PhoneCall::FAILED;
    case v1::LineState::LOST:
      return v1::PhoneCall::NO_LINK;
    default:
      return v1::PhoneCall::HUNG_UP;
  }
}

}  // namespace

LineLeg::LineLeg(Context& context, const std::string& line, std::string name, Callbacks callbacks)
    : context_(context),
      channel_(context.channel(line)),
      name_(std::move(name)),
      callbacks_(std::move(callbacks)),
      ringing_(context.clock, absl::Seconds(5), [this] {
        prompt_ = std::make_unique<Transmission>(
            context_, channel_, Transmission::Request{{RingingTone()}, v1::PRIORITY_HIGH},
            [](Transmission::Outcome) {});
      }) {}

const v1::Trunk& LineLeg::trunk() const {
  const v1::Trunk* trunk =
      site::FindById(context_.config.site().trunks(), channel_.settings().line().trunk());
  return trunk != nullptr ? *trunk : v1::Trunk::default_instance();
}

void LineLeg::Command(v1::LineCommand command) {
  command.set_channel(channel_.id());
  command.set_call(name_);
  v1::RelayCommand wrapped;
  *wrapped.mutable_line() = std::move(command);
  context_.outputs.Send(std::move(wrapped), Outputs::When::kAlways);
}

void LineLeg::Expect(v1::LineState::State state) {
  state_.set_state(state);
  known_ = true;
  AwaitGateway();
}

void LineLeg::AwaitGateway() {
  if (gateway_limit_.pending()) return;
  gateway_limit_ = context_.clock.After(
      kGatewayLimit, [this] { Fail(v1::PhoneCall::NO_LINK, "the line does not respond"); });
}

void LineLeg::Dial(const std::string& number, absl::Duration ring_time) {
  const std::string wait = trunk().wait_for_dial_tone() ? "W" : "";
  std::string whole = number;
  const size_t digits = std::min(number.find('P'), number.size());
  if (!trunk().outside_digit().empty() && std::cmp_greater(digits, trunk().extension_digits()) &&
      number[0] != '+') {
    whole = trunk().outside_digit() + wait + number;
  }
  v1::LineCommand command;
  if (trunk().line_number().empty()) {
    const size_t stop = std::min(whole.find_first_of("PW"), whole.size());
    command.set_dial(whole.substr(0, stop));
    rest_ = whole.substr(stop);
  } else {
    command.set_dial(trunk().line_number());
    rest_ = (wait.empty() ? "P" : wait) + (whole[0] == '+' ? "00" + whole.substr(1) : whole);
  }
  by_tones_ = !trunk().line_number().empty() || rest_.starts_with('W');
  Command(std::move(command));
  AwaitGateway();
  if (ring_time > absl::ZeroDuration())
    ring_limit_ = context_.clock.After(ring_time, [this] { Fail(v1::PhoneCall::NO_ANSWER); });
  step_ = [this] {
    if (!connected()) return false;
    if (!by_tones_) ring_limit_.Cancel();
    DialOn();
    return true;
  };
}

void LineLeg::DialOn() {
  if (rest_.empty()) return AwaitAnswer();
  if (rest_[0] != 'W') {
    const std::string keys = rest_.substr(0, rest_.find('W'));
    rest_.erase(0, keys.size());
    return SendKeys(
        keys, [this] { step_timer_ = context_.clock.After(kToneChange, [this] { DialOn(); }); });
  }
  rest_.erase(0, 1);
  if (state_.tone() == v1::PROGRESS_TONE_DIAL) return DialOn();
  step_timer_ =
      context_.After(trunk().dial_tone_time(), [this] { Fail(v1::PhoneCall::NO_DIAL_TONE); });
  step_ = [this] {
    if (state_.tone() != v1::PROGRESS_TONE_DIAL) return false;
    step_timer_.Cancel();
    DialOn();
    return true;
  };
}

void LineLeg::AwaitAnswer() {
  const auto answered = [this] {
    step_ = nullptr;
    ring_limit_.Cancel();
    callbacks_.answered();
  };
  if (!by_tones_) return answered();
  step_timer_ = context_.clock.After(kTimeToRing, answered);
  step_ = [this, answered] {
    if (state_.tone() == v1::PROGRESS_TONE_RINGING) step_timer_.Cancel();
    if (state_.tone() == v1::PROGRESS_TONE_RINGING || step_timer_.pending()) return false;
    answered();
    return true;
  };
}

void LineLeg::Answer() {
  if (state_.state() != v1::LineState::RINGING) return;
  state_.set_state(v1::LineState::CONNECTED);
  v1::LineCommand command;
  command.set_answer(true);
  Command(std::move(command));
}

void LineLeg::HangUp(v1::LineState::Cause cause) {
  v1::LineCommand command;
  command.set_hang_up(cause);
  Command(std::move(command));
}

void LineLeg::SetSwitching(v1::Switching switching) {
  v1::LineCommand command;
  command.set_switching(switching_ = switching);
  Command(std::move(command));
}

void LineLeg::Say(Sounds sounds, const v1::Event& about, std::function<void()> then) {
  Hush();
  prompt_ = std::make_unique<Transmission>(context_, channel_,
                                           Transmission::Request{.sounds = std::move(sounds),
                                                                 .priority = v1::PRIORITY_HIGH,
                                                                 .about = about,
                                                                 .limit = absl::Seconds(5)},
                                           [then = std::move(then)](Transmission::Outcome) {
                                             if (then) then();
                                           });
}

void LineLeg::SoundRinging() {
  if (connected() && !ringing_.running()) ringing_.Start();
}

void LineLeg::Hush() {
  ringing_.Stop();
  prompt_.reset();
}

void LineLeg::SendKeys(const std::string& keys, std::function<void()> then) {
  keys_asked_ = std::max(keys_asked_, state_.keys_sent()) + 1;
  if (then) after_keys_ = std::move(then);
  v1::LineCommand command;
  command.set_keys(keys);
  Command(std::move(command));
}

bool LineLeg::OnState(const v1::LineState& state) {
  if (state.call() != name_) {
    if (known_) Fail(v1::PhoneCall::NO_LINK, "the line lost the call");
    if (!known_ && state.state() == v1::LineState::RINGING)
      Fail(v1::PhoneCall::FAILED, "a call came in on the line");
    return false;
  }
  const bool answering = connected() && state.state() == v1::LineState::RINGING;
  // What was sent while the relay was away may be lost.
  const bool back = std::exchange(known_, true) && gateway_limit_.pending();
  gateway_limit_.Cancel();
  state_ = state;
  if (answering && back) Answer();
  if (answering) state_.set_state(v1::LineState::CONNECTED);
  if (back && switching_ != v1::SWITCHING_DUPLEX) SetSwitching(switching_);
  if (state.state() == v1::LineState::STATE_UNSPECIFIED) {
    Fail(ReasonFor(state.cause()), state.detail());
  } else if (state.tone() == v1::PROGRESS_TONE_BUSY) {
    Fail(v1::PhoneCall::BUSY, "a busy tone was heard");
  } else if (after_keys_ && state.keys_sent() >= keys_asked_) {
    std::exchange(after_keys_, nullptr)();
  } else if (auto step = std::exchange(step_, nullptr); step && !step()) {
    step_ = std::move(step);
  }
  return true;
}

void LineLeg::Abandon() {
  Hush();
  step_ = nullptr;
  after_keys_ = nullptr;
  for (runtime::Timer* timer : {&gateway_limit_, &step_timer_, &ring_limit_}) timer->Cancel();
}

void LineLeg::Fail(v1::PhoneCall::EndReason reason, const std::string& detail) {
  // Nobody is there to hear a last word.
  state_.clear_state();
  callbacks_.failed(reason, detail);
}

}  // namespace pentone::manager

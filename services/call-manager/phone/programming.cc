#include "phone/programming.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "runtime/status.h"

namespace pentone::manager {
namespace {

using Answer = v1::ProgramBoxResponse;

constexpr int kStarsToProgram = 3;
constexpr size_t kLongestCommand = 80;
constexpr absl::Duration kTimeForAKey = absl::Seconds(30);
// Whoever has no code must not keep the line by pressing keys.
constexpr absl::Duration kTimeForTheCode = absl::Seconds(60);

Sounds Spelled(const std::string& value) {
  Sounds sounds = {Beeps()};
  for (const char symbol : value) {
    if (symbol == '*') sounds.push_back(MessageSound("say-star"));
    if (absl::ascii_isxdigit(symbol))
      sounds.push_back(MessageSound(std::string("say-") + absl::ascii_toupper(symbol)));
  }
  if (value.empty()) sounds.push_back(MessageSound("say-empty"));
  return sounds;
}

// With the box's own convention for the two symbols that no key has.
std::string Keyed(const std::string& value) {
  std::string keys;
  for (const char symbol : value) {
    if (symbol == 'F' || symbol == '*') keys += '*';
    if (absl::ascii_isdigit(symbol) || (symbol >= 'A' && symbol <= 'D')) keys += symbol;
  }
  return keys + "#";
}

}  // namespace

class Programming::Script {
 public:
  Script(Programming& owner, PhoneCall& call, const std::string& box)
      : owner_(owner),
        context_(owner.context_),
        call_(call),
        keys_(call.key.Subscribe([this](char key) { OnKey(key); })),
        answers_(context_.programmed.Subscribe(std::bind_front(&Script::OnAnswer, this))),
        code_limit_(context_.clock.After(kTimeForTheCode, [this] { HangUp("no access code"); })) {
    request_.set_box(box);
    request_.set_number(call.record().number());
    call.ReleaseChannels();
    call.SetState(v1::PhoneCall::PROGRAMMING);
    call.Say({Beeps(3)});
    AwaitKey();
  }

 private:
  void AwaitKey() {
    idle_ = context_.clock.After(kTimeForAKey, [this] { call_.End({v1::PhoneCall::SILENCE}); });
  }

  void OnKey(char key) {
    AwaitKey();
    if (typed_.size() <= kLongestCommand) typed_ += key;
    if (!opened_ && key == '*') typed_.clear();
    if (key != '#') return;
    std::string typed = std::exchange(typed_, "");
    if (typed == "#") return;
    // A second device sends ahead, and nothing that it sends may be lost.
    if (typed.size() > kLongestCommand || waiting_.size() >= kLongestCommand)
      return call_.Say({Beeps(2)});
    if (!std::exchange(opened_, true)) {
      typed.pop_back();
      request_.set_access_code(std::exchange(typed, ""));
    }
    waiting_.push_back(typed);
    if (waiting_.size() == 1) Ask();
  }

  void Ask() {
    request_.set_keys(waiting_.front());
    request_.set_request_id(context_.NewId('p'));
    owner_.asked_[request_.request_id()] = call_.About();
    context_.outputs.Program(request_);
  }

  void OnAnswer(const std::string& id, const absl::StatusOr<Answer>& answer) {
    if (id != request_.request_id()) return;
    waiting_.pop_front();
    if (!answer.ok()) return HangUp("the config-store did not answer");
    switch (answer->outcome()) {
      case Answer::OPENED:
      case Answer::WRITTEN:
        code_limit_.Cancel();
        call_.Say({Beeps()});
        break;
      case Answer::READ:
        call_.SendKeys(Keyed(answer->value()),
                       [this, sounds = Spelled(answer->value())] { call_.Say(sounds); });
        break;
      case Answer::REFUSED:
        call_.Say({Beeps(2)});
        break;
      default:
        return HangUp(answer->detail());
    }
    if (!waiting_.empty()) Ask();
  }

  void HangUp(const std::string& why) {
    keys_ = nullptr;
    request_.clear_request_id();
    call_.Say({BusyTone()});
    idle_ = context_.clock.After(absl::Seconds(2), [this, why] {
      call_.End({v1::PhoneCall::NOT_ALLOWED, why});
    });
  }

  Programming& owner_;
  Context& context_;
  PhoneCall& call_;
  v1::ProgramBoxRequest request_;
  // The access code has been keyed.
  bool opened_ = false;
  std::string typed_;
  // The first has been asked.
  std::deque<std::string> waiting_;
  Subscription keys_;
  Subscription answers_;
  runtime::Timer code_limit_;
  runtime::Timer idle_;
};

Programming::Programming(Context& context, Exchange& exchange)
    : context_(context),
      keys_(exchange.key.Subscribe([this](PhoneCall* call, char key) { OnKey(*call, key); })),
      journal_(context.programmed.Subscribe(std::bind_front(&Programming::Journal, this))) {}

void Programming::Journal(const std::string& id, const absl::StatusOr<Answer>& answer) {
  v1::Event event = asked_[id];
  asked_.erase(id);
  event.set_reason(answer.ok() ? Answer::Outcome_Name(answer->outcome()) : "FAILED");
  event.set_detail(answer.ok() ? answer->detail() : runtime::MessageOf(answer.status()));
  context_.Record(v1::Event::BOX_PROGRAMMED, std::move(event));
}

void Programming::OnKey(PhoneCall& call, char key) {
  const v1::PhoneCall& record = call.record();
  Stars& stars = stars_[record.line()];
  if (stars.call != record.id() || key != '*') stars = {record.id()};
  if (key != '*' || ++stars.count != kStarsToProgram) return;
  const auto& boxes = context_.config.site().boxes();
  const auto box = std::ranges::find(boxes, record.phone_patch(), &v1::Box::phone_patch);
  if (box != boxes.end() && box->phone_programming() && record.incoming() &&
      record.desk().empty() && record.state() != v1::PhoneCall::PROGRAMMING)
    call.Run(std::make_shared<Script>(*this, call, box->id()));
}

}  // namespace pentone::manager

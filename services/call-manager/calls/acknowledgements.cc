#include "calls/acknowledgements.h"

#include "site/pattern.h"

namespace pentone::manager {

void Acknowledgements::Send(v1::Call& call) {
  const auto pattern = site::Pattern::Parse(call.acknowledgement_pattern().empty()
                                                ? context_.config.calls().send_acknowledgement()
                                                : call.acknowledgement_pattern());
  const std::string& number = call.subscriber().number();
  const bool fits =
      pattern.ok() && site::CanTransmit(context_.channel(call.channel()).settings()) &&
      (pattern->address_digits() == 0 || pattern->address_digits() == std::ssize(number));
  call.set_acknowledgement_due(fits);
  if (!fits) return;
  const Key key{call.channel(), number};
  std::unique_ptr<Transmission>& transmission = waiting_[key];
  if (transmission != nullptr && transmission->priority() >= call.priority()) return;
  transmission = std::make_unique<Transmission>(
      context_, context_.channel(call.channel()),
      Transmission::Request{.sounds = {CodeSound(pattern->Fill(number))},
                            .priority = call.priority(),
                            .acknowledgement = true,
                            .about = About(call)},
      [this, key](Transmission::Outcome) { OnDone(key); });
}

bool Acknowledgements::Cancel(const v1::Call& call) {
  return !waiting_.extract({call.channel(), call.subscriber().number()}).empty();
}

void Acknowledgements::OnDone(const Key& key) {
  waiting_.erase(key);
  for (auto& [call, activity] : book_.open()) {
    if (call.acknowledgement_due() && Key(call.channel(), call.subscriber().number()) == key) {
      call.clear_acknowledgement_due();
      book_.Changed();
    }
  }
}

}  // namespace pentone::manager

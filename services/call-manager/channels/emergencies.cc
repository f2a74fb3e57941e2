#include "channels/emergencies.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

Emergencies::Emergencies(Context& context, CallBook& book, Receivers& receivers)
    : context_(context),
      book_(book),
      receivers_(receivers),
      changes_(book.changed.Subscribe([this] {
        if (!soon_.pending())
          soon_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
      })) {}

void Emergencies::Hear(const v1::ToneEvent& event) {
  const v1::Channel* receiver = context_.config.FindChannel(event.channel());
  for (const auto& [call, activity] : book_.open()) {
    const absl::Duration apart =
        runtime::FromProto(event.end_time()) - runtime::FromProto(call.heard_time());
    if (call.kind() != v1::Call::EMERGENCY || receiver == nullptr ||
        site::HostOf(*receiver) != call.channel() || absl::AbsDuration(apart) > absl::Seconds(1)) {
      continue;
    }
    if (heard_by_[call.id()].insert(event.channel()).second) book_.changed.Emit();
  }
}

void Emergencies::Review() {
  std::erase_if(heard_by_, [&](const auto& entry) { return book_.Find(entry.first) == nullptr; });
  std::set<std::string> channels;
  std::set<std::string> receivers;
  for (const auto& [call, activity] : book_.open()) {
    if (call.kind() != v1::Call::EMERGENCY) continue;
    channels.insert(call.channel());
    const auto known = heard_by_.find(call.id());
    if (known == heard_by_.end()) receivers.insert(call.channel());
    if (known != heard_by_.end()) receivers.insert(known->second.begin(), known->second.end());
  }
  // A stuck carrier would hold up the acknowledgement.
  for (const auto& [call, activity] : book_.open()) {
    if (call.kind() != v1::Call::EMERGENCY || !call.acknowledgement_due()) continue;
    receivers.erase(call.channel());
    for (const v1::Channel* further : context_.config.ReceiversFor(call.channel()))
      receivers.erase(further->id());
  }
  receivers_.LiftMutes(receivers);
  for (const std::string& id : std::exchange(marked_, channels))
    context_.channel(id).SetEmergency(channels.contains(id));
  for (const std::string& id : channels) context_.channel(id).SetEmergency(true);
}

}  // namespace pentone::manager

#include "site/messages.h"

#include <algorithm>

#include "site/findings.h"

namespace pentone::site {

void AddBuiltInMessages(v1::Site& site) {
  const auto add = [&](const char* id, const char* text) {
    if (std::ranges::count(site.messages(), id, &v1::VoiceMessage::id) > 0) return;
    v1::VoiceMessage& message = *site.add_messages();
    message.set_id(id);
    message.set_text(text);
  };
  if (!site.trunks().empty()) {
    add(kEmergencyCallMessage, "An emergency call needs the channel.");
    add(kPriorityCallMessage, "A priority call needs the channel.");
  }
  if (!site.alarm_plans().empty() || !site.polling().empty()) {
    add(kAlarmMessage, "Alarm. A worker may need help.");
    add(kInvitationMessage, "Speak now to the radio. Press hash twice to acknowledge the alarm.");
  }
}

std::vector<MessageUse> MessageUses(const v1::Site& site) {
  std::vector<MessageUse> uses;
  const auto add = [&](const std::string& field, const std::string& message) {
    if (!message.empty()) uses.push_back({field, message});
  };
  for (int i = 0; i < site.phone_patches_size(); ++i) {
    const v1::PhonePatch& patch = site.phone_patches(i);
    const std::string path = Item("phone_patches", i);
    add(path + ".on_air_message", patch.on_air_message());
    for (const auto& [name, answering] :
         {std::pair(".day", &patch.day()), {".night", &patch.night()}}) {
      add(path + name + ".greeting", answering->greeting());
      add(path + name + ".no_answer_message", answering->no_answer_message());
    }
  }
  for (int i = 0; i < site.rules_size(); ++i) {
    for (int j = 0; j < site.rules(i).actions_size(); ++j)
      add(Item(Item("rules", i) + ".actions", j) + ".play", site.rules(i).actions(j).play());
  }
  for (int i = 0; i < site.alarm_plans_size(); ++i) {
    const v1::AlarmPlan& plan = site.alarm_plans(i);
    const std::string path = Item("alarm_plans", i);
    add(path + ".invitation", plan.invitation());
    for (int j = 0; j < plan.labels_size(); ++j)
      add(Item(path + ".labels", j) + ".message", plan.labels(j).message());
  }
  return uses;
}

}  // namespace pentone::site

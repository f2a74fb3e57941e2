#include "site/messages.h"

#include <algorithm>

#include "site/findings.h"
#include "site/targets.h"

namespace pentone::site {

void AddBuiltInMessages(v1::Site& site) {
  const auto add = [&](const std::string& id, const char* text, int signal = 0) {
    if (std::ranges::count(site.messages(), id, &v1::VoiceMessage::id) > 0) return;
    v1::VoiceMessage& message = *site.add_messages();
    message.set_id(id);
    message.set_text(text);
    message.set_signal(static_cast<v1::VoiceMessage::Signal>(signal));
  };
  if (!site.trunks().empty()) {
    add(kEmergencyCallMessage, "An emergency call needs the channel.");
    add(kPriorityCallMessage, "A priority call needs the channel.");
  }
  if (std::ranges::any_of(site.boxes(), &v1::Box::phone_programming)) {
    for (const char symbol : std::string("0123456789ABCDEF"))
      add(std::string("say-") + symbol, std::string(1, symbol).c_str());
    add("say-star", "star");
    add("say-empty", "empty");
  }
  if (!site.alarm_plans().empty() || !site.polling().empty()) {
    add(kAlarmMessage, "Alarm. A worker may need help.");
    add(kInvitationMessage, "Speak now to the radio. Press hash twice to acknowledge the alarm.");
  }
  if (HasLoudspeakers(site) || !site.scenarios().empty() ||
      !site.announcements().inputs().empty()) {
    add(kTestMessage, "This is a test of the loudspeakers. No action is needed.");
    add(kSirenMessage, "", v1::VoiceMessage::SIREN);
    for (int bell = 1; bell <= 4; ++bell)
      add(BellMessage(bell), "", v1::VoiceMessage::BELL_1 + bell - 1);
  }
}

static void AddFireUses(const v1::Site& site, std::vector<MessageUse>& uses) {
  for (int i = 0; i < site.scenarios_size(); ++i) {
    for (int j = 0; j < site.scenarios(i).parts_size(); ++j) {
      const std::string path = Item(Item("scenarios", i) + ".parts", j) + ".steps";
      const auto& steps = site.scenarios(i).parts(j).steps();
      for (int k = 0; k < steps.size(); ++k)
        uses.push_back({Item(path, k) + ".message", steps[k].message()});
    }
  }
  const auto& inputs = site.announcements().inputs();
  for (int i = 0; i < inputs.size(); ++i) {
    if (!inputs[i].message().empty())
      uses.push_back({Item("announcements.inputs", i) + ".message", inputs[i].message()});
  }
}

std::string FallbackMessage(const v1::Site& site) {
  if (!site.announcements().fallback_message().empty())
    return site.announcements().fallback_message();
  std::vector<MessageUse> uses;
  AddFireUses(site, uses);
  for (const v1::VoiceMessage& message : site.messages()) {
    if (std::ranges::count(uses, message.id(), &MessageUse::message) > 0) return message.id();
  }
  return kSirenMessage;
}

std::optional<absl::Duration> LengthOf(const v1::VoiceMessage& message) {
  constexpr int kLettersPerSecond = 15;
  if (message.signal() != v1::VoiceMessage::SIGNAL_UNSPECIFIED) return absl::Seconds(3);
  if (message.text().empty()) return std::nullopt;
  const auto starts_letter = [](char byte) { return (byte & 0xC0) != 0x80; };
  return absl::Seconds(std::ranges::count_if(message.text(), starts_letter)) / kLettersPerSecond;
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
    add(path + ".caller_message", patch.caller_message());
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
  AddFireUses(site, uses);
  add("announcements.fallback_message", site.announcements().fallback_message());
  return uses;
}

}  // namespace pentone::site

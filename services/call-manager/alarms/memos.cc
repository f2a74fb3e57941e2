#include "alarms/memos.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

constexpr absl::Duration kTimeToBeginMemo = absl::Seconds(15);

Memos::Memos(Context& context, RuleTable& rules, const v1::ZoneCalls& saved)
    : context_(context), rules_(rules) {
  for (const v1::Memo& memo : saved.memos()) recordings_[memo.plan()] = memo.recording();
}

void Memos::Configure() {
  std::vector<Rule> rules;
  for (const v1::AlarmPlan& plan : context_.config.site().alarm_plans()) {
    if (!context_.IsMine(plan.channel())) continue;
    const auto add = [&](const std::string& code, auto action) {
      if (code.empty()) return;
      rules.push_back({.pattern = *site::Pattern::Parse(code),  // It has been validated.
                       .accepts = HeardOn(plan.channel()),
                       .action = action,
                       .only_fresh = true,
                       .extent = site::Pattern::Extent::kPrefix});
    };
    add(plan.record_code(), [this, id = plan.id()](const v1::ToneEvent& heard, const std::string&) {
      prompts_[id] = {heard.channel(), runtime::FromProto(heard.end_time())};
      Send(heard.channel(), Beeps());
    });
    add(plan.replay_code(), [this, id = plan.id()](const v1::ToneEvent& heard, const std::string&) {
      Send(heard.channel(), Of(id).empty() ? Beeps(2) : RecordingSound(Of(id)));
    });
  }
  rules_.SetGroup("memos", std::move(rules));
}

void Memos::OnRecording(const v1::Recording& recording) {
  if (recording.direction() != v1::AudioFrame::RECEIVED) return;
  std::erase_if(prompts_, [&](const auto& entry) {
    const auto& [plan, prompt] = entry;
    const absl::Duration after = runtime::FromProto(recording.start_time()) - prompt.time;
    // The transmission that had the code, or the echo of our beep, is no memo.
    if (prompt.channel != recording.channel() || after <= absl::ZeroDuration() ||
        runtime::FromProto(recording.duration()) < absl::Seconds(1))
      return false;
    if (after > kTimeToBeginMemo) return true;
    recordings_[plan] = recording.id();
    v1::Event event;
    event.set_channel(recording.channel());
    event.set_recording(recording.id());
    event.set_detail(plan);
    *event.mutable_duration() = recording.duration();
    context_.Record(v1::Event::MEMO_RECORDED, std::move(event));
    context_.outputs.CallsChanged();
    Send(recording.channel(), Beeps());
    return true;
  });
}

void Memos::Send(const std::string& channel, const Sound& sound) {
  sending_[channel].reset();
  sending_[channel] =
      std::make_unique<Transmission>(context_, context_.channel(channel),
                                     Transmission::Request{{sound}}, [](Transmission::Outcome) {});
}

std::string Memos::Of(const std::string& plan) const {
  const auto found = recordings_.find(plan);
  return found == recordings_.end() ? "" : found->second;
}

void Memos::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [plan, recording] : recordings_) {
    v1::Memo& memo = *snapshot.add_memos();
    memo.set_plan(plan);
    memo.set_recording(recording);
  }
}

}  // namespace pentone::manager

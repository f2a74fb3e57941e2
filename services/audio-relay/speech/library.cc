#include "speech/library.h"

#include <algorithm>

#include "relay.h"
#include "runtime/field_limits.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"
#include "site/messages.h"

namespace pentone::relay {

constexpr absl::Duration kFetchAgainAfter = absl::Seconds(2);
constexpr absl::Duration kSpeakAgainAfter = absl::Seconds(30);

void Library::Configure() {
  if (shelf_ == nullptr) return;
  std::map<std::string, std::string> etags;
  for (const v1::MessageAudio& audio : relay_.config().message_audio())
    etags[audio.id()] = audio.etag();
  std::set<std::string> ids;
  for (const v1::VoiceMessage& message : relay_.config().site().messages()) {
    ids.insert(message.id());
    const bool recorded = etags.contains(message.id());
    const std::string version = recorded ? etags[message.id()] : TextVersion(message);
    Entry& entry = entries_[message.id()];
    entry.message = message;
    if (std::exchange(entry.version, version) == version) continue;
    entry.recorded = recorded;
    entry.step = Step::kLoad;
    entry.retry.Cancel();
    if (recorded || !site::NeedsRecording(message)) continue;
    entry.step = Step::kNone;
    entry.speech = nullptr;
    SetFault(entry, "it has no text and no recording: see `pentone message upload`");
  }
  for (auto& [id, entry] : entries_) {
    if (!ids.contains(id)) SetFault(entry, "");
  }
  const size_t gone =
      std::erase_if(entries_, [&](auto& item) { return !ids.contains(item.first); });
  if (!std::exchange(tidied_, true) || gone > 0) shelf_->KeepOnly(std::move(ids));
  Serve(Step::kLoad);
}

absl::StatusOr<SharedSpeech> Library::Find(const std::string& id, bool now) {
  const auto found = entries_.find(id);
  if (found == entries_.end())
    return absl::NotFoundError("the site has no message " + runtime::Quote(id));
  Entry& entry = found->second;
  entry.asked_for = entry.step != Step::kNone;
  // After a failure, nobody waits for the next try.
  const bool standing_in = entry.step == Step::kFetch && entry.speech && !entry.fault.empty();
  if (entry.step != Step::kNone && !standing_in && !now) return nullptr;
  if (entry.speech != nullptr) return entry.speech;
  return absl::UnavailableError(
      absl::StrCat("message ", id, ": ", entry.fault.empty() ? "it is not ready" : entry.fault));
}

void Library::Serve(Step step) {
  if (busy_[step]) return;
  // Those that have failed come last, so that they starve no other.
  const auto rank = [](const Entry& entry) {
    return std::pair(entry.asked_for, entry.fault.empty());
  };
  const Entry* next = nullptr;
  for (const auto& [id, entry] : entries_) {
    if (entry.step == step && (next == nullptr || rank(entry) > rank(*next))) next = &entry;
  }
  if (next == nullptr) return;
  busy_[step] = true;
  const auto done = [this, step, id = next->message.id(),
                     version = next->version](const absl::StatusOr<SharedSpeech>& speech) {
    busy_[step] = false;
    const auto found = entries_.find(id);
    if (found != entries_.end() && found->second.version == version && found->second.step == step)
      OnPrepared(found->second, step, speech);
    Serve(Step::kLoad);
    Serve(Step::kFetch);
  };
  step == Step::kLoad ? shelf_->Load(next->message, next->recorded, done)
                      : shelf_->Fetch(next->message.id(), done);
}

void Library::OnPrepared(Entry& entry, Step step, const absl::StatusOr<SharedSpeech>& speech) {
  if (speech.ok() || !entry.recorded) entry.speech = speech.value_or(nullptr);
  const bool fetch = step == Step::kLoad && entry.recorded &&
                     (entry.speech == nullptr || entry.speech->version != entry.version);
  entry.step = fetch ? Step::kFetch : Step::kNone;
  if (fetch) return;
  entry.asked_for = false;
  if (speech.ok()) return SetFault(entry, "");
  const std::string cause = runtime::MessageOf(speech.status());
  if (step == Step::kLoad) {
    SetFault(entry, cause);
  } else {
    SetFault(entry, absl::StrCat("its recording cannot be fetched",
                                 entry.speech ? ", so an earlier one or its text plays" : "", ": ",
                                 cause));
  }
  entry.retry = relay_.clock().After(step == Step::kLoad ? kSpeakAgainAfter : kFetchAgainAfter,
                                     [this, &entry, step] { Serve(entry.step = step); });
}

void Library::SetFault(Entry& entry, const std::string& cause) {
  if (std::exchange(entry.fault, cause) == cause) return;
  if (!cause.empty())
    runtime::LogError("a message is missing", {{"id", entry.message.id()}, {"cause", cause}});
  relay_.SetFault("message " + entry.message.id(), cause);
  const auto missing =
      std::ranges::count_if(entries_, [](const auto& item) { return !item.second.fault.empty(); });
  runtime::Gauge("pentone_relay_messages_missing", "The messages that cannot be had.")
      .Set(static_cast<double>(missing));
}

}  // namespace pentone::relay

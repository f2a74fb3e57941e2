#include "messages.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "audio/voice_message.h"
#include "journal.h"
#include "revisions.h"
#include "runtime/field_limits.h"
#include "runtime/frame_clock.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/messages.h"

namespace pentone::store {
namespace {

// Each may hold 60 MB.
constexpr size_t kMaxWaitingUploads = 4;
constexpr int kMaxRecordings = 2000;
constexpr absl::Duration kMaxRecordedTime = absl::Hours(4);

absl::StatusOr<v1::MessageAudio> PrepareUpload(const v1::UploadMessageAudioRequest& request) {
  const auto in_id = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  if (!std::ranges::all_of(request.id(), in_id)) {
    return absl::InvalidArgumentError("id: " + runtime::Quote(request.id()) +
                                      " may have only letters, digits, - and _");
  }
  absl::StatusOr<audio::PreparedMessage> prepared = audio::MessageFromFile(request.file());
  if (!prepared.ok()) return runtime::Within("file", prepared.status());
  v1::MessageAudio recording;
  recording.set_id(request.id());
  recording.set_etag(runtime::RandomId());
  recording.mutable_warnings()->Add(prepared->warnings.begin(), prepared->warnings.end());
  for (std::string& packet : prepared->packets) recording.add_packets(std::move(packet));
  *recording.mutable_duration() = runtime::ToProto(recording.packets_size() * runtime::kFrameTime);
  return recording;
}

absl::Status NoRecording(const std::string& id) {
  return absl::NotFoundError("no recording is stored for the message " + runtime::Quote(id));
}

absl::Status JournalMessage(Transaction& tx, v1::Event::Type type,
                            const v1::MessageAudio& recording, const std::string& user) {
  v1::AppendEventsRequest request;
  v1::Event& event = *request.add_events();
  event.set_id(runtime::RandomId());
  event.set_type(type);
  *event.mutable_time() = runtime::ToProto(absl::Now());
  event.set_user(user);
  event.set_message(recording.id());
  *event.mutable_duration() = recording.duration();
  return AppendEvents(tx, request).status();
}

v1::Site SiteInUse(Transaction& tx) {
  return site::WithDefaults(ReadSite(tx).value_or(StoredSite()).site);
}

// What would have nothing to play without the message's recording; or nothing.
std::string DependsOnRecording(v1::Site site, const std::string& id) {
  const v1::VoiceMessage* message = site::FindById(site.messages(), id);
  if (message == nullptr || !site::NeedsRecording(*message)) return "";
  for (const site::MessageUse& use : site::MessageUses(site)) {
    if (use.message == id) return use.field;
  }
  site.clear_messages();
  site::AddBuiltInMessages(site);
  return site::FindById(site.messages(), id) != nullptr ? "the site" : "";
}

}  // namespace

Uploads::Uploads(runtime::EventLoop& loop) : worker_(loop, 1, kMaxWaitingUploads) {}

void Uploads::Prepare(const v1::UploadMessageAudioRequest& request,
                      const std::function<void(absl::StatusOr<v1::MessageAudio>)>& done) {
  const bool queued = worker_.Submit([request, done](int) {
    return [done, recording = PrepareUpload(request)] { done(recording); };
  });
  if (!queued) done(absl::UnavailableError("other uploads are waiting: try again"));
}

absl::StatusOr<v1::MessageAudio> StoreMessageAudio(Transaction& tx,
                                                   const v1::MessageAudio& prepared,
                                                   const std::string& user) {
  Take(tx, Lock::kSite);
  const pqxx::row others = tx.Row(
      "SELECT count(*), coalesce(sum(frames), 0) FROM message_audio WHERE id <> $1", prepared.id());
  if (others[0].as<int>() >= kMaxRecordings ||
      (others[1].as<int64_t>() + prepared.packets_size()) * runtime::kFrameTime >
          kMaxRecordedTime) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the limit is ", kMaxRecordings, " recordings and ",
                     absl::FormatDuration(kMaxRecordedTime), " in all: delete some"));
  }
  v1::MessageAudio about = prepared;
  about.set_user(user);
  *about.mutable_create_time() = runtime::ToProto(absl::Now());
  v1::MessageAudio packets;
  packets.mutable_packets()->Swap(about.mutable_packets());
  tx.Run(R"sql(
      INSERT INTO message_audio VALUES ($1, $2, $3, $4, $5)
      ON CONFLICT (id) DO UPDATE SET etag = $2, frames = $3, about = $4, packets = $5)sql",
         about.id(), about.etag(), packets.packets_size(), Serialized(about), Serialized(packets));
  if (site::FindById(SiteInUse(tx).messages(), about.id()) == nullptr)
    about.add_warnings("nothing plays it until the site lists this id under `messages`");
  PENTONE_RETURN_IF_ERROR(JournalMessage(tx, v1::Event::MESSAGE_STORED, about, user));
  return about;
}

absl::StatusOr<v1::MessageAudio> GetMessageAudio(Transaction& tx,
                                                 const v1::GetMessageAudioRequest& request) {
  // Two serialised messages, one after the other, read as their union.
  const pqxx::result rows =
      tx.Run("SELECT about || packets FROM message_audio WHERE id = $1", request.id());
  if (rows.empty()) return NoRecording(request.id());
  v1::MessageAudio recording;
  ParseColumn(rows[0][0], recording);
  return recording;
}

absl::StatusOr<v1::ListMessageAudioResponse> ListMessageAudio(Transaction& tx,
                                                              const v1::ListMessageAudioRequest&) {
  v1::ListMessageAudioResponse response;
  for (const pqxx::row& row : tx.Run("SELECT about FROM message_audio ORDER BY id"))
    ParseColumn(row[0], *response.add_message_audio());
  return response;
}

absl::StatusOr<v1::MessageAudio> DeleteMessageAudio(Transaction& tx,
                                                    const v1::DeleteMessageAudioRequest& request,
                                                    const std::string& user) {
  Take(tx, Lock::kSite);
  const pqxx::result rows =
      tx.Run("DELETE FROM message_audio WHERE id = $1 RETURNING about", request.id());
  if (rows.empty()) return NoRecording(request.id());
  if (const std::string use = DependsOnRecording(SiteInUse(tx), request.id()); !use.empty()) {
    return absl::FailedPreconditionError(
        absl::StrCat(use, " plays the message ", request.id(),
                     ", which has no text: give it one, or upload another recording"));
  }
  v1::MessageAudio about;
  ParseColumn(rows[0][0], about);
  PENTONE_RETURN_IF_ERROR(JournalMessage(tx, v1::Event::MESSAGE_DELETED, about, user));
  return about;
}

}  // namespace pentone::store

#include "speech/disk_shelf.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "audio/opus.h"
#include "audio/signals.h"
#include "audio/voice_message.h"
#include "recording/ogg_opus.h"
#include "runtime/files.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"

namespace pentone::relay {
namespace {

constexpr size_t kMaxKeptBytes = 32 << 20;
constexpr size_t kMaxReplayedFrames = size_t{60} * audio::kFramesPerSecond;
constexpr absl::Duration kFetchLimit = absl::Seconds(60);

// No id can lead out of the folder.
std::string KeptName(const std::string& id) { return absl::BytesToHexString(id) + ".pb"; }

absl::StatusOr<SharedSpeech> ToSpeech(std::string version, std::vector<std::string> packets) {
  const auto plays = [](const std::string& packet) { return audio::CheckPacket(packet).ok(); };
  if (packets.empty() || !std::ranges::all_of(packets, plays))
    return absl::DataLossError("its audio is damaged");
  return std::make_shared<const Speech>(Speech{std::move(version), std::move(packets)});
}

absl::StatusOr<SharedSpeech> ToSpeech(const v1::MessageAudio& audio) {
  return ToSpeech(audio.etag(), {audio.packets().begin(), audio.packets().end()});
}

absl::StatusOr<SharedSpeech> ReadKept(const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = runtime::ReadFile(path, kMaxKeptBytes);
  if (!bytes.ok()) return bytes.status();
  v1::MessageAudio kept;
  if (!kept.ParseFromString(*bytes)) kept.Clear();
  return ToSpeech(kept);
}

// A message that cannot be kept still plays, until a restart without the centre.
absl::StatusOr<SharedSpeech> Keep(const std::filesystem::path& path,
                                  const v1::MessageAudio& audio) {
  absl::StatusOr<SharedSpeech> speech = ToSpeech(audio);
  if (!speech.ok()) return speech;
  std::error_code shows_below;
  std::filesystem::create_directories(path.parent_path(), shows_below);
  const absl::Status status = runtime::ReplaceFile(path, audio.SerializeAsString());
  if (!status.ok()) {
    runtime::Counter("pentone_relay_message_save_failures_total",
                     "Failures to keep a message on disk.")
        .Add();
    runtime::LogError("cannot keep a message on disk",
                      {{"id", audio.id()}, {"cause", runtime::MessageOf(status)}});
  }
  return speech;
}

absl::StatusOr<audio::PreparedMessage> Synthesise(const v1::VoiceMessage& message) {
  switch (message.signal()) {
    case v1::VoiceMessage::SIGNAL_UNSPECIFIED:
      return audio::MessageFromText(message.text(), message.voice());
    case v1::VoiceMessage::SIREN:
      return audio::LevelAndEncode(audio::Siren());
    case v1::VoiceMessage::BELL_4:
      return audio::LevelAndEncode(audio::ElectricBell());
    default:
      return audio::LevelAndEncode(audio::Gong(message.signal() - v1::VoiceMessage::SIREN));
  }
}

absl::StatusOr<SharedSpeech> LoadOrSpeak(const std::filesystem::path& path,
                                         const v1::VoiceMessage& message, bool any_version) {
  absl::StatusOr<SharedSpeech> kept = ReadKept(path);
  if (kept.ok() && (any_version || (*kept)->version == TextVersion(message))) return kept;
  const auto spoken = Synthesise(message);
  if (!spoken.ok()) return spoken.status();
  v1::MessageAudio audio;
  audio.set_id(message.id());
  audio.set_etag(TextVersion(message));
  audio.mutable_packets()->Add(spoken->packets.begin(), spoken->packets.end());
  return Keep(path, audio);
}

}  // namespace

DiskShelf::DiskShelf(runtime::Peer& store, Recorder& recorder, std::filesystem::path folder)
    : store_(store),
      recorder_(recorder),
      folder_(std::move(folder)),
      worker_(store.loop(), 1, 100) {}

void DiskShelf::Work(const std::function<absl::StatusOr<SharedSpeech>()>& job, const Done& done) {
  if (worker_.Submit([job, done](int) { return [done, speech = job()] { done(speech); }; })) return;
  store_.loop().Post([done] { done(absl::UnavailableError("the disk is too slow")); });
}

void DiskShelf::Load(const v1::VoiceMessage& message, bool any_version, Done done) {
  Work([=, this] { return LoadOrSpeak(folder_ / KeptName(message.id()), message, any_version); },
       done);
}

void DiskShelf::Fetch(const std::string& id, Done done) {
  v1::GetMessageAudioRequest request;
  request.set_id(id);
  store_.Call<v1::MessageAudio>(
      request, kFetchLimit, [this, id, done](const absl::StatusOr<v1::MessageAudio>& audio) {
        if (!audio.ok()) return done(audio.status());
        Work([=, this] { return Keep(folder_ / KeptName(id), *audio); }, done);
      });
}

void DiskShelf::KeepOnly(std::set<std::string> ids) {
  // If the disk is too slow for this, the files go the next time.
  std::ignore = worker_.Submit([this, ids = std::move(ids)](int) {
    std::set<std::string> names;
    for (const std::string& id : ids) names.insert(KeptName(id));
    std::error_code error;
    for (std::filesystem::directory_iterator file(folder_, error), end; !error && file != end;
         file.increment(error)) {
      if (!names.contains(file->path().filename())) std::filesystem::remove(file->path(), error);
    }
    return nullptr;
  });
}

void DiskShelf::ReadRecording(const std::string& id, Done done) {
  recorder_.Read(id, [id, done](const absl::StatusOr<v1::Recording>& recording) {
    if (!recording.ok()) return done(recording.status());
    done(ToSpeech(id, ReadOggOpus(recording->ogg(), kMaxReplayedFrames)));
  });
}

}  // namespace pentone::relay

#include "message_commands.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "audio/file_writer.h"
#include "audio/opus.h"
#include "audio/voice_message.h"
#include "channel_commands.h"
#include "output.h"
#include "runtime/field_limits.h"
#include "runtime/files.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/validate.h"

namespace pentone::cli {
namespace {

// Other uploads may be ahead of this one.
constexpr absl::Duration kUploadLimit = absl::Minutes(5);

std::string LengthOf(const v1::MessageAudio& recording) {
  return absl::StrFormat("%.1f s", absl::ToDoubleSeconds(runtime::FromProto(recording.duration())));
}

std::vector<std::string> MessageRow(const v1::VoiceMessage& message,
                                    const v1::MessageAudio* recording) {
  if (recording != nullptr) {
    return {message.id(), message.name(), "recording, " + LengthOf(*recording),
            absl::StrCat("by ", recording->user(), ", ", FormatTime(recording->create_time()),
                         Labelled("; ", absl::StrJoin(recording->warnings(), "; ")))};
  }
  if (site::NeedsRecording(message))
    return {message.id(), message.name(), "NOTHING", "upload a recording"};
  if (message.text().empty()) return {message.id(), message.name(), "signal", ""};
  return {message.id(), message.name(), "text, voice " + message.voice(),
          runtime::Shorten(absl::StrReplaceAll(message.text(), {{"\n", " "}}), 80)};
}

absl::StatusOr<std::string> FileToUpload(Connection& connection, const MessageOptions& options) {
  if (!options.recording.empty()) {
    const absl::StatusOr<v1::Recording> recording = GetRecording(connection, options.recording);
    if (!recording.ok()) return recording.status();
    return recording->ogg();
  }
  absl::StatusOr<std::string> file = runtime::ReadFile(
      options.file == "-" ? "/dev/stdin" : options.file, audio::kMaxMessageFileBytes);
  if (!absl::IsInvalidArgument(file.status())) return file;
  return absl::InvalidArgumentError(options.file + ": larger than the limit of 60 MB");
}

}  // namespace

absl::Status ListMessages(Connection& connection, const MessageOptions&) {
  const auto stored = connection.store().Await<v1::GetSiteResponse>(v1::GetSiteRequest());
  if (!stored.ok() && !absl::IsNotFound(stored.status())) return stored.status();
  const v1::Site site = site::WithDefaults(stored.ok() ? stored->site() : v1::Site());
  const auto list =
      connection.store().Await<v1::ListMessageAudioResponse>(v1::ListMessageAudioRequest());
  if (!list.ok()) return list.status();
  Table rows = {{"MESSAGE", "NAME", "PLAYS", "NOTE"}};
  for (const v1::VoiceMessage& message : site.messages()) {
    const v1::MessageAudio* recording = site::FindById(list->message_audio(), message.id());
    rows.push_back(MessageRow(message, recording));
    if (connection.json()) {
      Print(absl::StrCat(R"({"message":)", ToJson(message),
                         recording != nullptr ? R"(,"audio":)" + ToJson(*recording) : "", "}"));
    }
  }
  for (const v1::MessageAudio& recording : list->message_audio()) {
    if (site::FindById(site.messages(), recording.id()) != nullptr) continue;
    rows.push_back({recording.id(), "", "recording, " + LengthOf(recording), "not in the site"});
    if (connection.json()) Print(R"({"audio":)" + ToJson(recording) + "}");
  }
  if (!connection.json()) rows.size() == 1 ? Print("the site has no messages") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status UploadMessage(Connection& connection, const MessageOptions& options) {
  absl::StatusOr<std::string> file = FileToUpload(connection, options);
  if (!file.ok()) return file.status();
  v1::UploadMessageAudioRequest request;
  request.set_id(options.id);
  request.set_file(*std::move(file));
  const auto stored = connection.store().Await<v1::MessageAudio>(request, kUploadLimit);
  if (!stored.ok()) return stored.status();
  for (const std::string& warning : stored->warnings()) Warn(warning);
  Print(connection.json() ? ToJson(*stored)
                          : "stored " + LengthOf(*stored) + " for the message " + options.id);
  return absl::OkStatus();
}

absl::Status GetMessage(Connection& connection, const MessageOptions& options) {
  v1::GetMessageAudioRequest request;
  request.set_id(options.id);
  auto stored = connection.store().Await<v1::MessageAudio>(request, absl::Minutes(1));
  if (!stored.ok()) return stored.status();
  auto decoder = audio::FrameDecoder::Create(audio::kWidebandRate);
  if (!decoder.ok()) return decoder.status();
  std::vector<float> samples;
  for (const std::string& packet : stored->packets()) {
    const auto frame = decoder->Decode(packet);
    if (!frame.ok()) return frame.status();
    samples.insert(samples.end(), frame->begin(), frame->end());
  }
  PENTONE_RETURN_IF_ERROR(audio::SaveMono(options.file, samples, audio::kWidebandRate));
  stored->clear_packets();
  if (options.file != "-") Print(connection.json() ? ToJson(*stored) : "wrote " + options.file);
  return absl::OkStatus();
}

absl::Status DeleteMessage(Connection& connection, const MessageOptions& options) {
  v1::DeleteMessageAudioRequest request;
  request.set_id(options.id);
  const auto deleted = connection.store().Await<v1::MessageAudio>(request);
  if (!deleted.ok()) return deleted.status();
  Print(connection.json() ? ToJson(*deleted)
                          : "deleted the recording of the message " + options.id);
  return absl::OkStatus();
}

void WarnOfMessages(Connection& connection, const v1::Site& site) {
  if (site.scenarios().empty() && std::ranges::none_of(site.messages(), site::NeedsRecording))
    return;
  const auto list =
      connection.store().Await<v1::ListMessageAudioResponse>(v1::ListMessageAudioRequest());
  if (!list.ok())
    return Warn("the messages could not be checked: " + runtime::MessageOf(list.status()));
  for (const v1::VoiceMessage& message : site.messages()) {
    if (!site::NeedsRecording(message) ||
        site::FindById(list->message_audio(), message.id()) != nullptr)
      continue;
    Warn(absl::StrCat("the message ", message.id(), " has no text and no recording, and is a ",
                      "fault until `pentone message upload ", message.id(), " FILE`"));
  }
  site::MessageLengths lengths;
  for (const v1::MessageAudio& audio : list->message_audio())
    lengths[audio.id()] = runtime::FromProto(audio.duration());
  const std::vector<runtime::Problem> told = site::Warnings(site);
  for (const auto& [field, message] : site::Warnings(site, lengths)) {
    if (std::ranges::count(told, field, &runtime::Problem::field) == 0)
      Warn(absl::StrCat(field, ": ", message));
  }
}

}  // namespace pentone::cli

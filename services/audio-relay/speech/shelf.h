#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pentone/v1/message.pb.h"

namespace pentone::relay {

// Speech that is ready to send.
struct Speech {
  // What it was made from: a recording's etag, or TextVersion().
  std::string version;
  std::vector<std::string> packets;
};
using SharedSpeech = std::shared_ptr<const Speech>;

inline std::string TextVersion(const v1::VoiceMessage& message) {
  if (message.signal() != v1::VoiceMessage::SIGNAL_UNSPECIFIED)
    return v1::VoiceMessage::Signal_Name(message.signal());
  return message.voice() + ": " + message.text();
}

// The slow ways to speech: the disk, the synthesiser and the config-store. Each `done` runs once,
// on the loop, and has at least one packet if it succeeds.
class Shelf {
 public:
  using Done = std::function<void(absl::StatusOr<SharedSpeech>)>;

  virtual ~Shelf() = default;
  // The message without the centre: what was kept, or else its text spoken. Unless `any_version`,
  // what was kept counts only if it is that text.
  virtual void Load(const v1::VoiceMessage& message, bool any_version, Done done) = 0;
  // The message's recording from the config-store, which is then kept.
  virtual void Fetch(const std::string& id, Done done) = 0;
  // Forgets the messages that are not among these.
  virtual void KeepOnly(std::set<std::string> ids) = 0;
  // The first minute of a recorded transmission.
  virtual void ReadRecording(const std::string& id, Done done) = 0;
};

}  // namespace pentone::relay

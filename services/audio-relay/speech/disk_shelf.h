#pragma once

#include <filesystem>

#include "recording/recorder.h"
#include "runtime/peer.h"
#include "runtime/workers.h"
#include "speech/shelf.h"

namespace pentone::relay {

// The real shelf, with a file for each message in `folder`. The disk and the synthesiser are used
// on a thread of their own.
class DiskShelf final : public Shelf {
 public:
  DiskShelf(runtime::Peer& store, Recorder& recorder, std::filesystem::path folder);

  void Load(const v1::VoiceMessage& message, bool any_version, Done done) override;
  void Fetch(const std::string& id, Done done) override;
  void KeepOnly(std::set<std::string> ids) override;
  void ReadRecording(const std::string& id, Done done) override;

 private:
  void Work(const std::function<absl::StatusOr<SharedSpeech>()>& job, const Done& done);

  runtime::Peer& store_;
  Recorder& recorder_;
  const std::filesystem::path folder_;
  runtime::Workers worker_;
};

}  // namespace pentone::relay

#pragma once

// The recordings of voice messages. They are no part of a revision.

#include <functional>
#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

// Decodes and levels uploads on a thread of their own, so that neither the event loop nor a
// transaction waits for that.
class Uploads {
 public:
  explicit Uploads(runtime::EventLoop& loop);

  // `done` gets what to pass to StoreMessageAudio(), on the loop.
  void Prepare(const v1::UploadMessageAudioRequest& request,
               const std::function<void(absl::StatusOr<v1::MessageAudio>)>& done);

 private:
  runtime::Workers worker_;
};

absl::StatusOr<v1::MessageAudio> StoreMessageAudio(Transaction& tx,
                                                   const v1::MessageAudio& prepared,
                                                   const std::string& user);
absl::StatusOr<v1::MessageAudio> GetMessageAudio(Transaction& tx,
                                                 const v1::GetMessageAudioRequest& request);
absl::StatusOr<v1::ListMessageAudioResponse> ListMessageAudio(
    Transaction& tx, const v1::ListMessageAudioRequest& request);
absl::StatusOr<v1::MessageAudio> DeleteMessageAudio(Transaction& tx,
                                                    const v1::DeleteMessageAudioRequest& request,
                                                    const std::string& user);

}  // namespace pentone::store

#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "announcements/playlist.h"
#include "core/transmission.h"

namespace pentone::manager {

// Plays a playlist on a radio channel, which it leaves free between messages.
class RadioAnnouncer {
 public:
  // `changed` says that the playlist may have changed.
  RadioAnnouncer(Context& context, const std::string& channel, Playlist& playlist,
                 std::function<void()> changed)
      : context_(context),
        channel_(context.channel(channel)),
        playlist_(playlist),
        changed_(std::move(changed)) {}

  void Review();

 private:
  void OnEnded(const std::string& message, Transmission::Outcome outcome);

  Context& context_;
  Channel& channel_;
  Playlist& playlist_;
  std::function<void()> changed_;
  std::optional<Offer> offer_;
  std::unique_ptr<Transmission> transmission_;
  runtime::Timer pause_;
};

}  // namespace pentone::manager

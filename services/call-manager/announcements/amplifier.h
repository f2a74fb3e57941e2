#pragma once

#include <functional>
#include <list>
#include <optional>
#include <string>

#include "announcements/playlist.h"
#include "core/playout.h"

namespace pentone::manager {

// Plays the playlists of loudspeaker lines that can carry only one sound at a time between them:
// a single line, joined lines, or those that share an amplifier. Lines that need the same message
// get it together, and otherwise they take turns.
class Amplifier {
 public:
  // `changed` says that a playlist, or what has a line, may have changed.
  Amplifier(Context& context, std::function<void()> changed)
      : context_(context), changed_(std::move(changed)) {}

  // The playlist must outlive this.
  void AddLine(const std::string& channel, Playlist& playlist);
  void ReviewSoon();

 private:
  struct Line {
    Line(Channel& channel, Playlist& playlist) : channel(channel), playlist(playlist) {}

    Channel& channel;
    Playlist& playlist;
    Subscription status;
    // What the last message was for.
    std::optional<Offer> offer;
    int rank = 0;
    Claim claim;
    // It stops before the claim goes, and another can begin.
    std::optional<Playout> playout;
  };

  void Review();
  // The highest rank of a live voice on any of the lines.
  int TalkerRank() const;
  void SetClaim(Line& line, int rank);
  bool IsReady(const Line& line, int talker_rank) const;
  void StartTurn(int talker_rank);
  void Play(Line& line, const std::string& message);
  void OnEnded(Line& line, const std::string& message, absl::Duration length, bool whole);

  Context& context_;
  std::function<void()> changed_;
  runtime::Timer review_;
  runtime::Timer pause_;
  runtime::Timer delay_;
  // Those that have waited longest for a turn first.
  std::list<Line> lines_;
};

// The event of a message that was played for the offer.
v1::Event AboutOffer(const Offer& offer);

}  // namespace pentone::manager

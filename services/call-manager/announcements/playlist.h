#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/context.h"
#include "pentone/v1/announcement.pb.h"

namespace pentone::manager {

// An announcement, as one line would play it.
struct Offer {
  std::string announcement;
  v1::LineUse use = v1::LINE_USE_UNSPECIFIED;
  int priority = 1;
  absl::Time start;
  // One of these two.
  std::string message;
  std::shared_ptr<const v1::Scenario::Part> part;
  int speed = 1;

  // Empty during a scenario's delay.
  std::string MessageAt(absl::Time now) const;
  absl::Time audible_from() const;
  bool once() const { return use == v1::LINE_USE_BELL || use == v1::LINE_USE_TEST; }
  bool fire() const { return use != v1::LINE_USE_CIVIL_DEFENCE && !once(); }
  // Of two scenarios the later counts, as it is somebody's change of mind.
  bool Outranks(const Offer& other) const;
  bool Is(const Offer& other) const {
    return announcement == other.announcement && start == other.start;
  }
};

// What one line has been asked to play, and whose turn it is.
class Playlist {
 public:
  explicit Playlist(Context& context) : context_(context) {}

  void Set(std::vector<Offer> offers);

  // The highest, and of equals the one that has waited longest; or null.
  const Offer* Best() const;
  // Whether a message of this offer may go on: it still stands, and none outranks it.
  bool Allows(const Offer& offer) const;
  // The message to play now: Best()'s, the siren, or what stands in. Empty for silence.
  std::string Next() const;
  // For desks: the message of Best() that was last begun, or else its next.
  std::string Shown() const;
  // Some offer of this announcement has yet to be played.
  bool Awaits(const std::string& announcement) const;

  void Begun();
  // How the Next() that was begun for `offer` ended.
  void Played(const Offer& offer, const std::string& message);
  // Returns whether there is something else to try at once.
  bool Failed(const Offer& offer);

 private:
  struct Entry {
    Offer offer;
    // When it was last played, counted in messages. 0 is never.
    uint64_t turn = 0;

    bool done() const { return offer.once() && turn > 0; }
  };

  void EndTurn(const Offer& offer);

  Context& context_;
  std::vector<Entry> entries_;
  uint64_t turns_ = 0;
  // The announcement that was last begun, and its message then.
  std::pair<std::string, std::string> begun_;
  // The announcement after whose message the siren is due.
  std::string siren_after_;
  // The announcement whose message has just failed, and how many things have in a row.
  std::string failing_;
  int failures_ = 0;
};

}  // namespace pentone::manager

#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "announcements/alarm_inputs.h"
#include "announcements/amplifier.h"
#include "announcements/fault_contacts.h"
#include "announcements/radio_announcer.h"

namespace pentone::manager {

// A zone's loudspeaker lines and announcements, as one feature: gives each line what the board has
// for it, and sets the outputs that follow.
class Announcements {
 public:
  Announcements(Context& context, Points& points, Faults& faults, const v1::ZoneCalls& saved);

  void Configure();
  void AddTo(v1::ZoneCalls& snapshot) const;

  Board& board() { return board_; }

 private:
  void BuildAmplifiers();
  void SetRoutes();
  std::map<std::string, std::vector<Offer>> Offers() const;
  void Distribute();
  void ReviewSoon();
  void FinishWhatIsPlayed();
  void SetOutputs();
  std::vector<v1::LoudspeakerState> States() const;

  Context& context_;
  Points& points_;
  Board board_;
  AlarmInputs inputs_;
  FaultContacts fault_contacts_;
  runtime::Timer review_;
  // By channel. Once made they stay, as the players keep references.
  std::map<std::string, Playlist> playlists_;
  std::map<std::string, RadioAnnouncer> radios_;
  // By their lines.
  std::map<std::vector<std::string>, Amplifier> amplifiers_;
  // The bells and tests that this zone's lines have been given.
  std::set<std::string> playing_once_;
  std::vector<v1::LoudspeakerState> states_;
  Subscription board_changes_;
};

}  // namespace pentone::manager

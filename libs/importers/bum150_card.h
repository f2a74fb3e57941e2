#pragma once

// The sound files on a BUM-150's memory card.

#include <initializer_list>
#include <map>
#include <set>
#include <string>

#include "importers/format.h"

namespace pentone::importers {

class Bum150Card {
 public:
  explicit Bum150Card(const Options& options);

  bool HasMessages() const;
  // The card is at hand, and has no siren.
  bool LacksSiren() const;

  // Lists in `site` the messages with these numbers, 1 to 8, and what else the card has. Reports
  // the command that uploads each sound, or that its file is missing.
  void AddMessages(const std::set<int>& numbers, v1::Site& site, Report& report) const;

 private:
  // The first of these that is on the card, or nothing.
  std::string FirstOf(std::initializer_list<std::string> names) const;
  void ListMessage(const std::string& id, const std::string& name, v1::Site& site,
                   Report& report) const;
  void Upload(const std::string& id, const std::string& wanted, const std::string& found,
              Report& report) const;

  const bool at_hand_;
  const std::string prefix_;
  // By name, in capitals.
  std::map<std::string, std::string> paths_;
};

}  // namespace pentone::importers

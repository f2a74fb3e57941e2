#pragma once

#include <map>
#include <string>

#include "core/points.h"

namespace pentone::manager {

// What has been switched on the zone's telephone patches: night, and hunting.
class Modes {
 public:
  Modes(Context& context, Points& points, const v1::ZoneCalls& saved);

  void Configure();

  // Those of the site that are in this zone.
  std::vector<const v1::PhonePatch*> Patches() const;
  // The one that has the line, or null.
  const v1::PhonePatch* PatchOf(const std::string& line) const;
  const v1::PhonePatchState& Of(const std::string& patch);
  // What a caller meets now.
  v1::Answering AnsweringOf(const v1::PhonePatch& patch);

  // `about` says who switched it.
  void SetNight(const std::string& patch, bool night, const v1::Event& about);
  void SwapHunt(const v1::PhonePatch& patch, const v1::Event& about);
  void SetLastRadio(const std::string& patch, const std::string& radio);

  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  void Journal(const std::string& patch, const char* reason, v1::Event about);

  Context& context_;
  std::map<std::string, v1::PhonePatchState> states_;
  Subscription night_points_;
};

}  // namespace pentone::manager

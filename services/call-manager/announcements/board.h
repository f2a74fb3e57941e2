#pragma once

#include <map>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "core/context.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// The whole site's announcements. Every zone has a copy and any may change it; of two versions of
// one announcement the later counts. So a zone carries on, and can be stopped, on its own.
class Board {
 public:
  Board(Context& context, const v1::ZoneCalls& saved);

  void Merge(const v1::ZoneCalls& other);
  // Moves on those whose time has come. To be called when the site has changed too.
  void Review();

  absl::StatusOr<v1::Announcement> Handle(const v1::StartAnnouncementRequest& request);
  absl::StatusOr<v1::Announcement> Handle(const v1::StopAnnouncementRequest& request);

  // Puts `announcement`, which has its id and what it plays, into this state. It plays after
  // `delay`.
  const v1::Announcement& Begin(v1::Announcement announcement, v1::Announcement::State state,
                                absl::Duration delay, const v1::Event& about = {});
  void End(const std::string& id, const char* reason, const v1::Event& about = {});
  // This zone has played the bell or the test.
  void Finish(const std::string& id);

  // Ended ones too; or null.
  const v1::Announcement* Find(const std::string& id) const;
  // Those that this zone's lines should play now.
  std::vector<const v1::Announcement*> Playing() const;
  void AddTo(v1::ZoneCalls& snapshot) const;

  // It comes from Review().
  Signal<> changed;

 private:
  bool IsOverdue(const v1::Announcement& announcement) const;
  // Only one zone moves an announcement on and journals that. The others go by the clock.
  void MoveOn(v1::Announcement& announcement);
  void Touch(v1::Announcement& announcement);
  void Changed();
  void Journal(v1::Event::Type type, const v1::Announcement& announcement, v1::Event event);

  Context& context_;
  std::map<std::string, v1::Announcement> all_;
  runtime::Timer next_;
};

// The zones that have lines of an announcement with this scenario, or else these targets.
std::set<std::string> ZonesPlaying(const site::Config& config, const std::string& scenario,
                                   const google::protobuf::RepeatedPtrField<std::string>& targets);

// Whether `a` is a later version than `b`.
bool IsLater(const v1::Announcement& a, const v1::Announcement& b);

}  // namespace pentone::manager

#include "announcements/board.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "calls/call_facts.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/messages.h"
#include "site/targets.h"

namespace pentone::manager {
namespace {

using runtime::FromProto;

constexpr int kMaxAnnouncements = 1000;
// A bell that something held up for longer would only puzzle.
constexpr absl::Duration kTimeToPlayOnce = absl::Minutes(10);
// A zone that has been away for longer may bring an ended one back.
constexpr absl::Duration kEndedKeptFor = absl::Hours(30 * 24);
constexpr size_t kLongestAnnouncementId = 120;

bool PlaysOnce(const v1::Announcement& announcement) {
  return announcement.kind() == v1::Announcement::BELL ||
         announcement.kind() == v1::Announcement::TEST;
}

bool IsRunning(const v1::Announcement& announcement) {
  return announcement.state() != v1::Announcement::ENDED;
}

// FNV-1a, as every zone and every release must make the same id.
std::string Digest(const std::string& text) {
  uint64_t hash = 14695981039346656037U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 1099511628211U;
  return absl::StrCat(absl::Hex(hash));
}

absl::StatusOr<v1::Announcement> DraftScenario(const v1::Site& site,
                                               const v1::StartAnnouncementRequest& request) {
  if (!request.message().empty() || !request.targets().empty())
    return absl::InvalidArgumentError("a scenario has its own messages and targets");
  if (site::FindById(site.scenarios(), request.scenario()) == nullptr)
    return absl::NotFoundError("the site has no scenario " + runtime::Quote(request.scenario()));
  v1::Announcement draft;
  draft.set_id((request.rehearsal() > 0 ? "rehearsal." : "scenario.") + request.scenario());
  draft.set_scenario(request.scenario());
  draft.set_rehearsal(request.rehearsal());
  return draft;
}

absl::StatusOr<v1::Announcement> DraftMessage(const v1::Site& site,
                                              const v1::StartAnnouncementRequest& request) {
  if (!request.scenario().empty() || request.rehearsal() > 0)
    return absl::InvalidArgumentError("`scenario` and `rehearsal` are for the kind SCENARIO");
  v1::Announcement draft;
  draft.set_message(request.message());
  if (request.message().empty() && request.kind() == v1::Announcement::BELL)
    draft.set_message(site::BellMessage(1));
  if (request.message().empty() && request.kind() == v1::Announcement::TEST)
    draft.set_message(site::kTestMessage);
  if (draft.message().empty()) return absl::InvalidArgumentError("message: is required");
  if (site::FindById(site.messages(), draft.message()) == nullptr)
    return absl::NotFoundError("the site has no message " + runtime::Quote(draft.message()));
  if (request.targets().empty()) return absl::InvalidArgumentError("targets: is required");
  const site::Targets targets(site);
  for (const std::string& target : request.targets())
    PENTONE_RETURN_IF_ERROR(targets.Check(target));
  const std::set<std::string> sorted(request.targets().begin(), request.targets().end());
  draft.mutable_targets()->Add(sorted.begin(), sorted.end());
  const std::string where = absl::StrJoin(sorted, "+");
  draft.set_id(runtime::ShortName(request.kind()) + "." +
               (where.size() > kLongestAnnouncementId ? Digest(where) : where));
  draft.set_priority(1);
  return draft;
}

}  // namespace

std::set<std::string> ZonesPlaying(const site::Config& config, const std::string& scenario,
                                   const ChannelIds& ids) {
  const site::Targets targets(config.site());
  std::set<std::string> zones;
  const auto add = [&](const auto& lines) {
    for (const auto& [line, how] : lines) zones.insert(config.FindChannel(line)->zone());
  };
  add(targets.Lines(ids));
  if (const v1::Scenario* found = site::FindById(config.site().scenarios(), scenario))
    add(targets.Parts(*found));
  return zones;
}

bool IsLater(const v1::Announcement& a, const v1::Announcement& b) {
  const auto version = [](const v1::Announcement& each) {
    return std::pair(FromProto(each.update_time()), each.state());
  };
  return version(a) > version(b);
}

Board::Board(Context& context, const v1::ZoneCalls& saved) : context_(context) { Merge(saved); }

void Board::Merge(const v1::ZoneCalls& other) {
  for (const v1::Announcement& theirs : other.announcements()) {
    const auto [known, added] = all_.emplace(theirs.id(), theirs);
    v1::Announcement& mine = known->second;
    ChannelIds finished = mine.finished_zones();
    const bool same_run = site::Same(mine.start_time(), theirs.start_time());
    const bool later = IsLater(theirs, mine);
    if (later) mine = theirs;
    const bool more = same_run && AddChannels(finished, theirs.finished_zones());
    if (same_run) *mine.mutable_finished_zones() = std::move(finished);
    if (later || more || (added && IsRunning(theirs))) Changed();
  }
}

absl::StatusOr<v1::Announcement> Board::Handle(const v1::StartAnnouncementRequest& request) {
  const v1::Site& site = context_.config.site();
  const bool scenario = request.kind() == v1::Announcement::SCENARIO;
  absl::StatusOr<v1::Announcement> draft =
      scenario ? DraftScenario(site, request) : DraftMessage(site, request);
  if (!draft.ok()) return draft;
  draft->set_kind(request.kind());
  draft->set_user(request.forwarding().user());
  const v1::Announcement* old = Find(draft->id());
  const bool replaces = old != nullptr && IsRunning(*old);
  if (replaces && !PlaysOnce(*old) && old->message() == draft->message() &&
      old->rehearsal() == draft->rehearsal())
    return *old;
  const auto running =
      std::ranges::count_if(all_, [](const auto& entry) { return IsRunning(entry.second); });
  if (!replaces && !scenario && running >= kMaxAnnouncements)
    return absl::ResourceExhaustedError("1,000 announcements are running already");
  const absl::Duration warning = request.kind() == v1::Announcement::TEST
                                     ? FromProto(site.announcements().test_warning())
                                     : absl::ZeroDuration();
  return Begin(*std::move(draft), v1::Announcement::WARNING, warning, ActOf(request));
}

absl::StatusOr<v1::Announcement> Board::Handle(const v1::StopAnnouncementRequest& request) {
  const v1::Announcement* found = Find(request.id());
  if (found == nullptr)
    return absl::NotFoundError("there is no announcement " + runtime::Quote(request.id()));
  if (IsRunning(*found)) End(request.id(), "STOPPED", ActOf(request));
  return *found;
}

const v1::Announcement& Board::Begin(v1::Announcement draft, v1::Announcement::State state,
                                     absl::Duration delay, const v1::Event& about) {
  v1::Announcement& announcement = all_[draft.id()];
  *draft.mutable_update_time() = announcement.update_time();
  announcement = std::move(draft);
  announcement.set_state(delay > absl::ZeroDuration() ? state : v1::Announcement::PLAYING);
  *announcement.mutable_start_time() = runtime::ToProto(context_.clock.Now() + delay);
  Touch(announcement);
  v1::Event event = about;
  if (delay > absl::ZeroDuration()) *event.mutable_duration() = runtime::ToProto(delay);
  Journal(announcement.state() == v1::Announcement::PLAYING ? v1::Event::ANNOUNCEMENT_STARTED
          : state == v1::Announcement::WARNING              ? v1::Event::ANNOUNCEMENT_WARNING
                                                            : v1::Event::ANNOUNCEMENT_DEFERRED,
          announcement, std::move(event));
  return announcement;
}

void Board::End(const std::string& id, const char* reason, const v1::Event& about) {
  v1::Announcement& announcement = all_.at(id);
  // The time at which a deferral would have run out says until when a closing needs no warning.
  if (announcement.state() == v1::Announcement::WARNING)
    *announcement.mutable_start_time() = context_.Now();
  announcement.set_state(v1::Announcement::ENDED);
  Touch(announcement);
  v1::Event event = about;
  event.set_reason(reason);
  Journal(v1::Event::ANNOUNCEMENT_ENDED, announcement, std::move(event));
  announcement.clear_targets();
}

void Board::Finish(const std::string& id) {
  all_.at(id).add_finished_zones(context_.zone);
  Changed();
}

// It is later than what it replaces, whatever the zones' clocks say.
void Board::Touch(v1::Announcement& announcement) {
  *announcement.mutable_update_time() = runtime::ToProto(std::max(
      context_.clock.Now(), FromProto(announcement.update_time()) + absl::Milliseconds(1)));
  Changed();
}

void Board::Changed() {
  context_.outputs.CallsChanged();
  next_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
}

bool Board::IsOverdue(const v1::Announcement& announcement) const {
  return PlaysOnce(announcement) &&
         context_.clock.Now() >= FromProto(announcement.start_time()) + kTimeToPlayOnce;
}

void Board::MoveOn(v1::Announcement& announcement) {
  const std::set<std::string> zones =
      ZonesPlaying(context_.config, announcement.scenario(), announcement.targets());
  const v1::Point* input = context_.config.FindPoint(announcement.input());
  if (zones.empty()) return End(announcement.id(), "REMOVED");
  if (context_.zone != (input != nullptr ? input->zone() : *zones.begin())) return;
  if (announcement.state() != v1::Announcement::PLAYING &&
      FromProto(announcement.start_time()) <= context_.clock.Now()) {
    announcement.set_state(v1::Announcement::PLAYING);
    // Only just later, so that it does not undo a cancelling that is on its way here.
    *announcement.mutable_update_time() =
        runtime::ToProto(FromProto(announcement.update_time()) + absl::Microseconds(1));
    context_.outputs.CallsChanged();
    Journal(v1::Event::ANNOUNCEMENT_STARTED, announcement, {});
  }
  const auto finished = [&](const std::string& zone) {
    return std::ranges::count(announcement.finished_zones(), zone) > 0;
  };
  if (std::ranges::all_of(zones, finished)) return End(announcement.id(), "PLAYED");
  if (IsOverdue(announcement)) End(announcement.id(), "EXPIRED");
}

void Board::Review() {
  const absl::Time now = context_.clock.Now();
  std::erase_if(all_, [&](const auto& entry) {
    return !IsRunning(entry.second) && now - FromProto(entry.second.update_time()) > kEndedKeptFor;
  });
  absl::Time due = absl::InfiniteFuture();
  for (auto& [id, announcement] : all_) {
    if (IsRunning(announcement)) MoveOn(announcement);
    const absl::Time start = FromProto(announcement.start_time());
    const absl::Time next =
        start <= now && PlaysOnce(announcement) ? start + kTimeToPlayOnce : start;
    if (IsRunning(announcement) && next > now) due = std::min(due, next);
  }
  // The time of day may be set meanwhile.
  if (!next_.pending() && due != absl::InfiniteFuture())
    next_ = context_.clock.After(std::min(due - now, absl::Seconds(5)), [this] { Review(); });
  changed.Emit();
}

const v1::Announcement* Board::Find(const std::string& id) const {
  const auto found = all_.find(id);
  return found == all_.end() ? nullptr : &found->second;
}

std::vector<const v1::Announcement*> Board::Playing() const {
  std::vector<const v1::Announcement*> playing;
  for (const auto& [id, each] : all_) {
    const bool begun = each.state() == v1::Announcement::PLAYING ||
                       FromProto(each.start_time()) <= context_.clock.Now();
    if (IsRunning(each) && begun && !IsOverdue(each) &&
        std::ranges::count(each.finished_zones(), context_.zone) == 0)
      playing.push_back(&each);
  }
  return playing;
}

void Board::Journal(v1::Event::Type type, const v1::Announcement& announcement, v1::Event event) {
  event.set_announcement(announcement.id());
  event.set_scenario(announcement.scenario());
  event.set_message(announcement.message());
  event.set_point(announcement.input());
  event.set_detail(runtime::Shorten(absl::StrJoin(announcement.targets(), ", "), 1000));
  if (event.reason().empty())
    event.set_reason(announcement.rehearsal() > 0
                         ? "REHEARSAL"
                         : v1::Announcement::Kind_Name(announcement.kind()));
  context_.Record(type, std::move(event));
}

void Board::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [id, announcement] : all_) *snapshot.add_announcements() = announcement;
}

}  // namespace pentone::manager

#include "links/protocol/seal.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"

namespace pentone::links {

// No medium doubles a frame, or lets another overtake it, by more.
constexpr absl::Duration kLongestEcho = absl::Seconds(2);

Seal::Seal(const runtime::Clock& clock, std::string zone, uint64_t run, const Marks& marks,
           std::function<void(const Intrusion&)> intruder)
    : clock_(clock), zone_(std::move(zone)), run_(run), intruder_(std::move(intruder)) {
  for (const v1::LinkMark& mark : marks) latest_[mark.zone()].place = {mark.run(), mark.count()};
}

std::string Seal::Close(v1::LinkFrame& frame) {
  count_ = std::max<uint64_t>(count_ + 1, absl::ToInt64Microseconds(clock_.Elapsed()));
  v1::LinkMark& mark = *frame.mutable_mark();
  mark.set_zone(zone_);
  mark.set_run(run_);
  mark.set_count(count_);
  frame.set_time(absl::ToUnixSeconds(clock_.Now()));
  const std::string body = frame.SerializeAsString();
  return Mac(keys_.front(), body) + body;
}

std::optional<v1::LinkFrame> Seal::Open(const std::string& bytes, absl::Duration max_clock_error) {
  if (keys_.empty()) return std::nullopt;
  v1::LinkFrame frame;
  if (bytes.size() > kMaxFrameBytes || !IsSealed(keys_, bytes) ||
      !frame.ParseFromArray(&bytes[kMacBytes], static_cast<int>(bytes.size() - kMacBytes)))
    return Refuse("FORGED", "a frame is signed with none of this zone's keys");
  const v1::LinkMark& mark = frame.mark();
  const auto about = [&] {
    return absl::StrCat("a ", runtime::ShortName(frame.type()), " frame of zone ",
                        runtime::Shorten(mark.zone(), 64));
  };
  if (mark.zone() == zone_) return Refuse("REPLAYED", about() + " came back to it");

  const std::pair place(mark.run(), mark.count());
  if (const auto known = latest_.find(mark.zone());
      known != latest_.end() && place <= known->second.place) {
    const auto& [last, heard] = known->second;
    const bool echo =
        mark.run() == last.first &&
        clock_.Elapsed() - heard + absl::Microseconds(last.second - mark.count()) < kLongestEcho;
    return echo ? std::nullopt : Refuse("REPLAYED", about() + " is older than its latest");
  }
  const absl::Duration error =
      absl::AbsDuration(clock_.Now() - absl::FromUnixSeconds(frame.time()));
  if (error > max_clock_error) {
    return Refuse("STALE", absl::StrCat(about(), " is ", absl::ToInt64Seconds(error),
                                        " s off this zone's clock: check both clocks"));
  }
  latest_[mark.zone()] = {place, clock_.Elapsed()};
  return frame;
}

std::nullopt_t Seal::Refuse(const char* reason, std::string detail) const {
  intruder_({reason, std::move(detail)});
  return std::nullopt;
}

void Seal::AddMarks(Marks& marks) const {
  for (const auto& [zone, latest] : latest_) {
    v1::LinkMark& mark = *marks.Add();
    mark.set_zone(zone);
    mark.set_run(latest.place.first);
    mark.set_count(latest.place.second);
  }
}

}  // namespace pentone::links

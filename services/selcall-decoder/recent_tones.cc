#include "recent_tones.h"

#include <algorithm>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::decoder {

constexpr absl::Duration kKeptFor = absl::Minutes(5);
constexpr size_t kMostKept = 10'000;
// Two decoders put the end of one burst this far apart at most.
constexpr absl::Duration kDecoderSpread = absl::Milliseconds(50);

class RecentTones::Reader final : public Stream {
 public:
  explicit Reader(RecentTones& tones) : tones_(tones) { tones_.readers_.insert(this); }
  ~Reader() override { tones_.readers_.erase(this); }

  void OnMessage(const v1::WatchTonesRequest& request) override {
    if (!request.zone().empty() && request.zone() != tones_.zone_) {
      return Finish(absl::FailedPreconditionError("this selcall-decoder serves zone " +
                                                  tones_.zone_ + ", not " +
                                                  runtime::Quote(request.zone())));
    }
    tones_.Expire();
    Seek(request.cursor());
    Wake();
  }

  void OnWritable() override {
    if (!next_) return;
    if (*next_ < tones_.first_) {
      return Finish(
          absl::ResourceExhaustedError("the reader fell behind the events that are kept"));
    }
    const uint64_t end = tones_.first_ + tones_.kept_.size();
    if (*next_ == end && told_listening_ == tones_.listening_) return;
    v1::WatchTonesResponse& response = Outgoing();
    for (; *next_ < end; ++*next_) {
      const v1::ToneEvent& event = *response.add_events() =
          tones_.kept_[*next_ - tones_.first_].event;
      covered_ = std::max(covered_, runtime::FromProto(event.end_time()));
    }
    response.set_cursor(absl::StrCat(tones_.run_, ".", end, ".", absl::ToUnixMicros(covered_)));
    response.set_listening(tones_.listening_);
    told_listening_ = tones_.listening_;
  }

 private:
  // A cursor is a decoder's run, the number of its next event, and the time of its last.
  void Seek(const std::string& cursor) {
    const uint64_t end = tones_.first_ + tones_.kept_.size();
    const std::vector<std::string> parts = absl::StrSplit(cursor, '.');
    uint64_t next = 0;
    int64_t micros = 0;
    const bool valid = parts.size() == 3 && absl::SimpleAtoi(parts[1], &next) &&
                       absl::SimpleAtoi(parts[2], &micros);
    covered_ = cursor.empty() ? tones_.clock_.Now() : absl::FromUnixMicros(micros);
    // With a clock that is behind the other's, it is better to repeat a code than to lose one.
    if (covered_ > tones_.clock_.Now()) covered_ = absl::UnixEpoch();
    if (cursor.empty() || (valid && parts[0] == tones_.run_)) {
      next_ = cursor.empty() ? end : std::clamp(next, tones_.first_, end);
      return;
    }
    const auto later = std::ranges::find_if(tones_.kept_, [&](const Kept& kept) {
      return !valid || runtime::FromProto(kept.event.end_time()) > covered_ + kDecoderSpread;
    });
    next_ = tones_.first_ + (later - tones_.kept_.begin());
  }

  RecentTones& tones_;
  absl::Time covered_;
  std::optional<uint64_t> next_;
  std::optional<bool> told_listening_;
};

RecentTones::RecentTones(runtime::Clock& clock, std::string zone)
    : clock_(clock), zone_(std::move(zone)), run_(runtime::RandomId().substr(0, 12)) {}

void RecentTones::Add(v1::ToneEvent event) {
  event.set_id(absl::StrCat(run_, ".", first_ + kept_.size()));
  kept_.push_back({std::move(event), clock_.Elapsed()});
  Expire();
  WakeReaders();
}

void RecentTones::SetListening(bool listening) {
  listening_ = listening;
  WakeReaders();
}

std::unique_ptr<RecentTones::Stream> RecentTones::Watch() {
  return std::make_unique<Reader>(*this);
}

void RecentTones::Expire() {
  while (kept_.size() > kMostKept ||
         (!kept_.empty() && clock_.Elapsed() - kept_.front().added_at > kKeptFor)) {
    kept_.pop_front();
    ++first_;
  }
}

void RecentTones::WakeReaders() {
  for (Stream* reader : readers_) reader->Wake();
}

}  // namespace pentone::decoder

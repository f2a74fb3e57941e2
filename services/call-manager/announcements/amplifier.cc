#include "announcements/amplifier.h"

#include <algorithm>

#include "core/line_use.h"
#include "core/sounds.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

// Keeps music off a line while its amplifier has something better to do.
constexpr int kAboveMusic = RankOf(v1::LINE_USE_MUSIC) + 1;

v1::Event AboutOffer(const Offer& offer) {
  v1::Event event;
  event.set_announcement(offer.announcement);
  return event;
}

void Amplifier::AddLine(const std::string& id, Playlist& playlist) {
  Channel& channel = context_.channel(id);
  lines_.emplace_back(channel, playlist).status =
      channel.status_changed.Subscribe([this] { ReviewSoon(); });
  ReviewSoon();
}

void Amplifier::ReviewSoon() {
  if (!review_.pending())
    review_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
}

int Amplifier::TalkerRank() const {
  int rank = 0;
  for (const Line& line : lines_) {
    const Holder* holder = line.channel.transmitter.holder();
    if (holder != nullptr && holder->speech) rank = std::max(rank, holder->rank);
  }
  return rank;
}

void Amplifier::Review() {
  const absl::Time now = context_.clock.Now();
  int highest = TalkerRank();
  absl::Time next_audible = absl::InfiniteFuture();
  for (Line& line : lines_) {
    if (line.offer && !line.playlist.Allows(*line.offer)) {
      line.offer.reset();
      line.playout.reset();
      pause_.Cancel();
    }
    const Offer* best = line.playlist.Best();
    if (best == nullptr || !line.channel.usable()) continue;
    if (best->MessageAt(now).empty()) {
      next_audible = std::min(next_audible, best->audible_from());
    } else {
      highest = std::max(highest, RankOf(best->use));
    }
  }
  const int least = lines_.size() > 1 && highest > kAboveMusic ? kAboveMusic : 0;
  for (Line& line : lines_) {
    const Offer* best = line.playlist.Best();
    SetClaim(line, std::max(least, best == nullptr ? 0 : RankOf(best->use)));
  }
  const int talker_rank = TalkerRank();
  for (Line& line : lines_) {
    if (talker_rank > line.rank) line.playout.reset();
  }
  // The time of day may be set meanwhile.
  delay_ = next_audible == absl::InfiniteFuture()
               ? runtime::Timer()
               : context_.clock.After(
                     std::clamp(next_audible - now, absl::Milliseconds(1), absl::Seconds(1)),
                     [this] { Review(); });
  const auto plays = [](const Line& line) { return line.playout.has_value(); };
  if (!pause_.pending() && std::ranges::none_of(lines_, plays)) StartTurn(talker_rank);
  changed_();
}

void Amplifier::SetClaim(Line& line, int rank) {
  if (std::exchange(line.rank, rank) == rank && (rank == 0 || line.claim.live())) return;
  line.playout.reset();
  if (rank == 0) return line.claim.Release();
  // The new claim comes before the old one goes, so that nothing lower gets in between.
  line.claim = line.channel.transmitter.Request({.name = "announcement",
                                                 .on_granted = [this] { ReviewSoon(); },
                                                 .on_preempted =
                                                     [this, &line](const std::string&) {
                                                       line.playout.reset();
                                                       ReviewSoon();
                                                     },
                                                 .rank = rank});
}

bool Amplifier::IsReady(const Line& line, int talker_rank) const {
  const Offer* best = line.playlist.Best();
  return best != nullptr && RankOf(best->use) == line.rank && line.rank > talker_rank &&
         line.claim.granted() && line.channel.usable();
}

void Amplifier::StartTurn(int talker_rank) {
  std::string message;
  std::list<Line> served;
  for (auto next = lines_.begin(); next != lines_.end();) {
    const auto line = next++;
    const std::string wanted = IsReady(*line, talker_rank) ? line->playlist.Next() : "";
    if (wanted.empty() || (!message.empty() && wanted != message)) continue;
    Play(*line, message = wanted);
    served.splice(served.end(), lines_, line);
  }
  lines_.splice(lines_.end(), served);
}

void Amplifier::Play(Line& line, const std::string& message) {
  line.offer = *line.playlist.Best();
  line.playlist.Begun();
  Sound sound = MessageSound(message);
  sound.set_name("message " + message);
  sound.set_priority(v1::PRIORITY_NORMAL);
  line.playout.emplace(
      context_, line.channel, std::move(sound), Outputs::When::kAlways,
      [this, &line, message, start = context_.clock.Elapsed()](const std::string& failure) {
        OnEnded(line, message, context_.clock.Elapsed() - start, failure.empty());
      });
}

void Amplifier::OnEnded(Line& line, const std::string& message, absl::Duration length, bool whole) {
  line.playout.reset();
  ReviewSoon();
  if (!whole && (!line.channel.usable() || line.playlist.Failed(*line.offer))) return;
  if (whole) {
    line.playlist.Played(*line.offer, message);
    v1::Event event = AboutOffer(*line.offer);
    event.set_channel(line.channel.id());
    event.set_message(message);
    *event.mutable_duration() = runtime::ToProto(length);
    context_.Record(v1::Event::MESSAGE_PLAYED, std::move(event));
  }
  const absl::Duration pause = runtime::FromProto(context_.config.site().announcements().pause());
  pause_ = context_.clock.After(whole ? pause : absl::Seconds(1), [this] { Review(); });
}

}  // namespace pentone::manager

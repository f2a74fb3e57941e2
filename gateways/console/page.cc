#include "page.h"

#include "json.h"
#include "runtime/field_limits.h"
#include "runtime/proto_time.h"

namespace pentone::console {
namespace {

constexpr absl::Duration kBeatTime = absl::Milliseconds(500);
// Only tidies up: the relay ends a silent page's talk after 1 s.
constexpr absl::Duration kSilenceLimit = absl::Seconds(10);
constexpr size_t kBehindBytes = 64 << 10;
constexpr size_t kMaxPacketBytes = 1275;

// As page.proto lays it out.
void AppendFrame(const v1::AudioFrame& frame, std::string& bytes) {
  bytes += static_cast<char>(frame.channel().size());
  bytes += frame.channel();
  bytes += static_cast<char>((frame.direction() == v1::AudioFrame::TRANSMITTED ? 1 : 0) |
                             (frame.end() != v1::AudioFrame::END_UNSPECIFIED ? 2 : 0) |
                             (frame.end() == v1::AudioFrame::CUT ? 4 : 0));
  bytes += static_cast<char>(frame.opus().size() >> 8);
  bytes += static_cast<char>(frame.opus().size());
  bytes += frame.opus();
}

void CountPages(const Page::Shared& shared) {
  runtime::Gauge("pentone_console_pages", "Pages that are open.")
      .Set(static_cast<double>(shared.pages.size()));
}

}  // namespace

Page::Page(Shared& shared, runtime::WebSocket& socket, User user, std::function<bool()> signed_in)
    : shared_(shared),
      socket_(socket),
      user_(std::move(user)),
      signed_in_(std::move(signed_in)),
      last_heard_(shared.context.loop.Elapsed()),
      peers_(shared.context, shared.config, user_.caller.AsHeader()),
      calls_(user_.caller, peers_, shared.office,
             [this](wire::ToPage::Answer answer) {
               *next_.add_answers() = std::move(answer);
               Refresh();
             }),
      audio_(peers_, std::bind_front(&Page::OnAudio, this)),
      beat_(shared.context.loop, kBeatTime, [this] { Beat(); }) {
  shared_.pages.insert(this);
  CountPages(shared_);
  wire::User& shown = *next_.mutable_user();
  shown.set_name(user_.caller.name);
  shown.set_role(user_.caller.role);
  shown.set_max_priority(user_.caller.max_priority);
  shown.mutable_desks()->Add(user_.desks.begin(), user_.desks.end());
  beat_.Start();
}

Page::~Page() {
  shared_.pages.erase(this);
  CountPages(shared_);
}

void Page::OnMessage(runtime::WebSocket::Kind kind, const std::string& bytes) {
  last_heard_ = peers_.loop().Elapsed();
  const bool speech = kind == runtime::WebSocket::Kind::kBinary;
  if (speech && !bytes.empty() && bytes.size() <= kMaxPacketBytes) return audio_.Speak(bytes);
  if (!signed_in_()) return socket_.Close();
  const absl::Status status =
      speech ? absl::InvalidArgumentError("an Opus packet has 1 to 1,275 bytes") : Obey(bytes);
  if (status.ok()) return;
  next_.set_refusal(runtime::MessageOf(status));
  Refresh();
}

absl::Status Page::Obey(const std::string& json) {
  wire::FromPage message;
  PENTONE_RETURN_IF_ERROR(FromJson(json, message));
  if (message.has_call()) {
    calls_.Start(message.call(), {desk_, watch_ ? watch_->zone() : ""});
    return absl::OkStatus();
  }
  PENTONE_RETURN_IF_ERROR(runtime::ToStatus(runtime::CheckLimits(message)));
  if (message.has_desk()) return Sit(message.desk());
  if (message.has_talk()) Talk(message.talk());
  if (message.has_release()) audio_.Release();
  if (message.has_monitor()) monitored_line_ = message.monitor();
  return absl::OkStatus();
}

absl::Status Page::Sit(const std::string& desk) {
  if (shared_.config.FindDesk(desk) == nullptr || !user_.MaySitAt(desk)) {
    return absl::PermissionDeniedError(user_.caller.name + " has no desk " + runtime::Quote(desk));
  }
  audio_.Release();
  desk_ = desk;
  watch_.emplace(peers_, desk, [this] {
    desk_due_ = true;
    Listen();
    Refresh();
  });
  Listen();
  return absl::OkStatus();
}

void Page::Talk(const wire::FromPage::Talk& talk) {
  audio_.Release();
  const absl::StatusOr<v1::Priority> priority =
      user_.caller.Is(v1::ROLE_DISPATCHER)
          ? user_.caller.Ask(talk.priority())
          : absl::PermissionDeniedError(user_.caller.name + " is not a dispatcher");
  for (const std::string& channel : talk.channels()) {
    if (priority.ok()) {
      v1::TalkRequest request;
      request.set_channel(channel);
      request.set_desk(desk_);
      request.set_priority(*priority);
      audio_.Talk(request);
      continue;
    }
    v1::FloorUpdate& refusal = *next_.add_floors();
    refusal.set_channel(channel);
    refusal.set_state(v1::FloorUpdate::REFUSED);
    refusal.set_reason(v1::FloorUpdate::NOT_ALLOWED);
    refusal.set_message(runtime::MessageOf(priority.status()));
  }
  Refresh();
}

// The desk's channels, and any other channel or line that one of its calls is on.
void Page::Listen() {
  std::set<std::string> channels;
  if (const v1::Desk* desk = shared_.config.FindDesk(desk_)) {
    for (const v1::Channel& channel : shared_.config.site().channels()) {
      if (site::Watches(*desk, channel.id())) channels.insert(site::HostOf(channel));
    }
  }
  if (watch_ && watch_->state()) {
    for (const v1::Call& call : watch_->state()->calls()) channels.insert(call.channel());
    for (const v1::PhoneCall& call : watch_->state()->phone_calls()) {
      if (call.state() != v1::PhoneCall::ENDED && call.desk() == desk_)
        channels.insert(call.line());
    }
  }
  audio_.Listen(channels);
}

void Page::OnSiteChanged() {
  site_due_ = true;
  Listen();
  Refresh();
}

// In an evacuation every line plays, which would crowd the radios out of a slow connection.
bool Page::Hears(const std::string& id) const {
  const v1::Channel* channel = shared_.config.FindChannel(id);
  return channel == nullptr || !channel->has_loudspeaker() || id == monitored_line_;
}

void Page::OnAudio(const v1::ExchangeAudioResponse& response) {
  if (socket_.backlog() > kBehindBytes) {
    dropped_frames_.Add(response.frames_size());
  } else if (!response.frames().empty()) {
    std::string bytes;
    for (const v1::AudioFrame& frame : response.frames()) {
      if (Hears(frame.channel())) AppendFrame(frame, bytes);
    }
    if (!bytes.empty()) socket_.Send(runtime::WebSocket::Kind::kBinary, std::move(bytes));
  }
  if (response.channels().empty() && response.floors().empty()) return;
  for (const v1::ChannelStatus& status : response.channels()) statuses_[status.channel()] = status;
  next_.mutable_floors()->MergeFrom(response.floors());
  Refresh();
}

void Page::Beat() {
  if (!signed_in_() || peers_.loop().Elapsed() - last_heard_ > kSilenceLimit) {
    audio_.Release();
    return socket_.Close();
  }
  beat_due_ = true;
  Refresh();
}

void Page::Refresh() {
  if (!flush_.pending()) flush_ = peers_.loop().After(absl::ZeroDuration(), [this] { Flush(); });
}

void Page::Flush() {
  // States can wait for the next beat, since only the newest counts. Audio is dropped sooner, so
  // that it never keeps an alarm out.
  if (socket_.backlog() <= 4 * kBehindBytes) AddStates();
  if (!std::exchange(beat_due_, false) && next_.ByteSizeLong() == 0) return;
  *next_.mutable_time() = runtime::ToProto(peers_.loop().Now());
  socket_.Send(runtime::WebSocket::Kind::kText, ToJson(next_));
  next_.Clear();
}

void Page::AddStates() {
  if (std::exchange(site_due_, false)) {
    *next_.mutable_site() = shared_.config.site();
    *next_.mutable_revision() = shared_.config.revision();
  }
  if (std::exchange(desk_due_, false) && watch_->state()) *next_.mutable_desk() = *watch_->state();
  for (auto& [id, status] : std::exchange(statuses_, {})) *next_.add_channels() = std::move(status);

  wire::Links links;
  if (watch_ && !watch_->fault().ok()) links.set_desk_fault(runtime::MessageOf(watch_->fault()));
  if (watch_ && watch_->fault().ok()) links.set_serving_zone(watch_->zone());
  for (const auto& [zone, fault] : audio_.Faults()) (*links.mutable_relay_faults())[zone] = fault;
  if (!links_sent_ || !site::Same(links, *links_sent_)) *next_.mutable_links() = links;
  links_sent_ = std::move(links);
  wire::Health health = shared_.watch.health();
  if (!health_sent_ || !site::Same(health, *health_sent_)) *next_.mutable_health() = health;
  health_sent_ = std::move(health);

  const auto& events = shared_.watch.events();
  const uint64_t seen = shared_.watch.events_seen();
  const auto fresh = std::min<uint64_t>(seen - std::exchange(events_sent_, seen), events.size());
  next_.mutable_events()->Add(events.end() - static_cast<int>(fresh), events.end());
}

}  // namespace pentone::console

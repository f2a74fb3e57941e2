#include "links/pool.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

static links::Settings ProtocolSettings(const v1::LinkSettings& site) {
  const absl::Duration slot = runtime::FromProto(site.slot());
  const auto slots = [&](const google::protobuf::Duration& time) {
    return static_cast<int>(runtime::FromProto(time) / slot);
  };
  return {.traffic_channels = site.traffic_channels(),
          .slot = slot,
          .passes = site.passes(),
          .retries = site.retries(),
          .copies = site.copies(),
          .silence = slots(site.silence()),
          .sync_time = slots(site.sync_time()),
          .max_wait = slots(site.max_wait()),
          .max_clock_error = runtime::FromProto(site.max_clock_error())};
}

Pool::Pool(Context& context, Faults& faults, const v1::ZoneCalls& saved)
    : context_(context),
      faults_(faults),
      book_(context, saved),
      fingerprints_(saved.link_keys()),
      marks_(saved.link_marks()) {
  fingerprints_.set_zone(context.zone);
}

void Pool::Configure() {
  v1::LinkSettings settings = context_.config.site().links();
  settings.clear_max_duration();
  if (site::Same(settings, settings_)) return;
  settings_ = std::move(settings);
  if (node_) {
    Settle();
    marks_.Clear();
    node_->AddMarks(marks_);
    node_.reset();
  }
  if (context_.config.site().has_links()) Start();
  book_.LoseAll("the site's `links` have changed");
  ReviewKeys();
}

void Pool::Start() {
  node_.emplace(context_.clock, static_cast<links::Medium&>(*this), ProtocolSettings(settings_),
                context_.zone, context_.run, links::Node::Memory{marks_, book_.Arrived()},
                links::Node::Hooks{.takes = std::bind_front(&Pool::Takes, this),
                                   .changed = std::bind_front(&LinkBook::Update, &book_),
                                   .intruder = std::bind_front(&Intruders::Report, &intruders_),
                                   .marks_changed = [this] { context_.outputs.CallsChanged(); }});
}

void Pool::SetKeys(const links::Keys& keys) {
  if (keys == keys_) return;
  keys_ = keys;
  ReviewKeys();
}

void Pool::ReviewKeys() {
  faults_.Set("links", node_ && keys_.empty()
                           ? "the call-manager has no key for them: give it --link-keys"
                           : "");
  if (!node_ || keys_.empty()) return;
  node_->SetKeys(keys_);
  v1::LinkKeys now;
  now.set_zone(context_.zone);
  for (const std::string& key : keys_) now.add_fingerprints(links::Fingerprint(key));
  if (site::Same(now, fingerprints_)) return;
  fingerprints_ = std::move(now);
  v1::Event event;
  event.set_detail(absl::StrJoin(fingerprints_.fingerprints(), " "));
  context_.Record(v1::Event::LINK_KEYS_CHANGED, std::move(event));
  context_.outputs.CallsChanged();
}

void Pool::Hear(const std::string& frame) {
  if (node_) node_->Hear(frame);
}

void Pool::Send(links::Packet packet) {
  context_.outputs.Transmit(std::move(packet.bytes), packet.acknowledges ? Outputs::When::kIfStored
                                                                         : Outputs::When::kAlways);
}

bool Pool::Takes(const v1::Link& link) const {
  const std::string name = BaseName(link.callee());
  if (link.kind() == v1::Link::CALL || name.empty()) return link.kind() != v1::Link::VOICE;
  if (!context_.IsMine(name)) return false;
  // A patch may have channels that are not working, and a message is for their desks.
  return link.kind() == v1::Link::PATCH || link.kind() == v1::Link::MESSAGE ||
         context_.channel(name).usable();
}

v1::Link Pool::Call(v1::Link link, const v1::Event& by) {
  link.set_id(context_.NewId('l'));
  link.set_zone(context_.zone);
  link.set_state(v1::Link::CALLING);
  *link.mutable_create_time() = context_.Now();
  if (link.callee().zone().empty()) link.set_mode(v1::Link::SIMPLEX);
  if (link.mode() == v1::Link::MODE_UNSPECIFIED) link.set_mode(v1::Link::DUPLEX);
  book_.Add(link, by);
  node_.value().Call(link);
  return link;
}

std::optional<v1::Link::Outcome> Pool::Obstacle(const v1::Link& link) const {
  return node_.value().Obstacle(link);
}

absl::Status Pool::CheckWay(const v1::Link& link) const {
  const std::optional<v1::Link::Outcome> obstacle = Obstacle(link);
  if (!obstacle) return absl::OkStatus();
  const std::string cause = *obstacle == v1::Link::NETWORK_BUSY ? "every traffic channel is in use"
                            : *obstacle == v1::Link::STATION_BUSY
                                ? "channel " + BaseName(link.caller()) + " is in another link"
                                : "zone " + context_.zone + " has no key for links";
  return absl::FailedPreconditionError(absl::StrCat(OutcomeWords(*obstacle),
                                                    ": it needs a link to zone ",
                                                    link.callee().zone(), ", and ", cause));
}

void Pool::End(const std::string& id, v1::Link::Outcome outcome) {
  if (node_) node_->End(id, outcome);
}

void Pool::Settle() {
  if (node_) node_->Report();
}

void Pool::AddTo(v1::ZoneCalls& snapshot) const {
  snapshot.mutable_links()->Add(book_.all().begin(), book_.all().end());
  if (!node_) {
    *snapshot.mutable_link_marks() = marks_;
    return;
  }
  node_->AddMarks(*snapshot.mutable_link_marks());
  *snapshot.mutable_link_keys() = fingerprints_;
  if (keys_.empty()) snapshot.mutable_link_keys()->clear_fingerprints();
}

}  // namespace pentone::manager

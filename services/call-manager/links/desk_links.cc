#include "links/desk_links.h"

#include <algorithm>

#include "calls/site_calls.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::manager {

constexpr int kMaxOpenLinks = 200;
constexpr int kMaxOpenForEmergencies = 400;

DeskLinks::DeskLinks(Context& context, Pool& pool)
    : context_(context),
      pool_(pool),
      changes_(pool.book().changed.Subscribe([this](const v1::Link& link) { OnLink(link); })) {}

void DeskLinks::Configure() {
  for (const v1::Link& link : pool_.book().all()) {
    if (link.kind() == v1::Link::VOICE && !context_.IsMine(OwnEnd(link).name()))
      pool_.End(link.id(), v1::Link::RELEASED);
  }
}

absl::StatusOr<v1::Link> DeskLinks::Handle(const v1::OpenLinkRequest& request) {
  absl::StatusOr<v1::Link> wanted = LinkFor(context_.config, request);
  if (wanted.ok() && context_.IsMine(request.from_channel()))
    PENTONE_RETURN_IF_ERROR(context_.channel(request.from_channel()).CheckUsable());
  return Ask(std::move(wanted), ActOf(request));
}

absl::StatusOr<v1::Link> DeskLinks::Handle(const v1::SendLinkMessageRequest& request) {
  return Ask(LinkFor(context_.config, request), ActOf(request));
}

absl::StatusOr<v1::Link> DeskLinks::Ask(absl::StatusOr<v1::Link> wanted, const v1::Event& by) {
  if (!wanted.ok()) return wanted;
  if (wanted->caller().zone() != context_.zone)
    return absl::UnavailableError("zone " + context_.zone + " has yet to get the latest site");
  const bool emergency =
      wanted->kind() == v1::Link::MESSAGE && wanted->priority() == v1::PRIORITY_EMERGENCY;
  const int most = emergency ? kMaxOpenForEmergencies : kMaxOpenLinks;
  const auto open = [](const v1::Link& link) { return link.state() != v1::Link::ENDED; };
  if (std::ranges::count_if(pool_.book().all(), open) >= most) {
    return absl::ResourceExhaustedError(absl::StrCat("zone ", context_.zone, " has ", most,
                                                     " links open already: wait for some to end"));
  }
  return pool_.Call(*std::move(wanted), by);
}

absl::StatusOr<v1::Link> DeskLinks::Handle(const v1::CloseLinkRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, request.desk());
  if (!desk.ok()) return desk.status();
  pool_.Settle();
  LinkBook& book = pool_.book();
  const std::string& id = request.id();
  const v1::Link* link = book.Find(id);
  if (link == nullptr) return absl::NotFoundError("there is no link " + runtime::Quote(id));
  if (!IsShownAt(context_.config, *link, **desk))
    return absl::PermissionDeniedError("desk " + request.desk() + " does not show that link");
  if (link->unread()) {
    book.MarkRead(id, ActOf(request));
    return *book.Find(id);
  }
  if (link->state() == v1::Link::ENDED)
    return absl::FailedPreconditionError("the link has ended: " + OutcomeWords(link->outcome()));
  if (link->kind() != v1::Link::VOICE && link->kind() != v1::Link::MESSAGE) {
    const std::string owner = link->kind() == v1::Link::PATCH ? "patch" : "call";
    return absl::FailedPreconditionError("the link carries a " + owner + ": end the " + owner);
  }
  book.NoteCloser(id, ActOf(request));
  pool_.End(id, v1::Link::RELEASED);
  pool_.Settle();
  return *book.Find(id);
}

void DeskLinks::OnLink(const v1::Link& link) {
  if (link.kind() != v1::Link::VOICE) return;
  v1::RelayCommand::Route route;
  route.set_name("link");
  if (link.state() == v1::Link::CONNECTED) {
    // Either end keeps the time, so a link cannot outlast it whatever becomes of the other.
    limits_[link.id()] =
        context_.After(context_.config.site().links().max_duration(),
                       [this, id = link.id()] { pool_.End(id, v1::Link::MAX_DURATION); });
    if (link.incoming() || link.mode() != v1::Link::SIMPLEX) route.add_sources(FarEnd(link).name());
    // An emergency on the channel must be able to interrupt it.
    route.set_priority(std::min(link.priority(), v1::PRIORITY_URGENT));
    route.set_half_duplex(link.mode() == v1::Link::HALF_DUPLEX);
  } else if (limits_.erase(link.id()) == 0) {
    return;
  }
  context_.channel(OwnEnd(link).name()).SetRoute(route);
}

}  // namespace pentone::manager

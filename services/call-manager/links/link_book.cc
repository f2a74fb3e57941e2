#include "links/link_book.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::manager {

constexpr int kUnreadMessagesKept = 200;
constexpr int kEndedLinksKept = 50;

LinkBook::LinkBook(Context& context, const v1::ZoneCalls& saved)
    : context_(context), links_(saved.links().begin(), saved.links().end()) {
  LoseAll("");
}

void LinkBook::Add(const v1::Link& link, const v1::Event& by) {
  v1::Event event = About(link);
  event.set_user(by.user());
  context_.Record(v1::Event::LINK_REQUESTED, std::move(event));
  Put(link);
}

void LinkBook::Update(v1::Link link) {
  const v1::Link* known = Find(link.id());
  if (known != nullptr && known->state() == link.state()) return;
  link.set_unread(link.incoming() && link.kind() == v1::Link::MESSAGE);
  Journal(link);
  Put(link);
  changed.Emit(link);
}

void LinkBook::Journal(const v1::Link& link) {
  v1::Event event = About(link);
  if (link.unread()) return context_.Record(v1::Event::LINK_MESSAGE_RECEIVED, std::move(event));
  if (link.state() == v1::Link::WAITING)
    return context_.Record(v1::Event::LINK_WAITING, std::move(event));
  const bool speech = link.kind() != v1::Link::MESSAGE;
  if (link.state() == v1::Link::CONNECTED && speech) {
    event.set_detail(std::to_string(link.pool_channel()));
    return context_.Record(v1::Event::LINK_CONNECTED, std::move(event));
  }
  if (link.state() != v1::Link::ENDED) return;
  event.set_reason(v1::Link::Outcome_Name(link.outcome()));
  event.set_detail(link.detail());
  if (speech && link.has_connect_time()) {
    *event.mutable_duration() = runtime::ToProto(runtime::FromProto(link.end_time()) -
                                                 runtime::FromProto(link.connect_time()));
  }
  if (const auto closer = closers_.extract(link.id())) event.MergeFrom(closer.mapped());
  context_.Record(v1::Event::LINK_ENDED, std::move(event));
}

void LinkBook::MarkRead(const std::string& id, const v1::Event& by) {
  v1::Link message = *Find(id);
  message.clear_unread();
  v1::Event event = About(message);
  event.MergeFrom(by);
  context_.Record(v1::Event::LINK_MESSAGE_READ, std::move(event));
  Put(message);
}

void LinkBook::Adopt(const v1::ZoneCalls& strays) {
  for (const v1::Link& link : strays.links()) {
    if (link.unread() && Find(link.id()) == nullptr) Put(link);
  }
}

void LinkBook::LoseAll(const std::string& detail) {
  for (v1::Link link : std::vector(links_.begin(), links_.end())) {
    if (link.state() == v1::Link::ENDED) continue;
    link.set_state(v1::Link::ENDED);
    link.set_outcome(v1::Link::RESTARTED);
    link.set_detail(detail);
    *link.mutable_end_time() = context_.Now();
    Update(std::move(link));
  }
}

void LinkBook::Put(const v1::Link& link) {
  links_.remove_if([&](const v1::Link& old) { return old.id() == link.id(); });
  links_.push_back(link);
  Trim();
  context_.outputs.CallsChanged();
}

// The journal has whatever leaves the book.
void LinkBook::Trim() {
  if (std::ranges::count_if(links_, &v1::Link::unread) > kUnreadMessagesKept) {
    std::ranges::min_element(links_, {}, [](const v1::Link& link) {
      return std::pair(!link.unread(), link.priority());
    })->clear_unread();
  }
  const auto done = std::not_fn(IsOpenOrUnread);
  if (std::ranges::count_if(links_, done) > kEndedLinksKept)
    links_.erase(std::ranges::find_if(links_, done));
}

const v1::Link* LinkBook::Find(const std::string& id) const {
  const auto found = std::ranges::find(links_, id, &v1::Link::id);
  return found == links_.end() ? nullptr : &*found;
}

std::vector<std::string> LinkBook::Arrived() const {
  std::vector<std::string> ids;
  for (const v1::Link& link : links_) {
    if (link.incoming() && link.kind() == v1::Link::MESSAGE) ids.push_back(link.id());
  }
  return ids;
}

}  // namespace pentone::manager

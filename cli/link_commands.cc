#include "link_commands.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "links/link_facts.h"
#include "links/protocol/keys.h"
#include "output.h"
#include "pages.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

using manager::OutcomeWords;
using manager::PlaceOf;

std::string StandingOf(const v1::Link& link) {
  if (link.unread()) return "UNREAD";
  if (link.state() == v1::Link::ENDED) return OutcomeWords(link.outcome());
  if (link.state() != v1::Link::CONNECTED) return runtime::ShortName(link.state());
  return absl::StrCat("on ", link.pool_channel());
}

// A text keeps to its own line.
std::string OnOneLine(const std::string& text) { return absl::StrReplaceAll(text, {{"\n", " "}}); }

void PrintLinks(const std::vector<v1::Link>& links) {
  Table rows = {{"LINK", "SEEN BY", "KIND", "FROM", "TO", "PRIORITY", "STATE", "TEXT"}};
  for (const v1::Link& link : links) {
    rows.push_back({link.id(), link.zone(), InWords(v1::Link::Kind_Name(link.kind())),
                    PlaceOf(link.caller()),
                    link.callee().zone().empty() ? "all" : PlaceOf(link.callee()),
                    runtime::ShortName(link.priority()), StandingOf(link), OnOneLine(link.text())});
  }
  PrintTable(rows);
}

void TellUnreachedZones(const v1::Site& site, const v1::ListLinksResponse& page) {
  for (const v1::Zone& zone : site.zones()) {
    if (site.has_links() && std::ranges::count(page.keys(), zone.id(), &v1::LinkKeys::zone) == 0)
      Tell("zone " + zone.id() + " is out of reach: its keys and its links may have changed\n");
  }
}

void ShowKeys(const Connection& connection, const v1::ListLinksResponse& page) {
  Table rows = {{"ZONE", "SIGNS WITH", "ALSO ACCEPTS"}};
  for (const v1::LinkKeys& keys : page.keys()) {
    if (connection.json()) Print(ToJson(keys));
    const auto& all = keys.fingerprints();
    rows.push_back({keys.zone(), all.empty() ? "no key" : all[0],
                    all.empty() ? "" : absl::StrJoin(all.begin() + 1, all.end(), " ")});
  }
  if (!connection.json()) rows.size() == 1 ? Print("the site has no links") : PrintTable(rows);
}

// Follows a link until speech is connected or it has its outcome.
absl::StatusOr<v1::Link> AwaitOutcome(Connection& connection, v1::Link link) {
  const auto settled = [&](const v1::DeskState& state) {
    const auto found = std::ranges::find_if(state.links(), [&](const v1::Link& each) {
      return each.id() == link.id() && !each.incoming();
    });
    if (found == state.links().end()) return false;
    if (found->state() == v1::Link::WAITING && link.state() != v1::Link::WAITING)
      Tell("waiting for a channel, or for its own station\n");
    link = *found;
    return link.state() == v1::Link::ENDED ||
           (link.state() == v1::Link::CONNECTED && link.kind() != v1::Link::MESSAGE);
  };
  const absl::Status status =
      connection.AwaitDesk(link.desk(), settled, absl::Minutes(10)).status();
  if (status.ok()) return link;
  return runtime::Within("link " + link.id() + " may go on, and the journal has its outcome",
                         status);
}

template <class Request>
absl::Status AskForLink(Connection& connection, const LinkOptions& options, Request request) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const absl::StatusOr<std::string> desk = connection.Desk(options.desk);
  if (!desk.ok()) return desk.status();
  request.set_desk(*desk);
  request.set_priority(options.priority);
  request.set_mode(options.mode);
  absl::StatusOr<v1::Link> link = connection.manager().Await<v1::Link>(request);
  if (link.ok()) link = AwaitOutcome(connection, *link);
  if (!link.ok()) return link.status();
  if (connection.json()) Print(ToJson(*link));
  const v1::Link::Outcome outcome = link->outcome();
  const std::string words =
      link->state() == v1::Link::CONNECTED
          ? absl::StrCat("connected on traffic channel ", link->pool_channel())
          : OutcomeWords(outcome) + Labelled(": ", link->detail());
  if (link->state() == v1::Link::ENDED && outcome != v1::Link::DELIVERED &&
      outcome != v1::Link::SENT && outcome != v1::Link::MERGED)
    return absl::UnavailableError(words);
  if (!connection.json()) Print(words);
  return absl::OkStatus();
}

}  // namespace

absl::Status ListLinks(Connection& connection, const LinkOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const auto page = connection.manager().Await<v1::ListLinksResponse>(v1::ListLinksRequest());
  if (!page.ok()) return page.status();
  TellUnreachedZones(connection.site(), *page);
  if (options.keys) {
    ShowKeys(connection, *page);
    return absl::OkStatus();
  }
  v1::ListLinksRequest request;
  request.set_with_ended(options.all);
  auto links = ListAll(connection, request, &v1::ListLinksResponse::links);
  if (!links.ok()) return links.status();
  std::ranges::stable_sort(*links, {},
                           [](auto& link) { return runtime::FromProto(link.create_time()); });
  if (connection.json()) {
    for (const v1::Link& link : *links) Print(ToJson(link));
  } else {
    links->empty() ? Print("no links") : PrintLinks(*links);
  }
  return absl::OkStatus();
}

absl::Status OpenLink(Connection& connection, const LinkOptions& options) {
  v1::OpenLinkRequest request;
  request.set_from_channel(options.from);
  request.set_to_channel(options.channel);
  return AskForLink(connection, options, request);
}

absl::Status SendLinkMessage(Connection& connection, const LinkOptions& options) {
  if (!google::protobuf::internal::IsStructurallyValidUTF8(options.text))
    return absl::InvalidArgumentError("the text is not UTF-8");
  v1::SendLinkMessageRequest request;
  request.set_text(options.text);
  request.set_from_zone(options.from);
  if (!options.channel.empty()) request.set_to_channel(options.channel);
  if (!options.zone.empty()) request.set_to_zone(options.zone);
  if (options.all) request.set_broadcast(true);
  return AskForLink(connection, options, request);
}

absl::StatusOr<std::string> LinkToClose(const v1::DeskState& desk, const std::string& what) {
  std::set<std::string> ids;
  std::set<std::string> voice;
  for (const v1::Link& link : desk.links()) {
    if (link.id() == what) return what;
    const bool closes =
        link.unread() || (link.kind() == v1::Link::VOICE && link.state() != v1::Link::ENDED);
    if (!closes || (!what.empty() && what != link.caller().name() && what != link.callee().name()))
      continue;
    ids.insert(link.id());
    if (!link.unread()) voice.insert(link.id());
  }
  if (!what.empty() && voice.size() == 1) return *voice.begin();
  if (ids.size() == 1) return *ids.begin();
  if (ids.size() > 1)
    return absl::InvalidArgumentError("there are several: name one of " + absl::StrJoin(ids, ", "));
  return absl::NotFoundError("desk " + desk.desk() + " has no voice link or unread message" +
                             Labelled(" named ", what));
}

absl::Status CloseLink(Connection& connection, const LinkOptions& options) {
  const absl::StatusOr<v1::DeskState> desk = connection.DeskNow(options.desk);
  if (!desk.ok()) return desk.status();
  const absl::StatusOr<std::string> id = LinkToClose(*desk, options.id);
  if (!id.ok()) return id.status();
  v1::CloseLinkRequest request;
  request.set_id(*id);
  request.set_desk(desk->desk());
  const absl::StatusOr<v1::Link> link = connection.manager().Await<v1::Link>(request);
  if (!link.ok()) return link.status();
  const bool read = link->incoming() && link->kind() == v1::Link::MESSAGE;
  PrintSafely(connection.json() ? ToJson(*link)
              : read            ? "read: " + OnOneLine(link->text())
                                : OutcomeWords(link->outcome()));
  return absl::OkStatus();
}

absl::Status PrintLinkKey() {
  Print(std::string(absl::StripTrailingAsciiWhitespace(links::NewKeyLine())));
  return absl::OkStatus();
}

absl::Status AwaitLinks(Connection& connection, const v1::DeskState& before, v1::Link::Kind kind,
                        const std::function<bool(const v1::DeskState&)>& through) {
  const auto has_failed = [&](const v1::Link& link) {
    return link.kind() == kind && link.desk() == before.desk() && link.state() == v1::Link::ENDED &&
           link.outcome() != v1::Link::RELEASED &&
           site::FindById(before.links(), link.id()) == nullptr;
  };
  const absl::StatusOr<v1::DeskState> after = connection.AwaitDesk(
      before.desk(),
      [&](const auto& now) { return through(now) || std::ranges::any_of(now.links(), has_failed); },
      absl::Minutes(1));
  if (!after.ok() || through(*after)) return after.status();
  const v1::Link& link = *std::ranges::find_if(after->links(), has_failed);
  return absl::UnavailableError(OutcomeWords(link.outcome()) + ": no link to " +
                                PlaceOf(link.callee()));
}

void PrintOpenLinks(const v1::DeskState& desk) {
  std::vector<v1::Link> links;
  std::ranges::copy_if(desk.links(), std::back_inserter(links), manager::IsOpenOrUnread);
  PrintLinks(links);
}

std::string LinkSentence(const v1::Event& event) {
  const bool message = event.link_kind() == v1::Link::MESSAGE;
  const std::string peer = event.peer().empty() ? "all zones" : event.peer();
  const std::string kind = InWords(v1::Link::Kind_Name(event.link_kind()));
  const std::string what = message ? "message to " + peer : kind + " link with " + peer;
  const std::string text = Labelled(": ", OnOneLine(event.note()));
  const std::string priority = runtime::ShortName(event.priority());
  switch (event.type()) {
    case v1::Event::LINK_REQUESTED:
      return absl::StrCat(what, " is wanted, at ", priority, " priority",
                          Labelled(", for desk ", event.desk()), text);
    case v1::Event::LINK_WAITING:
      return what + " is waiting";
    case v1::Event::LINK_CONNECTED:
      return what + " is up on traffic channel " + event.detail();
    case v1::Event::LINK_ENDED:
      return absl::StrCat(what, " ended", SecondsOf(" after ", event), ": ",
                          InWords(event.reason()), Labelled(", ", event.detail()));
    case v1::Event::LINK_MESSAGE_RECEIVED:
      return absl::StrCat(event.priority() == v1::PRIORITY_EMERGENCY ? "EMERGENCY" : priority,
                          " message from ", peer, text);
    case v1::Event::LINK_MESSAGE_READ:
      return "desk " + event.desk() + " read the message from " + peer;
    case v1::Event::LINK_INTRUDER:
      return "INTRUDER on the links, " + InWords(event.reason()) + ": " + event.detail();
    case v1::Event::LINK_KEYS_CHANGED:
      return "the zone's link keys are " + event.detail();
    default:
      return "";
  }
}

}  // namespace pentone::cli

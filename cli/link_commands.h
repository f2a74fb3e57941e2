#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

// The arguments of the commands below. Each takes those that it needs.
struct LinkOptions {
  std::string desk;
  // A channel for speech, and a zone for a message.
  std::string from;
  std::string channel;
  std::string zone;
  std::string text;
  std::string id;
  v1::Priority priority = v1::PRIORITY_UNSPECIFIED;
  v1::Link::Mode mode = v1::Link::MODE_UNSPECIFIED;
  bool all = false;
  bool keys = false;
};

// `pentone link ...`
absl::Status ListLinks(Connection& connection, const LinkOptions& options);
absl::Status OpenLink(Connection& connection, const LinkOptions& options);
absl::Status SendLinkMessage(Connection& connection, const LinkOptions& options);
absl::Status CloseLink(Connection& connection, const LinkOptions& options);
absl::Status PrintLinkKey();

// The id of the desk's voice link or unread message that `what` names: its id or a channel of it.
// With nothing named, there must be only one.
absl::StatusOr<std::string> LinkToClose(const v1::DeskState& desk, const std::string& what);
// Follows a desk until a patch or a call is `through`, or else a link of that kind has failed that
// was not there `before`.
absl::Status AwaitLinks(Connection& connection, const v1::DeskState& before, v1::Link::Kind kind,
                        const std::function<bool(const v1::DeskState&)>& through);

// Those that are open or unread, as a table.
void PrintOpenLinks(const v1::DeskState& desk);
// What happened, for an event about a link; or else nothing.
std::string LinkSentence(const v1::Event& event);

}  // namespace pentone::cli

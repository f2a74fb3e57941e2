#pragma once

#include <deque>
#include <map>

#include "links/protocol/link_end.h"

namespace pentone::links {

// Makes one link with one outcome of a caller's attempts. Two links may pick the same channel at
// once; the later one is then released with NETWORK_BUSY, and set up again under the same id. In
// between it is CALLING here, as it is at the caller.
class IncomingSpeech {
 public:
  // `overdue` gets the id of a link that has not come back within `patience`, and is to End() it.
  IncomingSpeech(runtime::Clock& clock, absl::Duration patience, LinkEnd::Report report,
                 std::function<void(const std::string&)> overdue);

  // What the callee of one attempt reports.
  void Take(v1::Link link);
  // Does nothing unless that link is between two attempts.
  void End(const std::string& id, v1::Link::Outcome outcome);
  // It has had its outcome, so no further attempt may be accepted.
  bool HasEnded(const std::string& id) const;
  bool idle() const { return moving_.empty(); }

 private:
  struct Moving {
    v1::Link link;
    runtime::Timer overdue;
  };

  void Conclude(const v1::Link& link);

  runtime::Clock& clock_;
  const absl::Duration patience_;
  const LinkEnd::Report report_;
  const std::function<void(const std::string&)> overdue_;
  std::map<std::string, Moving> moving_;
  // The latest, oldest first.
  std::deque<std::string> ended_;
};

}  // namespace pentone::links

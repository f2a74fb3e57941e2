#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "core/context.h"
#include "links/link_facts.h"

namespace pentone::manager {

// A zone's open links, unread messages and lately ended links. It journals what becomes of them.
class LinkBook {
 public:
  // Those that were open end as RESTARTED.
  LinkBook(Context& context, const v1::ZoneCalls& saved);

  // One that this zone asks for. `by` has the credential, if any.
  void Add(const v1::Link& link, const v1::Event& by);
  // What the protocol now says of it.
  void Update(v1::Link link);
  // Names who is ending it, for the journal.
  void NoteCloser(const std::string& id, const v1::Event& by) { closers_[id] = by; }
  void MarkRead(const std::string& id, const v1::Event& by);
  // Takes up the unread messages that an earlier leader had, and this one has not heard of.
  void Adopt(const v1::ZoneCalls& strays);
  // Ends every open one as RESTARTED.
  void LoseAll(const std::string& detail);

  // The result lasts until the next change.
  const v1::Link* Find(const std::string& id) const;
  const std::list<v1::Link>& all() const { return links_; }
  // The ids of the messages that have arrived.
  std::vector<std::string> Arrived() const;

  // A link has a new state.
  Signal<v1::Link> changed;

 private:
  void Put(const v1::Link& link);
  void Journal(const v1::Link& link);
  void Trim();

  Context& context_;
  // In the order of their last change.
  std::list<v1::Link> links_;
  std::map<std::string, v1::Event> closers_;
};

}  // namespace pentone::manager

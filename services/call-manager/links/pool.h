#pragma once

#include <optional>
#include <string>

#include "core/faults.h"
#include "links/intruders.h"
#include "links/link_book.h"
#include "links/protocol/node.h"

namespace pentone::manager {

// The zone's place in the site's pool of channels: the link protocol, run by the site's settings
// over the zone's outputs. Every link between zones comes from here.
class Pool final : private links::Medium {
 public:
  Pool(Context& context, Faults& faults, const v1::ZoneCalls& saved);

  // New settings end every link.
  void Configure();
  void SetKeys(const links::Keys& keys);
  // A frame from another zone.
  void Hear(const std::string& frame);

  // The site has a pool. The next three are only for one that has.
  bool exists() const { return node_.has_value(); }
  // `link` is a WantedLink(). Returns it with its id. Whatever becomes of it, the book tells later.
  v1::Link Call(v1::Link link, const v1::Event& by = {});
  // The outcome that a call would have, if it is plain already that it would fail.
  std::optional<v1::Link::Outcome> Obstacle(const v1::Link& link) const;
  // The same, as the error for a request.
  absl::Status CheckWay(const v1::Link& link) const;

  // The book tells of the end later, or in Settle().
  void End(const std::string& id, v1::Link::Outcome outcome);
  void Settle();

  LinkBook& book() { return book_; }
  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  void Send(links::Packet packet) override;
  void Start();
  bool Takes(const v1::Link& link) const;
  void ReviewKeys();

  Context& context_;
  Faults& faults_;
  LinkBook book_;
  Intruders intruders_{context_};
  links::Keys keys_;
  // Those that the journal has last been told of.
  v1::LinkKeys fingerprints_;
  // While there is no node to keep them.
  links::Marks marks_;
  v1::LinkSettings settings_;
  std::optional<links::Node> node_;
};

}  // namespace pentone::manager

#pragma once

#include "links/protocol/link_end.h"
#include "links/protocol/parts.h"

namespace pentone::links {

// The link that a SET_UP or UNANNOUNCED frame asks for, as `zone` sees it.
v1::Link LinkOf(const v1::LinkFrame& frame, const std::string& zone);

// The end that is called. Its user hears of speech once the caller has confirmed the link, and of a
// message once it is whole.
class Callee final : public LinkEnd {
 public:
  // `arrived` gets a whole message, and must not call back.
  Callee(Transceiver& radio, const v1::LinkFrame& call, v1::Link link, Report report,
         Report arrived);

  // Takes the station, and will answer on that channel.
  void Accept(manager::Floor& station, int channel);

 private:
  void Prepare(const LinkEnd* holder) override;
  void Speak(v1::LinkFrame& frame) override;
  void Take(const v1::LinkFrame& frame) override;
  bool Announced() const override { return confirmed_ && !message(); }

  const Report arrived_;
  const bool unannounced_;
  PartsReceived parts_;
  bool confirmed_ = false;
  bool whole_ = false;
};

}  // namespace pentone::links

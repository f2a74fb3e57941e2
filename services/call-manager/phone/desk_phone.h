#pragma once

#include "absl/status/statusor.h"
#include "links/phone_links.h"
#include "pentone/v1/call_manager.pb.h"
#include "phone/exchange.h"

namespace pentone::manager {

// What dispatchers do with the zone's telephone calls.
class DeskPhone {
 public:
  DeskPhone(Context& context, Modes& modes, Exchange& exchange, PhoneLinks& links)
      : context_(context), modes_(modes), exchange_(exchange), links_(links) {}

  absl::StatusOr<v1::PhoneCall> Handle(const v1::AnswerPhoneCallRequest& request);
  absl::StatusOr<v1::PhoneCall> Handle(const v1::PlacePhoneCallRequest& request);
  absl::StatusOr<v1::PhoneCall> Handle(const v1::ConnectPhoneCallRequest& request);
  absl::StatusOr<v1::PhoneCall> Handle(const v1::EndPhoneCallRequest& request);
  absl::StatusOr<v1::PhonePatchState> Handle(const v1::SetNightRequest& request);

 private:
  // An open call that the desk may act on.
  absl::StatusOr<PhoneCall*> Find(const std::string& id, const std::string& desk);
  // Likewise, and it has a telephone party to talk to.
  absl::StatusOr<PhoneCall*> FindWithParty(const std::string& id, const std::string& desk);

  Context& context_;
  Modes& modes_;
  Exchange& exchange_;
  PhoneLinks& links_;
};

}  // namespace pentone::manager

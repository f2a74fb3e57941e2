#include "sip/registration.h"

#include <algorithm>
#include <cstring>

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "sip/endpoint.h"

namespace pentone::phone {
namespace {

// Enough for a proxy's challenge, the registrar's, a stale nonce and a minimum time.
constexpr int kMostRequests = 5;
constexpr uint32_t kLongestRegistration = 24 * 3600;
constexpr absl::Duration kFirstRetry = absl::Seconds(2);
// Providers lock an account that keeps sending a wrong password.
constexpr absl::Duration kRetryAfterRefusal = absl::Seconds(30);
constexpr absl::Duration kLongestRetry = absl::Minutes(1);

}  // namespace

Registration::Registration(Endpoint& endpoint)
    : endpoint_(endpoint),
      seconds_(absl::ToInt64Seconds(runtime::FromProto(endpoint.settings().registration_time()))) {
  Begin();
}

void Registration::CheckPassword() {
  if (failures_ > 0 && seconds_ > 0 && !busy() &&
      endpoint_.account()->Password().value_or("") != password_tried_) {
    Begin();
  }
}

void Registration::CheckContact() {
  if (!dialog_ || seconds_ == 0 || busy()) return;
  if (endpoint_.Contact(*endpoint_.server(), endpoint_.transport()) == contact_) return;
  dialog_.Reset();
  Begin();
}

void Registration::Withdraw() {
  next_.Cancel();
  request_.Reset();
  seconds_ = 0;
  if (fault_.empty()) Begin();
}

// Each round answers a new challenge, as not every registrar says that an old nonce is stale.
void Registration::Begin() {
  next_.Cancel();
  requests_ = 0;
  password_tried_ = endpoint_.account()->Password().value_or("");
  int error = sip_auth_alloc(auth_.Fill(), Account::Answer, endpoint_.account(), true);
  if (error == 0 && !dialog_) {
    contact_ = endpoint_.Contact(*endpoint_.server(), endpoint_.transport());
    const std::string route = endpoint_.Route();
    const std::string own = endpoint_.UriOf(endpoint_.settings().user());
    const char* routes[] = {route.c_str()};
    error = sip_dialog_alloc(dialog_.Fill(), endpoint_.UriOf("").c_str(), own.c_str(), nullptr,
                             own.c_str(), routes, 1);
  }
  error == 0 ? Send() : Fail(std::strerror(error), false);
}

void Registration::Send() {
  ++requests_;
  const auto answered = [](int error, const sip_msg* response, void* self) {
    static_cast<Registration*>(self)->OnResponse(error, response);
  };
  const int error = sip_drequestf(request_.Fill(), endpoint_.stack(), true, "REGISTER",
                                  dialog_.get(), 0, auth_.get(), nullptr, answered, this,
                                  "Contact: <%s>\r\nExpires: %u\r\nContent-Length: 0\r\n\r\n",
                                  contact_.c_str(), seconds_);
  if (error != 0) Fail(std::strerror(error), false);
}

void Registration::OnResponse(int error, const sip_msg* response) {
  if (error != 0) return Fail(std::strerror(error), false);
  const int code = response->scode;
  if (code < 200) return;
  const bool challenged = code == 401 || code == 407;
  if (requests_ < kMostRequests) {
    if (challenged && sip_auth_authenticate(auth_.get(), response) == 0) return Send();
    const sip_hdr* least = sip_msg_hdr(response, SIP_HDR_MIN_EXPIRES);
    if (code == 423 && seconds_ > 0 && least != nullptr && pl_u32(&least->val) > seconds_) {
      seconds_ = std::min(pl_u32(&least->val), kLongestRegistration);
      return Send();
    }
  }
  if (code >= 300) return Fail(endpoint_.Explain(*response), challenged || code == 403);
  if (seconds_ == 0) return;
  const absl::Duration granted = absl::Seconds(GrantedSeconds(*response));
  if (granted == absl::ZeroDuration()) return Fail("the registrar granted no time", false);
  fault_.clear();
  failures_ = 0;
  next_ = endpoint_.clock().After(granted / 2, [this] { Begin(); });
  expiry_ = endpoint_.clock().After(granted, [this] {
    if (fault_.empty()) fault_ = "the registration has run out: the server does not answer";
  });
}

// The answer lists the contacts of every device on the account.
uint32_t Registration::GrantedSeconds(const sip_msg& response) const {
  uint32_t granted = pl_isset(&response.expires) ? pl_u32(&response.expires) : seconds_;
  for (const le* entry = response.hdrl.head; entry != nullptr; entry = entry->next) {
    const sip_hdr& header = *static_cast<const sip_hdr*>(entry->data);
    if (header.id != SIP_HDR_CONTACT) continue;
    const std::string_view contacts = View(header.val);
    // Behind NAT, a registrar may give our only contact back with another address.
    const size_t ours = sip_msg_hdr_count(&response, SIP_HDR_CONTACT) == 1
                            ? 0
                            : contacts.find(contact_.substr(0, contact_.find(';')));
    if (ours == std::string_view::npos) continue;
    const std::string_view contact = contacts.substr(ours, contacts.find(',', ours) - ours);
    const pl text = {contact.data(), contact.size()};
    if (pl value; msg_param_decode(&text, "expires", &value) == 0) granted = pl_u32(&value);
  }
  return std::min(granted, seconds_);
}

void Registration::Fail(const std::string& cause, bool refused) {
  if (seconds_ == 0) return;
  fault_ = "cannot register with " + endpoint_.settings().server() + ": " + cause;
  // The next try may go to another of the server's addresses.
  dialog_.Reset();
  if (!refused) endpoint_.TryNextServer();
  const absl::Duration wait =
      (refused ? kRetryAfterRefusal : kFirstRetry) * (1 << std::min(failures_++, 5));
  next_ = endpoint_.clock().After(std::min(wait, kLongestRetry), [this] { Begin(); });
}

}  // namespace pentone::phone

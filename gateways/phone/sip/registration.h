#pragma once

#include <string>

#include "runtime/clock.h"
#include "sip/libre.h"

namespace pentone::phone {

class Endpoint;

// Keeps an endpoint registered with its server, renewing at half the granted time. libre's own
// client cannot name a public address, and waits up to half an hour after a failure.
class Registration {
 public:
  explicit Registration(Endpoint& endpoint);

  // Why it is not registered; empty while it is.
  const std::string& fault() const { return fault_; }

  // Tries again at once if it has failed and the password has changed since.
  void CheckPassword();
  // Registers anew if the host's address has changed.
  void CheckContact();

  // Takes the registration back, and renews it no more.
  void Withdraw();
  bool busy() const { return static_cast<bool>(request_); }

 private:
  void Begin();
  void Send();
  void OnResponse(int error, const sip_msg* response);
  uint32_t GrantedSeconds(const sip_msg& response) const;
  void Fail(const std::string& cause, bool refused);

  Endpoint& endpoint_;
  uint32_t seconds_;
  std::string fault_ = "not registered yet";
  std::string contact_;
  std::string password_tried_;
  int requests_ = 0;
  int failures_ = 0;
  Ref<sip_dialog> dialog_;
  Ref<sip_auth> auth_;
  Ref<struct sip_request> request_;
  runtime::Timer next_;
  runtime::Timer expiry_;
};

}  // namespace pentone::phone

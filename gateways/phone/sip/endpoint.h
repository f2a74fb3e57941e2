#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pentone/v1/line.pb.h"
#include "runtime/clock.h"
#include "runtime/metrics.h"
#include "sip/account.h"
#include "sip/addresses.h"
#include "sip/libre.h"
#include "sip/registration.h"
#include "sip/transports.h"

namespace pentone::phone {

class SipCall;

// A call that is coming in. All text is clean.
struct Invitation {
  const sip_msg& request;
  std::string number;
  std::string name;
  std::string called_number;
};

// Our end of one trunk: it listens, finds the server, registers, and turns strangers away. It mends
// itself. Lives on the SIP thread, and must outlive its calls.
class Endpoint {
 public:
  // `settings` has its defaults. `invited` must make a SipCall of the invitation, or Refuse() it.
  Endpoint(runtime::Clock& clock, v1::Trunk settings, const std::string& password_file,
           std::function<void(const Invitation&)> invited);
  ~Endpoint();

  // Takes new settings, unless they need a new endpoint.
  bool Adjust(const v1::Trunk& settings);

  // Why it does not work; empty if it does.
  std::string fault() const;

  void Refuse(const sip_msg& request, int code, const char* reason);

  // Takes no more calls, and withdraws the registration.
  void Close();

  // The rest is for calls and the registration.
  runtime::Clock& clock() const { return clock_; }
  const v1::Trunk& settings() const { return settings_; }
  sip* stack() const { return stack_.get(); }
  sipsess_sock* sessions() const { return sessions_.get(); }
  Account* account() const { return account_.get(); }
  const sa& listen_address() const { return listen_; }
  sip_transp transport() const;
  // Null while it is not known.
  const sa* server() const { return servers_.empty() ? nullptr : &servers_.front(); }
  void TryNextServer();
  // The URI of the server's address, which there must be.
  std::string Route() const;
  // In the trunk's domain. With no user, the domain's own.
  std::string UriOf(const std::string& user) const;
  // Where `peer` reaches us.
  sa AddressFor(const sa& peer) const;
  std::string Contact(const sa& peer, sip_transp transport) const;
  // A refusal in words.
  std::string Explain(const sip_msg& response) const;
  // Each even port in turn, so that what is left of one call does not reach the next.
  int NextRtpPort();

  std::set<SipCall*> calls;
  const runtime::Counter malformed_rtp;
  const runtime::Counter foreign_rtp;

  static constexpr char kAllow[] = "Allow: INVITE, ACK, BYE, CANCEL, OPTIONS, INFO\r\n";

 private:
  void Maintain();
  int StartStack();
  void StopStack();
  void FollowServer();
  bool Trusts(const sa& source) const;
  bool OnRequest(const sip_msg& request);
  void OnInvite(const sip_msg& request);
  void OnOtherRequest(const sip_msg& request);
  void OnMessage(std::string_view bytes);
  void CountRefusal(int code) const;

  runtime::Clock& clock_;
  v1::Trunk settings_;
  std::function<void(const Invitation&)> invited_;
  const runtime::Counter malformed_sip_;
  sa listen_{};
  std::string listen_fault_;
  std::vector<sa> servers_;
  std::string server_fault_;
  LookUp look_up_;
  absl::Duration next_look_up_ = -absl::InfiniteDuration();
  int rtp_port_ = 0;
  bool closed_ = false;
  Ref<Account> account_;
  Ref<sip> stack_;
  Ref<sip_lsnr> first_listener_;
  Ref<sipsess_sock> sessions_;
  Ref<sip_lsnr> last_listener_;
  Ref<sip_lsnr> stray_listener_;
  std::optional<Transports> transports_;
  std::optional<Registration> registration_;
  runtime::Timer maintenance_;
  runtime::Timer log_pause_;
};

}  // namespace pentone::phone

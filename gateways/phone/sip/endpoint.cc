// The endpoint's life. What it does with requests is in endpoint_requests.cc.

#include "sip/endpoint.h"

#include <algorithm>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "runtime/address.h"
#include "runtime/status.h"
#include "sip/network_text.h"

namespace pentone::phone {
namespace {

constexpr int kHashBuckets = 64;
constexpr absl::Duration kLookUpInterval = absl::Minutes(1);
constexpr absl::Duration kLookUpRetry = absl::Seconds(5);

// What listening and the registration depend on.
std::string IdentityOf(const v1::Trunk& trunk) {
  return absl::StrCat(trunk.listen(), " ", trunk.public_address(), " ", trunk.server(), " ",
                      trunk.transport() == v1::Trunk::TCP, " ", trunk.user(), " ", trunk.domain(),
                      " ", trunk.registers(), " ", trunk.registration_time().seconds());
}

// For a peer that gives a name as its contact. There may be none.
void FillResolver(Ref<dnsc>& resolver) {
  sa servers[4];
  uint32_t count = std::size(servers);
  char domain[256];
  if (dns_srv_get(domain, sizeof(domain), servers, &count) == 0)
    dnsc_alloc(resolver.Fill(), nullptr, servers, count);
}

}  // namespace

Endpoint::Endpoint(runtime::Clock& clock, v1::Trunk settings, const std::string& password_file,
                   std::function<void(const Invitation&)> invited)
    : malformed_rtp("pentone_phone_malformed_total", "Packets that could not be read.",
                    {{"trunk", settings.id()}, {"protocol", "rtp"}}),
      foreign_rtp("pentone_phone_foreign_rtp_total", "RTP packets from other than a call's peer.",
                  {{"trunk", settings.id()}}),
      clock_(clock),
      settings_(std::move(settings)),
      invited_(std::move(invited)),
      malformed_sip_("pentone_phone_malformed_total", "Packets that could not be read.",
                     {{"trunk", settings_.id()}, {"protocol", "sip"}}) {
  *account_.Fill() = Account::Share({settings_.user(), password_file});
  Maintain();
}

Endpoint::~Endpoint() { StopStack(); }

bool Endpoint::Adjust(const v1::Trunk& settings) {
  if (IdentityOf(settings) != IdentityOf(settings_)) return false;
  settings_ = settings;
  return true;
}

std::string Endpoint::fault() const {
  if (!listen_fault_.empty()) return listen_fault_;
  if (!settings_.server().empty() && servers_.empty()) return server_fault_;
  return registration_ ? registration_->fault() : "";
}

void Endpoint::Close() {
  closed_ = true;
  maintenance_.Cancel();
  if (registration_) registration_->Withdraw();
}

void Endpoint::Maintain() {
  int error = stack_ ? 0 : StartStack();
  if (error == 0) {
    if (!settings_.server().empty()) FollowServer();
    error = transports_->Listen(server());
  } else {
    StopStack();
  }
  listen_fault_ =
      error == 0 ? "" : "cannot listen on " + settings_.listen() + ": " + std::strerror(error);
  if (registration_) {
    registration_->CheckPassword();
    registration_->CheckContact();
  } else if (error == 0 && settings_.registers() && server() != nullptr) {
    registration_.emplace(*this);
  }
  maintenance_ = clock_.After(look_up_.valid() ? absl::Milliseconds(50) : absl::Seconds(1),
                              [this] { Maintain(); });
}

int Endpoint::StartStack() {
  const auto address = runtime::Address::Parse(settings_.listen());
  if (!address.ok() || address->port() == 0) return EINVAL;
  sa_set_sa(&listen_, address->get());
  Ref<dnsc> resolver;
  FillResolver(resolver);
  int error = sip_alloc(stack_.Fill(), resolver.get(), kHashBuckets, kHashBuckets, kHashBuckets,
                        "Pentone", nullptr, this);
  if (error != 0) return error;
  transports_.emplace(
      stack(), listen_,
      Transports::Callbacks{.malformed = [this] { malformed_sip_.Add(); },
                            .trusts = [this](const sa& source) { return Trusts(source); }});

  // Listeners are asked in the order of their making.
  const auto first = [](const sip_msg* request, void* self) {
    return static_cast<Endpoint*>(self)->OnRequest(*request);
  };
  const auto last = [](const sip_msg* request, void* self) {
    static_cast<Endpoint*>(self)->OnOtherRequest(*request);
    return true;
  };
  const auto stray = [](const sip_msg*, void*) { return true; };
  error |= sip_listen(first_listener_.Fill(), stack(), true, first, this);
  error |= sipsess_listen(sessions_.Fill(), stack(), kHashBuckets, nullptr, nullptr);
  error |= sip_listen(last_listener_.Fill(), stack(), true, last, this);
  error |= sip_listen(stray_listener_.Fill(), stack(), false, stray, nullptr);
  sip_set_trace_handler(stack(), [](bool sent, sip_transp, const sa*, const sa*,
                                    const uint8_t* bytes, size_t size, void* self) {
    if (!sent)
      static_cast<Endpoint*>(self)->OnMessage({reinterpret_cast<const char*>(bytes), size});
  });
  return error;
}

// A session that is still ending keeps the stack alive, so nothing in that may point here.
void Endpoint::StopStack() {
  registration_.reset();
  if (!stack_) return;
  for (Ref<sip_lsnr>* listener : {&first_listener_, &last_listener_, &stray_listener_})
    listener->Reset();
  sip_set_trace_handler(stack(), nullptr);
  sip_close(stack(), true);
  transports_.reset();
  sessions_.Reset();
  stack_.Reset();
}

// While the name cannot be found, the addresses that it had stay in use.
void Endpoint::FollowServer() {
  if (!look_up_.valid()) {
    if (clock_.Elapsed() < next_look_up_) return;
    look_up_ = FindServer(settings_.server(), sa_af(&listen_));
    if (server_fault_.empty()) server_fault_ = "looking for the server " + settings_.server();
  }
  if (look_up_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
  absl::StatusOr<std::vector<sa>> found = look_up_.get();
  next_look_up_ = clock_.Elapsed() + (found.ok() ? kLookUpInterval : kLookUpRetry);
  server_fault_ = runtime::MessageOf(found.status());
  if (!found.ok()) return;
  std::stable_partition(found->begin(), found->end(), [this](const sa& address) {
    return server() != nullptr && sa_cmp(&address, server(), SA_ALL);
  });
  servers_ = *std::move(found);
}

void Endpoint::TryNextServer() {
  if (!servers_.empty()) std::rotate(servers_.begin(), servers_.begin() + 1, servers_.end());
}

sip_transp Endpoint::transport() const {
  return settings_.transport() == v1::Trunk::TCP ? SIP_TRANSP_TCP : SIP_TRANSP_UDP;
}

std::string Endpoint::Route() const {
  return "sip:" + AddressText(*server()) + sip_transp_param(transport());
}

std::string Endpoint::UriOf(const std::string& user) const {
  return "sip:" + (user.empty() ? "" : EscapeUser(user) + "@") +
         (settings_.domain().empty() ? settings_.server() : settings_.domain());
}

sa Endpoint::AddressFor(const sa& peer) const {
  std::optional<sa> own = ParseIp(settings_.public_address());
  if (!own && sa_is_any(&listen_)) own = OwnAddressTowards(peer);
  sa address = own.value_or(listen_);
  sa_set_port(&address, sa_port(&listen_));
  return address;
}

std::string Endpoint::Contact(const sa& peer, sip_transp transport) const {
  return "sip:" + EscapeUser(settings_.user()) + "@" + AddressText(AddressFor(peer)) +
         sip_transp_param(transport);
}

std::string Endpoint::Explain(const sip_msg& response) const {
  std::string text = absl::StrCat(response.scode, " ", CleanText(View(response.reason)));
  if (response.scode != 401 && response.scode != 407) return text;
  const absl::Status password = account()->Password().status();
  return text + ": " +
         (password.ok() ? "the user or the password is wrong" : runtime::MessageOf(password));
}

int Endpoint::NextRtpPort() {
  rtp_port_ += 2;
  if (rtp_port_ < settings_.first_rtp_port() || rtp_port_ >= settings_.last_rtp_port())
    rtp_port_ = (settings_.first_rtp_port() + 1) / 2 * 2;
  return rtp_port_;
}

}  // namespace pentone::phone

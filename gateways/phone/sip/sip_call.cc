#include "sip/sip_call.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "runtime/proto_time.h"
#include "sip/network_text.h"

namespace pentone::phone {
namespace {

constexpr char kSdp[] = "application/sdp";
constexpr absl::Duration kProbePatience = absl::Seconds(4);

v1::LineState::Cause CauseOf(int code) {
  switch (code) {
    case 486:
    case 600:
    case 603:
      return v1::LineState::BUSY;
    case 408:
    case 480:
    case 487:
      return v1::LineState::NO_ANSWER;
    default:
      return v1::LineState::FAILED;
  }
}

}  // namespace

SipCall::SipCall(Endpoint& endpoint, const sa& peer, Stage stage, Listener& listener)
    : endpoint_(endpoint),
      listener_(listener),
      stage_(stage),
      media_(endpoint, peer,
             [this](Received received) {
               last_heard_ = endpoint_.clock().Elapsed();
               if (stage_ != Stage::kRinging) listener_.OnMedia(std::move(received));
             }),
      timer_(endpoint.clock().After(kLongestRinging, [this] {
        listener_.OnEnded(v1::LineState::NO_ANSWER, "it rang for 3 min");
      })) {
  endpoint_.calls.insert(this);
}

SipCall::~SipCall() {
  endpoint_.calls.erase(this);
  if (stage_ == Stage::kRinging && session_)
    sipsess_reject(session_.get(), 480, "Temporarily Unavailable", nullptr);
}

std::unique_ptr<SipCall> SipCall::Ring(Endpoint& endpoint, const Invitation& invitation,
                                       Listener& listener) {
  const sip_msg& request = invitation.request;
  const auto refuse = [&](int code, const char* reason) {
    endpoint.Refuse(request, code, reason);
    return nullptr;
  };
  std::unique_ptr<SipCall> call(new SipCall(endpoint, request.src, Stage::kRinging, listener));
  if (!call->media_.Open()) return refuse(503, "No Free RTP Port");
  call->offered_ = !BodyOf(request).empty();
  if (call->offered_ && !call->media_.Take(BodyOf(request), true))
    return refuse(488, "Not Acceptable Here");
  const int error =
      sipsess_accept(call->session_.Fill(), endpoint.sessions(), &request, 180, "Ringing",
                     endpoint.Contact(request.src, request.tp).c_str(), kSdp, nullptr,
                     Account::Answer, endpoint.account(), true, OnOffer, OnAnswer, OnEstablished,
                     OnInfo, nullptr, OnClosed, call.get(), "%s", Endpoint::kAllow);
  if (error != 0) return refuse(400, "Bad Request");
  return call;
}

absl::StatusOr<std::unique_ptr<SipCall>> SipCall::Dial(Endpoint& endpoint,
                                                       const std::string& number,
                                                       Listener& listener) {
  if (!IsDiallable(number)) return absl::InvalidArgumentError("that is no telephone number");
  if (const std::string fault = endpoint.fault(); !fault.empty())
    return absl::UnavailableError(fault);
  if (endpoint.server() == nullptr)
    return absl::FailedPreconditionError("the trunk has no `server`, and only takes calls");
  const sa server = *endpoint.server();
  std::unique_ptr<SipCall> call(new SipCall(endpoint, server, Stage::kDialling, listener));
  if (!call->media_.Open()) return absl::ResourceExhaustedError("no RTP port is free");
  Ref<mbuf> offer;
  int error = call->media_.Describe(offer.Fill(), true);
  const std::string route = endpoint.Route();
  const char* routes[] = {route.c_str()};
  if (error == 0) {
    error = sipsess_connect(
        call->session_.Fill(), endpoint.sessions(), endpoint.UriOf(number).c_str(), nullptr,
        endpoint.UriOf(endpoint.settings().user()).c_str(),
        endpoint.Contact(server, endpoint.transport()).c_str(), routes, 1, kSdp, offer.get(),
        Account::Answer, endpoint.account(), true, OnOffer, OnAnswer, OnProgress, OnEstablished,
        OnInfo, nullptr, OnClosed, call.get(), "%s", Endpoint::kAllow);
  }
  if (error != 0) return absl::UnavailableError(std::strerror(error));
  return call;
}

void SipCall::Answer() {
  if (stage_ != Stage::kRinging) return;
  Ref<mbuf> description;
  int error = media_.Describe(description.Fill(), !offered_);
  if (error == 0)
    error = sipsess_answer(session_.get(), 200, "OK", description.get(), "%s", Endpoint::kAllow);
  if (error != 0) {
    timer_ = endpoint_.clock().After(absl::ZeroDuration(), [this, error] {
      listener_.OnEnded(v1::LineState::FAILED, std::strerror(error));
    });
    return;
  }
  stage_ = Stage::kAnswered;
  last_heard_ = endpoint_.clock().Elapsed();
  WatchPeer();
}

void SipCall::RefuseAsBusy() {
  if (stage_ == Stage::kRinging) sipsess_reject(session_.get(), 486, "Busy Here", nullptr);
}

void SipCall::SendInfoKey(char key, absl::Duration length) {
  Ref<mbuf> body;
  FillBuffer(body, absl::StrCat("Signal=", std::string(1, key),
                                "\r\nDuration=", absl::ToInt64Milliseconds(length), "\r\n"));
  sipsess_info(session_.get(), "application/dtmf-relay", body.get(), nullptr, nullptr);
}

bool SipCall::Has(const sip_msg& request) const {
  return sip_dialog_cmp(sipsess_dialog(session_.get()), &request);
}

bool SipCall::EndIfRedirected(const sip_msg& response) {
  if (stage_ != Stage::kDialling || !sip_dialog_cmp_half(sipsess_dialog(session_.get()), &response))
    return false;
  listener_.OnEnded(v1::LineState::FAILED,
                    endpoint_.Explain(response) + ": redirections are not followed");
  return true;
}

// A re-INVITE. If it has no offer, it gets ours and its ACK has the answer.
int SipCall::OnOffer(mbuf** description, const sip_msg* message, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  self.last_heard_ = self.endpoint_.clock().Elapsed();
  const std::string_view offer = BodyOf(*message);
  if (!offer.empty() && !self.media_.Take(offer, true)) return ENOTSUP;
  return self.media_.Describe(description, offer.empty());
}

int SipCall::OnAnswer(const sip_msg* message, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  const std::string_view answer = BodyOf(*message);
  // Some do not repeat the answer that came with early media.
  if (answer.empty() ? self.media_.agreed() : self.media_.Take(answer, false)) return 0;
  self.no_common_codec_ = self.stage_ != Stage::kConnected;
  return EPROTO;
}

void SipCall::OnProgress(const sip_msg* response, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  if (!BodyOf(*response).empty()) self.media_.Take(BodyOf(*response), false);
  if (response->scode == 180) self.listener_.OnRinging();
}

void SipCall::OnEstablished(const sip_msg*, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  self.stage_ = Stage::kConnected;
  self.last_heard_ = self.endpoint_.clock().Elapsed();
  self.WatchPeer();
  self.listener_.OnConnected();
}

void SipCall::OnInfo(sip* stack, const sip_msg* request, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  self.last_heard_ = self.endpoint_.clock().Elapsed();
  const bool has_key = msg_ctype_cmp(&request->ctyp, "application", "dtmf-relay") ||
                       msg_ctype_cmp(&request->ctyp, "application", "dtmf");
  // With a transaction, which keeps a repeated request from pressing the key again.
  if (!has_key && !BodyOf(*request).empty()) {
    sip_treply(nullptr, stack, request, 415, "Unsupported Media Type");
    return;
  }
  const std::optional<char> key = KeyInInfo(BodyOf(*request));
  sip_treply(nullptr, stack, request, 200, "OK");
  if (key && self.stage_ != Stage::kRinging) self.listener_.OnInfoKey(*key);
}

void SipCall::OnClosed(int error, const sip_msg* response, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  Listener& listener = self.listener_;
  if (self.no_common_codec_) return listener.OnEnded(v1::LineState::FAILED, "no common codec");
  if (self.stage_ != Stage::kDialling) {
    // That is how libre tells of a BYE or a CANCEL.
    if (error == ECONNRESET) return listener.OnEnded(v1::LineState::HUNG_UP, "");
    return listener.OnEnded(v1::LineState::LOST, response != nullptr
                                                     ? self.endpoint_.Explain(*response)
                                                     : std::strerror(error));
  }
  if (response != nullptr && response->scode >= 300)
    return listener.OnEnded(CauseOf(response->scode), self.endpoint_.Explain(*response));
  const std::string detail = self.endpoint_.settings().server() + ": " + std::strerror(error);
  if (!self.endpoint_.settings().registers()) self.endpoint_.TryNextServer();
  listener.OnEnded(v1::LineState::FAILED, detail);
}

// A peer that is on hold or suppresses silence sends no RTP, but it does answer a request.
void SipCall::WatchPeer() {
  runtime::Clock& clock = endpoint_.clock();
  probe_.Reset();
  const absl::Duration left =
      last_heard_ + runtime::FromProto(endpoint_.settings().media_timeout()) - clock.Elapsed();
  if (left > absl::ZeroDuration()) {
    timer_ = clock.After(left, [this] { WatchPeer(); });
    return;
  }
  sip_drequestf(probe_.Fill(), endpoint_.stack(), true, "OPTIONS", sipsess_dialog(session_.get()),
                0, nullptr, nullptr, OnProbeAnswered, this, "Content-Length: 0\r\n\r\n");
  timer_ = clock.After(kProbePatience, [this, asked = clock.Elapsed()] {
    if (last_heard_ >= asked) return WatchPeer();
    listener_.OnEnded(v1::LineState::LOST, "the other end sends nothing, and does not answer");
  });
}

// Even a refusal shows that it is there, unless it is a proxy's word that it is not.
void SipCall::OnProbeAnswered(int error, const sip_msg* response, void* call) {
  SipCall& self = *static_cast<SipCall*>(call);
  if (error != 0 || response->scode < 200) return;
  if (response->scode == 481)
    return self.listener_.OnEnded(v1::LineState::LOST, "the other end has forgotten the call");
  if (response->scode == 408 || response->scode == 503 || response->scode == 504) return;
  self.last_heard_ = self.endpoint_.clock().Elapsed();
  self.WatchPeer();
}

}  // namespace pentone::phone

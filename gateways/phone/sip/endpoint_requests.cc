// What an endpoint does with the messages that reach it.

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "runtime/log.h"
#include "sip/endpoint.h"
#include "sip/network_text.h"
#include "sip/sip_call.h"

namespace pentone::phone {
namespace {

constexpr absl::Duration kStrangerLogPause = absl::Seconds(10);
constexpr char kNoBody[] = "Content-Length: 0\r\n\r\n";

bool IsComplete(const sip_msg& request) {
  return pl_isset(&request.callid) && pl_isset(&request.from.auri) && pl_isset(&request.to.auri) &&
         pl_isset(&request.via.branch) && View(request.cseq.met) == View(request.met) &&
         pl_u32(&request.clen) <= mbuf_get_left(request.mb);
}

bool IsWithheld(const std::string& number) {
  return std::ranges::any_of(
      std::array{"anonymous", "unknown", "restricted", "unavailable"},
      [&](const char* word) { return absl::EqualsIgnoreCase(number, word); });
}

}  // namespace

bool Endpoint::Trusts(const sa& source) const {
  return std::ranges::any_of(servers_,
                             [&](const sa& known) { return sa_cmp(&known, &source, SA_ADDR); }) ||
         std::ranges::any_of(settings_.peers(),
                             [&](const std::string& peer) { return IsInNetwork(source, peer); });
}

// False leaves the request to libre's sessions.
bool Endpoint::OnRequest(const sip_msg& request) {
  transports_->Notice(request);
  const std::string_view method = View(request.met);
  if (!IsComplete(request)) {
    if (method == "ACK") return true;
    malformed_sip_.Add();
    if (Trusts(request.src)) sip_reply(stack(), &request, 400, "Bad Request");
    return true;
  }
  // Once a proxy has set a call up, its other end may speak to us directly.
  const bool in_call =
      std::ranges::any_of(calls, [&](const SipCall* call) { return call->Has(request); });
  if (!in_call && !Trusts(request.src)) {
    if (method == "ACK") return true;
    CountRefusal(403);
    // Without a transaction, so that a stranger takes up no memory.
    sip_reply(stack(), &request, 403, "Forbidden");
    if (log_pause_.pending()) return true;
    log_pause_ = clock_.After(kStrangerLogPause, [] {});
    runtime::LogWarning("refused a SIP request from neither `server` nor `peers`",
                        {{"trunk", settings_.id()}, {"from", AddressText(request.src)}});
    return true;
  }
  const bool has_dialog = pl_isset(&request.to.tag);
  if (method == "INVITE" && !has_dialog) {
    OnInvite(request);
  } else if (method != "OPTIONS") {
    return false;
  } else if (has_dialog && !in_call) {
    sip_reply(stack(), &request, 481, "Call Does Not Exist");
  } else {
    sip_replyf(stack(), &request, 200, "OK", "%sAccept: application/sdp\r\n%s", kAllow, kNoBody);
  }
  return true;
}

void Endpoint::OnInvite(const sip_msg& request) {
  if (closed_) return Refuse(request, 503, "Service Unavailable");
  if (const sip_hdr* required = sip_msg_hdr(&request, SIP_HDR_REQUIRE)) {
    CountRefusal(420);
    sip_treplyf(nullptr, nullptr, stack(), &request, false, 420, "Bad Extension",
                "Unsupported: %r\r\n%s", &required->val, kNoBody);
    return;
  }
  const std::string name(View(request.from.dname));
  Invitation invitation = {
      .request = request,
      .number = NumberInUri(View(request.from.auri)),
      .name = CleanText(absl::StrReplaceAll(name, {{"\\\"", "\""}, {"\\\\", "\\"}})),
      .called_number = NumberInUri(View(request.ruri))};
  if (IsWithheld(invitation.number)) invitation.number.clear();
  // A registrar sends every call to our contact, and leaves the dialled number in `To`.
  if (invitation.called_number.empty() || invitation.called_number == settings_.user())
    invitation.called_number = NumberInUri(View(request.to.auri));
  invited_(invitation);
}

void Endpoint::OnOtherRequest(const sip_msg& request) {
  if (View(request.met) == "CANCEL") {
    sip_reply(stack(), &request, 481, "Transaction Does Not Exist");
  } else {
    sip_replyf(stack(), &request, 405, "Method Not Allowed", "%s%s", kAllow, kNoBody);
  }
}

// Sees each message before libre acts on it. libre would follow a redirection, and so dial a number
// that no allow-list has passed.
void Endpoint::OnMessage(std::string_view bytes) {
  if (bytes.size() < 9 || !bytes.starts_with("SIP/") || bytes.substr(7, 2) != " 3") return;
  Ref<mbuf> copy;
  FillBuffer(copy, bytes);
  Ref<sip_msg> response;
  if (sip_msg_decode(response.Fill(), copy.get()) != 0) return;
  for (SipCall* call : calls) {
    if (call->EndIfRedirected(*response.get())) return;
  }
}

void Endpoint::Refuse(const sip_msg& request, int code, const char* reason) {
  CountRefusal(code);
  sip_treply(nullptr, stack(), &request, code, reason);
}

void Endpoint::CountRefusal(int code) const {
  runtime::Counter("pentone_phone_refused_total", "SIP requests that the gateway itself refused.",
                   {{"trunk", settings_.id()}, {"code", std::to_string(code)}})
      .Add();
}

}  // namespace pentone::phone

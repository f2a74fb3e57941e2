#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/line.pb.h"
#include "sip/endpoint.h"
#include "sip/media.h"

namespace pentone::phone {

// One call of an endpoint, in either direction. Destroying it hangs up, cancels, or refuses as
// unavailable. Lives on the SIP thread.
class SipCall {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    // The number that we called is ringing.
    virtual void OnRinging() = 0;
    virtual void OnConnected() = 0;
    virtual void OnMedia(Received received) = 0;
    virtual void OnInfoKey(char key) = 0;
    // Must destroy the call, which no other method may do.
    virtual void OnEnded(v1::LineState::Cause cause, const std::string& detail) = 0;
  };

  // In either direction, an unanswered call ends after this long.
  static constexpr absl::Duration kLongestRinging = absl::Minutes(3);

  // Lets the caller hear ringing. Null if the call had to be refused.
  static std::unique_ptr<SipCall> Ring(Endpoint& endpoint, const Invitation& invitation,
                                       Listener& listener);
  static absl::StatusOr<std::unique_ptr<SipCall>> Dial(Endpoint& endpoint,
                                                       const std::string& number,
                                                       Listener& listener);
  ~SipCall();

  // These two do nothing unless it has come in and is unanswered.
  void Answer();
  void RefuseAsBusy();

  void SendInfoKey(char key, absl::Duration length);
  Media& media() { return media_; }

  // For the endpoint.
  bool Has(const sip_msg& request) const;
  bool EndIfRedirected(const sip_msg& response);

 private:
  enum class Stage { kRinging, kDialling, kAnswered, kConnected };

  SipCall(Endpoint& endpoint, const sa& peer, Stage stage, Listener& listener);

  // libre's callbacks, whose last argument is the call.
  static int OnOffer(mbuf** description, const sip_msg* message, void* call);
  static int OnAnswer(const sip_msg* message, void* call);
  static void OnProgress(const sip_msg* response, void* call);
  static void OnEstablished(const sip_msg* message, void* call);
  static void OnInfo(sip* stack, const sip_msg* request, void* call);
  static void OnClosed(int error, const sip_msg* response, void* call);
  static void OnProbeAnswered(int error, const sip_msg* response, void* call);

  void WatchPeer();

  Endpoint& endpoint_;
  Listener& listener_;
  Stage stage_;
  Media media_;
  // The INVITE that came in had an offer.
  bool offered_ = false;
  bool no_common_codec_ = false;
  absl::Duration last_heard_;
  Ref<sipsess> session_;
  Ref<struct sip_request> probe_;
  runtime::Timer timer_;
};

}  // namespace pentone::phone

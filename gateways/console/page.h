#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "desk_audio.h"
#include "desk_watch.h"
#include "page_calls.h"
#include "runtime/web_server.h"
#include "site_watch.h"
#include "users.h"

namespace pentone::console {

// One open page: bridges its WebSocket to the services, in its user's name. A page that reads too
// slowly skips states and loses audio, and delays nobody.
class Page final : public runtime::WebSocketReader {
 public:
  struct Shared {
    const runtime::Context& context;
    const site::Config& config;
    const SiteWatch& watch;
    BackOffice& office;
    std::set<Page*> pages;
  };

  Page(Shared& shared, runtime::WebSocket& socket, User user, std::function<bool()> signed_in);
  ~Page() override;

  void OnMessage(runtime::WebSocket::Kind kind, const std::string& bytes) override;
  void OnSiteChanged();
  // Sends what is new, once the current piece of work is done.
  void Refresh();

  const User& user() const { return user_; }

 private:
  absl::Status Obey(const std::string& json);
  absl::Status Sit(const std::string& desk);
  void Talk(const wire::FromPage::Talk& talk);
  void Listen();
  bool Hears(const std::string& id) const;
  void OnAudio(const v1::ExchangeAudioResponse& response);
  void Beat();
  void Flush();
  void AddStates();

  Shared& shared_;
  runtime::WebSocket& socket_;
  const User user_;
  std::function<bool()> signed_in_;
  absl::Duration last_heard_;
  std::string desk_;
  std::string monitored_line_;

  // What has yet to be sent, and what the page already has.
  wire::ToPage next_;
  std::map<std::string, v1::ChannelStatus> statuses_;
  bool site_due_ = true;
  bool desk_due_ = false;
  bool beat_due_ = false;
  uint64_t events_sent_ = 0;
  std::optional<wire::Links> links_sent_;
  std::optional<wire::Health> health_sent_;

  Peers peers_;
  PageCalls calls_;
  DeskAudio audio_;
  std::optional<DeskWatch> watch_;
  runtime::Timer flush_;
  runtime::Ticker beat_;
  runtime::Counter dropped_frames_{"pentone_console_frames_dropped_total",
                                   "Frames that a page was too slow for."};
};

}  // namespace pentone::console

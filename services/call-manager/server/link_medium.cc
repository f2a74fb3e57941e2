#include "server/link_medium.h"

#include <deque>

#include "runtime/link.h"

namespace pentone::manager {
namespace {

constexpr size_t kMaxFramesBehind = 1000;

// The frames that one stream has yet to take.
class FrameBacklog {
 public:
  void Add(const std::string& frame) {
    frames_.push_back(frame);
    if (frames_.size() <= kMaxFramesBehind) return;
    frames_.pop_front();
    runtime::Counter("pentone_link_frames_dropped_total", "Frames that a slow zone never got.")
        .Add();
  }

  template <class Stream>
  void MoveTo(Stream& stream) {
    if (frames_.empty()) return;
    auto& message = stream.Outgoing();
    for (std::string& frame : std::exchange(frames_, {})) message.add_frames(std::move(frame));
  }

 private:
  std::deque<std::string> frames_;
};

class DialledMedium {
 public:
  DialledMedium(runtime::Peer& peer, const std::string& zone, Signal<std::string>& sent,
                const LinkMedium::Hear& hear)
      : stream_(peer, "links of zone " + zone,
                {.hello = [this](v1::ExchangeLinkFramesRequest&) { backlog_ = {}; },
                 .message =
                     [hear](const v1::ExchangeLinkFramesResponse& response) {
                       for (const std::string& frame : response.frames()) hear(frame);
                     },
                 .writable = [this] { backlog_.MoveTo(stream_); }}),
        sent_(sent.Subscribe([this](const std::string& frame) {
          if (!stream_.up()) return;
          backlog_.Add(frame);
          stream_.Wake();
        })) {}

 private:
  FrameBacklog backlog_;
  runtime::Link<v1::ExchangeLinkFramesRequest, v1::ExchangeLinkFramesResponse> stream_;
  Subscription sent_;
};

class ServedMedium final : public LinkMedium::Stream {
 public:
  ServedMedium(Signal<std::string>& sent, LinkMedium::Hear hear)
      : hear_(std::move(hear)), sent_(sent.Subscribe([this](const std::string& frame) {
          backlog_.Add(frame);
          Wake();
        })) {}

  void OnMessage(const v1::ExchangeLinkFramesRequest& request) override {
    if (!std::exchange(greeted_, true)) Outgoing();
    for (const std::string& frame : request.frames()) hear_(frame);
  }
  void OnWritable() override { backlog_.MoveTo(*this); }

 private:
  const LinkMedium::Hear hear_;
  FrameBacklog backlog_;
  bool greeted_ = false;
  Subscription sent_;
};

}  // namespace

std::shared_ptr<void> LinkMedium::Dial(runtime::Peer& peer, const std::string& zone) {
  return std::make_shared<DialledMedium>(peer, zone, sent_, hear_);
}

std::unique_ptr<LinkMedium::Stream> LinkMedium::Serve() {
  return std::make_unique<ServedMedium>(sent_, hear_);
}

}  // namespace pentone::manager

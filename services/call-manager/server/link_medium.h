#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/signal.h"
#include "pentone/v1/call_manager.pb.h"
#include "runtime/peer.h"
#include "runtime/stream.h"

namespace pentone::manager {

// The real medium of the links: one stream between each two call-managers, on which each hears
// every frame that the other sends. It trusts nothing, as the frames are signed.
class LinkMedium {
 public:
  using Stream = runtime::Stream<v1::ExchangeLinkFramesRequest, v1::ExchangeLinkFramesResponse>;
  using Hear = std::function<void(const std::string& frame)>;

  explicit LinkMedium(Hear hear) : hear_(std::move(hear)) {}

  // To every zone that is connected now.
  void Send(const std::string& frame) { sent_.Emit(frame); }

  // Keeps a stream open to that zone while the result lives.
  std::shared_ptr<void> Dial(runtime::Peer& peer, const std::string& zone);
  // For ExchangeLinkFrames.
  std::unique_ptr<Stream> Serve();

 private:
  const Hear hear_;
  Signal<std::string> sent_;
};

}  // namespace pentone::manager

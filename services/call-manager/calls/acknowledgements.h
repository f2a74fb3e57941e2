#pragma once

#include <map>
#include <memory>
#include <string>

#include "calls/call_book.h"
#include "core/transmission.h"

namespace pentone::manager {

// Tells radios that they were heard. An acknowledgement still goes out if its call has meanwhile
// been missed or has joined a session.
class Acknowledgements {
 public:
  Acknowledgements(Context& context, CallBook& book) : context_(context), book_(book) {}

  // Queues one for the call's subscriber on its channel, if that can transmit and there is a
  // pattern, and marks the call until it has gone out.
  void Send(v1::Call& call);
  // Returns whether one was waiting.
  bool Cancel(const v1::Call& call);

 private:
  // A channel and a subscriber.
  using Key = std::pair<std::string, std::string>;

  void OnDone(const Key& key);

  Context& context_;
  CallBook& book_;
  std::map<Key, std::unique_ptr<Transmission>> waiting_;
};

}  // namespace pentone::manager

#pragma once

// For libs/runtime alone.

#include <grpcpp/support/async_stream.h>
#include <grpcpp/support/byte_buffer.h>

#include <memory>
#include <string>

#include "runtime/clock.h"
#include "runtime/completion_queue.h"
#include "runtime/stream.h"

namespace pentone::runtime {

// A silent connection is pinged after the first time and given up after the second, so a dead
// link shows within 3 s.
inline constexpr int kPingAfterMs = 800;
inline constexpr int kPingTimeoutMs = 1700;

// Every method has a request type of its own, which therefore names it. Aborts on a mismatch.
const google::protobuf::MethodDescriptor& MethodFor(const google::protobuf::Descriptor* request,
                                                    const google::protobuf::Descriptor* response);
// Such as `/pentone.v1.Journal/ListEvents`.
std::string PathOf(const google::protobuf::MethodDescriptor& method);

grpc::ByteBuffer Serialize(const google::protobuf::Message& message);
bool Parse(grpc::ByteBuffer& bytes, google::protobuf::Message& message);

// Moves messages between a StreamEnd and a gRPC call, with one read and one write in flight. Its
// operations keep it alive.
class Pump : public Transport, public std::enable_shared_from_this<Pump> {
 public:
  void Wake() final;

 protected:
  explicit Pump(Clock& clock) : clock_(clock) {}

  // Starts reading and writing.
  template <class Call>
  void Start(Call& call) {
    reader_ = &call;
    writer_ = &call;
    Read();
    Flush();
  }
  // Stops touching the stream's end.
  void Detach();
  // A tag that keeps this alive until `completion` has run.
  void* Tag(CompletionQueue::Completion completion);

  // A message is in end_->incoming(), unless it could not be parsed.
  virtual void OnRead(bool parsed) = 0;
  virtual void OnReadsEnded() = 0;
  // Everything has been written.
  virtual void OnDrained() {}

  Clock& clock_;
  StreamEnd* end_ = nullptr;
  // The stream's end is asked for nothing new.
  bool finishing_ = false;
  // The first message is also the last.
  bool single_write_ = false;

 private:
  void Read();
  void Flush();

  grpc::internal::AsyncReaderInterface<grpc::ByteBuffer>* reader_ = nullptr;
  grpc::internal::AsyncWriterInterface<grpc::ByteBuffer>* writer_ = nullptr;
  grpc::ByteBuffer incoming_;
  bool writing_ = false;
  Timer flush_;
};

}  // namespace pentone::runtime

#pragma once

// For libs/runtime alone.

#include <grpcpp/generic/generic_stub.h>

#include "runtime/pump.h"

namespace pentone::runtime {

// One streaming call.
class ClientCall final : public Pump {
 public:
  ClientCall(Clock& clock, StreamEnd& end, std::function<void(const grpc::Status&)> closed)
      : Pump(clock), closed_(std::move(closed)) {
    end_ = &end;
    end.Attach(this);
  }

  grpc::ClientContext& context() { return context_; }

  void Open(grpc::GenericStub& stub, std::string path, bool single_write,
            grpc::CompletionQueue* queue) {
    single_write_ = single_write;
    path_ = std::move(path);
    wire_ = stub.PrepareCall(&context_, path_, queue);
    wire_->StartCall(Tag([this](bool ok) {
      if (end_ == nullptr) return;
      ok ? Start(*wire_) : OnReadsEnded();
    }));
  }

  void Finish(const absl::Status&) override { context_.TryCancel(); }

  void Abandon() {
    Detach();
    closed_ = nullptr;
    context_.TryCancel();
  }

 private:
  void OnRead(bool parsed) override { parsed ? end_->Deliver() : context_.TryCancel(); }

  void OnReadsEnded() override {
    Detach();
    wire_->Finish(&status_, Tag([this](bool) {
      if (const auto closed = std::exchange(closed_, nullptr)) closed(status_);
    }));
  }

  std::function<void(const grpc::Status&)> closed_;
  std::string path_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> wire_;
  grpc::Status status_;
};

}  // namespace pentone::runtime

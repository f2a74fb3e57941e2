#include "runtime/health.h"

#include <google/protobuf/wrappers.pb.h>

#include <optional>

namespace pentone::runtime {

constexpr int kNotServing = 2;
constexpr int kServiceUnknown = 3;

class Health::Answer final
    : public Stream<google::protobuf::StringValue, google::protobuf::Int32Value> {
 public:
  Answer(Health& health, bool once) : health_(health), once_(once) {
    health_.answers_.insert(this);
  }
  ~Answer() override { health_.answers_.erase(this); }

  void OnMessage(const google::protobuf::StringValue& name) override {
    name_ = name.value();
    if (!once_) return Wake();
    if (State() == kServiceUnknown) return Finish(absl::NotFoundError("there is no such check"));
    Outgoing().set_value(State());
    Finish(absl::OkStatus());
  }

  void OnWritable() override {
    if (!once_ && name_ && std::exchange(told_, State()) != State()) Outgoing().set_value(told_);
  }

 private:
  int State() const {
    const auto check = health_.checks_.find(*name_);
    if (check == health_.checks_.end()) return kServiceUnknown;
    return check->second ? kServing : kNotServing;
  }

  Health& health_;
  const bool once_;
  std::optional<std::string> name_;
  int told_ = 0;
};

void Health::Set(const std::string& name, bool passes) {
  checks_[name] = passes;
  for (StreamEnd* answer : answers_) answer->Wake();
}

std::unique_ptr<StreamEnd> Health::Check() { return std::make_unique<Answer>(*this, true); }

std::unique_ptr<StreamEnd> Health::Watch() { return std::make_unique<Answer>(*this, false); }

}  // namespace pentone::runtime

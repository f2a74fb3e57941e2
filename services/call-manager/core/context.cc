#include "core/context.h"

#include "absl/strings/str_cat.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

Channel& Context::channel(const std::string& id) {
  return channels_.try_emplace(id, config, outputs, id).first->second;
}

bool Context::IsMine(const std::string& channel) const {
  const v1::Channel* settings = config.FindChannel(channel);
  return settings != nullptr && settings->zone() == zone;
}

void Context::Record(v1::Event::Type type, v1::Event event) {
  event.set_id(cause_.empty() ? absl::StrCat(zone, ".", absl::Hex(run), ".e", ++events_)
                              : absl::StrCat(zone, ".", cause_, ".e", ++effects_, "-", type));
  event.set_type(type);
  event.set_zone(zone);
  if (!event.has_time()) *event.mutable_time() = Now();
  outputs.Record(std::move(event));
}

std::string Context::NewCallId() {
  return cause_.empty() ? absl::StrCat(zone, ".", absl::Hex(run), ".", ++calls_)
                        : absl::StrCat(zone, ".", cause_);
}

std::string Context::NewId(char kind) {
  return absl::StrCat(NewCallId(), std::string(1, kind),
                      cause_.empty() ? "" : absl::StrCat(++made_));
}

void Context::BecauseOf(const std::string& tone_id, const std::function<void()>& act) {
  cause_ = tone_id;
  effects_ = made_ = 0;
  act();
  cause_.clear();
}

google::protobuf::Timestamp Context::Now() const { return runtime::ToProto(clock.Now()); }

runtime::Timer Context::After(const google::protobuf::Duration& delay,
                              std::function<void()> callback) {
  return clock.After(runtime::FromProto(delay), std::move(callback));
}

}  // namespace pentone::manager

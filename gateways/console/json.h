#pragma once

#include <google/protobuf/util/json_util.h>

#include <string>

#include "absl/status/status.h"

namespace pentone::console {

// With every field that has no presence, so that the page need not know the defaults.
inline std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  return google::protobuf::util::MessageToJsonString(message, &json, options).ok() ? json : "{}";
}

inline absl::Status FromJson(const std::string& json, google::protobuf::Message& message) {
  constexpr size_t kMaxCauseBytes = 200;
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (status.ok()) return absl::OkStatus();
  // The cause quotes the input, and must stay valid text when it is cut short.
  std::string cause = status.message().ToString().substr(0, kMaxCauseBytes);
  std::erase_if(cause, [](char c) { return (c & 0x80) != 0; });
  return absl::InvalidArgumentError("not a " + message.GetDescriptor()->name() + ": " + cause);
}

}  // namespace pentone::console

#pragma once

#include <google/protobuf/message.h>

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "pentone/v1/options.pb.h"

namespace pentone::runtime {

// Something wrong with one field.
struct Problem {
  // Such as `channels[2].tones.standard`.
  std::string field;
  std::string message;
};

const v1::Setting& SettingOf(const google::protobuf::FieldDescriptor& field);

// `field` inside `parent`, which is empty at the top.
std::string FieldPath(const std::string& parent, const std::string& field);

// Checks a message and those inside it against the limits that its fields declare. A Site inside
// it is passed over, so that site::Validate can report all of a site's errors together.
std::vector<Problem> CheckLimits(const google::protobuf::Message& message);

// OK with none; otherwise INVALID_ARGUMENT with a line for each, as many as fit in a gRPC status.
absl::Status ToStatus(const std::vector<Problem>& problems);

// The size of a page for a request's `page_size`.
int PageSize(int requested);

// At most `bytes` of it, ending at a whole character, and then `...` if there was more.
std::string Shorten(const std::string& text, size_t bytes);

// A user's text, in quotes and cut short, for an error message.
std::string Quote(const std::string& text);

}  // namespace pentone::runtime

#pragma once

// The registers of the old boxes, as a view of a site. Every `site` here is valid, and as it was
// written.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pentone/v1/site.pb.h"

namespace pentone::registers {

// Values by address.
using Image = std::map<std::string, std::string>;

// With no `id`, the site's only box. NOT_FOUND names those that there are.
absl::StatusOr<const v1::Box*> FindBox(const v1::Site& site, const std::string& id);

// An address or a value as people type it, in the one spelling that registers have.
absl::StatusOr<std::string> ParseAddress(v1::Box::Model model, const std::string& text);
absl::StatusOr<std::string> ParseValue(v1::Box::Model model, const std::string& address,
                                       const std::string& text);

// Every register that the model defines, as a new box has it.
Image FactoryValues(v1::Box::Model model);

// Those that the model defines, and those that were written besides.
std::vector<v1::Register> Read(const v1::Site& site, const v1::Box& box);

// Changes the settings that the registers map to, and gives a valid site. `values` has been parsed.
// If one of them is at fault, `culprit` is set to its address.
absl::StatusOr<v1::Site> Write(v1::Site site, const std::string& box, const Image& values,
                               std::string* culprit = nullptr);

// To read a register, or with a value to write it. Both have been parsed.
struct Command {
  std::string address;
  std::optional<std::string> value;
};

// `*ADDRESS*VALUE#` or `*ADDRESS*RANK*VALUE#`, or the same without a value.
absl::StatusOr<Command> ParseCommand(v1::Box::Model model, const std::string& keys);

// Whether this address of a D.H.R., such as `75` or `075`, is known to have ranks.
bool HasRanks(const std::string& address);

}  // namespace pentone::registers

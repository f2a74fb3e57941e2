#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace pentone::cli {

// Both as PEM text.
struct KeyPair {
  std::string key;
  std::string certificate;
};

// A new certificate authority, valid for 20 years.
absl::StatusOr<KeyPair> MakeAuthority();
// A server's key and certificate for these host names and IP addresses, valid for 10 years.
absl::StatusOr<KeyPair> MakeServerKey(const KeyPair& authority,
                                      const std::vector<std::string>& names);
// Whether the authority has signed the certificate for all of these, with a year or more to run.
bool Covers(const KeyPair& authority, const std::string& certificate,
            const std::vector<std::string>& names);

}  // namespace pentone::cli

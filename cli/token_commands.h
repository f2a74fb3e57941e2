#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

struct TokenOptions {
  v1::Token token;
  // Where to put a new secret. By default it is printed.
  std::string output;
};

// `pentone token create`, `list` and `revoke`
absl::Status CreateToken(Connection& connection, const TokenOptions& options);
absl::Status ListTokens(Connection& connection, const TokenOptions& options);
absl::Status RevokeToken(Connection& connection, const TokenOptions& options);

}  // namespace pentone::cli

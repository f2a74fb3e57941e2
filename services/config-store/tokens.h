#pragma once

// The tokens in the database. `from_file` are the ones that this config-store has besides.

#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"
#include "runtime/tokens.h"

namespace pentone::store {

runtime::TokenList ReadTokens(Transaction& tx);

absl::StatusOr<v1::Token> CreateToken(Transaction& tx, const v1::CreateTokenRequest& request,
                                      const std::string& user, const runtime::TokenList& from_file);
absl::StatusOr<v1::ListTokensResponse> ListTokens(Transaction& tx,
                                                  const v1::ListTokensRequest& request,
                                                  const std::string& user,
                                                  const runtime::TokenList& from_file);
absl::StatusOr<v1::Token> RevokeToken(Transaction& tx, const v1::RevokeTokenRequest& request,
                                      const std::string& user, const runtime::TokenList& from_file);

}  // namespace pentone::store

#pragma once

#include <map>
#include <string>
#include <vector>

#include "pentone/v1/token.pb.h"
#include "runtime/auth.h"

namespace pentone::runtime {

using TokenList = std::vector<v1::Token>;

// Each line is a name, a role, the highest priority and the secret's SHA-256 in hex, and then
// perhaps `zones=A,B` and `for-users`. `#` starts a comment. `file` names the text in errors.
absl::StatusOr<TokenList> ParseTokens(const std::string& text, const std::string& file);
// Its line in such a file.
std::string TokenLine(const v1::Token& token);

// Says what is wrong with a token's name or rights.
absl::Status CheckToken(const v1::Token& token);
std::string HashOfSecret(const std::string& secret);
// Gives the token a new secret and its hash.
void MakeSecret(v1::Token& token);

// The tokens that a server accepts. One that any source has revoked is refused.
class Tokens {
 public:
  enum class Source { kFile, kSite };

  // Returns whether anything changed.
  bool Set(Source source, TokenList tokens);
  bool Has(Source source) const { return sources_.contains(source); }
  TokenList From(Source source) const { return Has(source) ? sources_.at(source) : TokenList(); }

  // Takes the value of an `authorization` header.
  absl::StatusOr<Caller> Authenticate(const std::string& header) const;

  // By name, revoked ones included.
  TokenList All() const;
  // Grows with each change.
  int version() const { return version_; }

 private:
  std::map<Source, TokenList> sources_;
  std::map<std::string, v1::Token> by_hash_;
  int version_ = 0;
};

}  // namespace pentone::runtime

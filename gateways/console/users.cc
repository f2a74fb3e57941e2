#include "users.h"

#include <sodium.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::console {
namespace {

constexpr int kMinPasswordCharacters = 10;
constexpr auto kPasses = crypto_pwhash_OPSLIMIT_INTERACTIVE;
constexpr auto kMemory = crypto_pwhash_MEMLIMIT_INTERACTIVE;

bool IsDeskId(const std::string& id) {
  return !id.empty() && std::ranges::all_of(id, [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_';
  });
}

}  // namespace

absl::StatusOr<User> User::FromWords(const std::vector<std::string>& words) {
  if (words.size() != 5) {
    return absl::InvalidArgumentError(
        "expected a name, a role, a priority, desks or `*`, and the password's hash");
  }
  const auto caller = runtime::Caller::User(words[0], words[1], words[2]);
  if (!caller.ok()) return caller.status();
  User user{.caller = *caller, .password_hash = words[4]};
  if (words[3] != "*") user.desks = absl::StrSplit(words[3], ',');
  if (!std::ranges::all_of(user.desks, IsDeskId)) {
    return absl::InvalidArgumentError("the desks are ids with commas between them, or `*`");
  }
  if (crypto_pwhash_str_needs_rehash(words[4].c_str(), kPasses, kMemory) < 0) {
    return absl::InvalidArgumentError(
        "the last word is no Argon2 hash: set the password with `console-gateway user set`");
  }
  return user;
}

std::vector<std::string> User::Words() const {
  return {caller.name, runtime::ShortName(caller.role), runtime::ShortName(caller.max_priority),
          desks.empty() ? "*" : absl::StrJoin(desks, ","), password_hash};
}

bool User::MaySitAt(const std::string& desk) const {
  return desks.empty() || std::ranges::count(desks, desk) > 0;
}

absl::StatusOr<Users> ParseUsers(const std::string& text, const std::string& file) {
  Users users;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty()) continue;
    absl::StatusOr<User> user = User::FromWords(words);
    if (user.ok() && users.emplace(words[0], *user).second) continue;
    return runtime::Within(
        absl::StrCat(file, ":", number),
        user.ok() ? absl::InvalidArgumentError(words[0] + " is listed twice") : user.status());
  }
  return users;
}

std::string FormatUsers(const Users& users) {
  std::string text = "# name role priority desks password\n";
  for (const auto& [name, user] : users) text += absl::StrJoin(user.Words(), " ") + "\n";
  return text;
}

absl::StatusOr<std::string> HashPassword(const std::string& password) {
  const auto characters =
      std::ranges::count_if(password, [](char c) { return (c & 0xC0) != 0x80; });
  if (characters < kMinPasswordCharacters || password.size() > kMaxPasswordBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("a password has at least ", kMinPasswordCharacters,
                     " characters, and at most ", kMaxPasswordBytes, " bytes"));
  }
  char hash[crypto_pwhash_STRBYTES];
  if (sodium_init() < 0 ||
      crypto_pwhash_str(hash, password.data(), password.size(), kPasses, kMemory) != 0) {
    return absl::ResourceExhaustedError("there is not enough memory to hash the password");
  }
  return hash;
}

bool PasswordFits(const std::string& hash, const std::string& password) {
  if (hash.empty()) {
    HashPassword(runtime::RandomId()).IgnoreError();
    return false;
  }
  return sodium_init() >= 0 &&
         crypto_pwhash_str_verify(hash.c_str(), password.data(), password.size()) == 0;
}

std::string Fingerprint(const std::string& bytes) {
  std::string hash(crypto_generichash_BYTES, '\0');
  crypto_generichash(reinterpret_cast<unsigned char*>(hash.data()), hash.size(),
                     reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), nullptr,
                     0);
  return absl::BytesToHexString(hash);
}

}  // namespace pentone::console

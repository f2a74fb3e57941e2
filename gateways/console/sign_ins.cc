#include "sign_ins.h"

#include "absl/strings/str_join.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::console {
namespace {

// Spares the disk a write for each use.
constexpr absl::Duration kUseTimeStep = absl::Hours(1);

std::string HashOf(const User& user) { return Fingerprint(absl::StrJoin(user.Words(), " ")); }

}  // namespace

void SignIns::SetUsers(Users users) {
  users_ = std::move(users);
  auto& all = *saved_.mutable_sign_ins();
  for (auto next = all.begin(); next != all.end();) {
    next = OwnerOf(next->second) == nullptr ? all.erase(next) : std::next(next);
  }
  changed_();
}

const User* SignIns::FindUser(const std::string& name) const {
  const auto found = users_.find(name);
  return found == users_.end() ? nullptr : &found->second;
}

std::string SignIns::Begin(const User& user) {
  auto& all = *saved_.mutable_sign_ins();
  std::multimap<absl::Time, std::string> own;
  for (const auto& [key, sign_in] : all) {
    if (sign_in.name() == user.caller.name)
      own.emplace(runtime::FromProto(sign_in.use_time()), key);
  }
  if (own.size() >= kPerUser) all.erase(own.begin()->second);
  std::string secret = runtime::RandomId() + runtime::RandomId();
  wire::SavedSignIns::SignIn& sign_in = all[Fingerprint(secret)];
  sign_in.set_name(user.caller.name);
  sign_in.set_user_hash(HashOf(user));
  *sign_in.mutable_use_time() = runtime::ToProto(clock_.Now());
  changed_();
  return secret;
}

const User* SignIns::Use(const std::string& secret) {
  const auto found = saved_.mutable_sign_ins()->find(Fingerprint(secret));
  if (found == saved_.mutable_sign_ins()->end()) return nullptr;
  const User* user = OwnerOf(found->second);
  if (user != nullptr &&
      clock_.Now() - runtime::FromProto(found->second.use_time()) > kUseTimeStep) {
    *found->second.mutable_use_time() = runtime::ToProto(clock_.Now());
    changed_();
  }
  return user;
}

void SignIns::End(const std::string& secret) {
  if (saved_.mutable_sign_ins()->erase(Fingerprint(secret)) > 0) changed_();
}

const User* SignIns::OwnerOf(const wire::SavedSignIns::SignIn& sign_in) const {
  const User* user = FindUser(sign_in.name());
  const bool fresh =
      clock_.Now() - runtime::FromProto(sign_in.use_time()) <= kIdleLimit + kUseTimeStep;
  return user != nullptr && fresh && HashOf(*user) == sign_in.user_hash() ? user : nullptr;
}

}  // namespace pentone::console

#include "runtime/door.h"

#include "runtime/status.h"

namespace pentone::runtime {

absl::StatusOr<Caller> Door::Identify(const Headers& headers,
                                      const google::protobuf::MethodDescriptor& method) const {
  absl::StatusOr<Caller> caller =
      needs_tokens_ ? tokens.Authenticate(headers.authorization) : Caller();
  for (const std::string& user : headers.users) {
    if (caller.ok()) caller = caller->ActFor(user);
  }
  if (caller.ok()) PENTONE_RETURN_IF_ERROR(caller->MayCall(method, zone_));
  return caller;
}

absl::Status Door::Enter(const Caller& caller, absl::Duration now) {
  // A tenth is kept for the site's own programs.
  const int most = IsLimited(caller) ? kMaxOpenCalls - kMaxOpenCalls / 10 : kMaxOpenCalls;
  if (open_ >= most)
    return absl::ResourceExhaustedError(absl::StrCat(most, " calls are open already"));
  if (IsLimited(caller)) {
    if (accounts_.size() > 2 * size_t{kMaxOpenCalls})
      std::erase_if(accounts_, [](const auto& account) { return account.second.open == 0; });
    Account& account = accounts_[caller.name];
    if (account.open >= kMaxOpenCallsEach) {
      return absl::ResourceExhaustedError(
          absl::StrCat(caller.name, " has ", kMaxOpenCallsEach, " calls open already"));
    }
    if (!account.rate.Allow(now)) {
      return absl::ResourceExhaustedError(
          absl::StrCat(caller.name, " may make ", kCallsPerSecondEach, " calls a second"));
    }
    ++account.open;
  }
  ++open_;
  return absl::OkStatus();
}

void Door::Leave(const Caller& caller) {
  --open_;
  if (IsLimited(caller)) --accounts_.at(caller.name).open;
}

}  // namespace pentone::runtime

#include "calls/profiles.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::manager {

bool Profiles::Merge(const v1::ZoneCalls& zone) {
  const auto rank = [](const v1::ProfileChoice& choice) {
    return std::pair(runtime::FromProto(choice.time()), choice.profile());
  };
  bool news = false;
  for (const v1::ProfileChoice& choice : zone.profiles()) {
    if (config_.FindDesk(choice.desk()) == nullptr) continue;
    const auto [known, added] = choices_.try_emplace(choice.desk(), choice);
    if (!added && rank(choice) <= rank(known->second)) continue;
    known->second = choice;
    news = true;
  }
  return news;
}

void Profiles::Choose(const std::string& desk, const std::string& profile, absl::Time now) {
  v1::ProfileChoice& choice = choices_[desk];
  choice.set_desk(desk);
  choice.set_profile(profile);
  *choice.mutable_time() =
      runtime::ToProto(std::max(now, runtime::FromProto(choice.time()) + absl::Milliseconds(1)));
}

const v1::Profile& Profiles::Of(const std::string& id) const {
  const v1::Desk* desk = config_.FindDesk(id);
  const auto choice = choices_.find(id);
  if (desk == nullptr || choice == choices_.end()) return v1::Profile::default_instance();
  const auto found =
      std::ranges::find(desk->profiles(), choice->second.profile(), &v1::Profile::name);
  return found != desk->profiles().end() ? *found : v1::Profile::default_instance();
}

void Profiles::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [desk, choice] : choices_) *snapshot.add_profiles() = choice;
}

v1::Desk UnderProfile(const v1::Desk& desk, const v1::Profile& profile) {
  v1::Desk narrowed;
  narrowed.set_id(desk.id());
  *narrowed.mutable_channels() = profile.channels().empty() ? desk.channels() : profile.channels();
  return narrowed;
}

}  // namespace pentone::manager

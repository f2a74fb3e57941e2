#include "site_text.h"

#include <algorithm>
#include <set>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "runtime/status.h"
#include "site/diff.h"
#include "site/text.h"
#include "site/validate.h"
#include "site/yaml.h"

namespace pentone::console {
namespace {

constexpr size_t kMaxListed = 500;

// The text has no subscribers, so a place in their list would mean nothing to its author.
std::string FieldName(const std::string& field, const v1::Site& site) {
  absl::string_view rest = field;
  int index = 0;
  if (!absl::ConsumePrefix(&rest, "subscribers[") ||
      !absl::SimpleAtoi(rest.substr(0, rest.find(']')), &index) ||
      index >= site.subscribers_size()) {
    return field;
  }
  return "subscriber " + site.subscribers(index).number();
}

}  // namespace

bool CheckSiteText(const std::string& text, const Directory& directory, v1::Site& site,
                   wire::SiteCheck& check) {
  const absl::StatusOr<std::string> decoded = site::DecodeText(text, "the site");
  if (!decoded.ok()) {
    check.add_problems()->set_message(runtime::MessageOf(decoded.status()));
    return false;
  }
  const site::YamlReading reading = site::ReadYaml(*decoded, site);
  std::vector<runtime::Problem> problems = reading.problems;
  if (!site.subscribers().empty()) {
    problems.push_back({"subscribers", "are kept apart: edit them under Subscribers"});
  }
  *site.mutable_subscribers() = directory.subscribers();
  if (reading.complete) {
    std::set<std::string> unread;
    for (const runtime::Problem& problem : problems) unread.insert(problem.field);
    std::ranges::copy_if(site::Validate(site), std::back_inserter(problems),
                         [&](const auto& problem) { return !unread.contains(problem.field); });
  }
  const bool valid = problems.empty();
  if (valid) problems = site::Warnings(site);
  problems.resize(std::min(problems.size(), kMaxListed));
  for (const runtime::Problem& problem : problems) {
    const std::string name = FieldName(problem.field, site);
    wire::SiteCheck::Problem& listed = *check.add_problems();
    if (name == problem.field) listed.set_line(reading.LineOf(problem.field));
    listed.set_message(name.empty() ? problem.message : name + ": " + problem.message);
    listed.set_warning(valid);
  }
  std::stable_sort(check.mutable_problems()->begin(), check.mutable_problems()->end(),
                   [](const auto& a, const auto& b) { return a.line() < b.line(); });
  site.clear_subscribers();
  return valid;
}

void AddChanges(const v1::GetSiteResponse& current, const v1::Site& wanted,
                wire::SiteCheck& check) {
  std::vector<std::string> changes = site::Diff(current.site(), wanted);
  check.set_total_changes(static_cast<int>(changes.size()));
  changes.resize(std::min(changes.size(), kMaxListed));
  check.mutable_changes()->Add(changes.begin(), changes.end());
  check.set_etag(current.revision().etag());
}

}  // namespace pentone::console

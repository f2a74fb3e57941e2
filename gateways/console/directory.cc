#include "directory.h"

#include <algorithm>
#include <clocale>
#include <cwctype>

#include "absl/strings/ascii.h"
#include "runtime/field_limits.h"

namespace pentone::console {
namespace {

std::wstring LowerCase(const std::string& text) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t before = uselocale(unicode);
  std::wstring wide(text.size(), L'\0');
  const size_t size = std::mbstowcs(wide.data(), text.c_str(), wide.size());
  wide.resize(std::min(size, wide.size()));
  for (wchar_t& letter : wide) letter = static_cast<wchar_t>(std::towlower(letter));
  uselocale(before);
  return wide;
}

}  // namespace

Directory::Directory(Subscribers subscribers) : subscribers_(std::move(subscribers)) {
  std::sort(subscribers_.pointer_begin(), subscribers_.pointer_end(),
            [](const auto* a, const auto* b) { return a->number() < b->number(); });
  names_.reserve(subscribers_.size());
  for (const v1::Subscriber& subscriber : subscribers_)
    names_.push_back(LowerCase(subscriber.name()));
}

wire::FindSubscribersResponse Directory::Find(const wire::FindSubscribersRequest& request) const {
  const std::string query(absl::StripAsciiWhitespace(request.query()));
  const std::wstring part = LowerCase(query);
  std::vector<int> found;
  std::vector<int> by_name;
  for (int i = 0; i < subscribers_.size(); ++i) {
    const std::string& number = subscribers_[i].number();
    const bool by_number = number.starts_with(query);
    if (!by_number && names_[i].find(part) == std::wstring::npos) continue;
    const auto leads = [&](const std::string& prefix) { return number.starts_with(prefix); };
    if (request.prefixes().empty() || std::ranges::any_of(request.prefixes(), leads)) {
      (by_number ? found : by_name).push_back(i);
    }
  }
  found.insert(found.end(), by_name.begin(), by_name.end());
  wire::FindSubscribersResponse response;
  response.set_total(static_cast<int>(found.size()));
  const int size = runtime::PageSize(request.page_size());
  for (size_t i = request.offset(); i < found.size() && response.subscribers_size() < size; ++i) {
    *response.add_subscribers() = subscribers_[found[i]];
  }
  return response;
}

}  // namespace pentone::console

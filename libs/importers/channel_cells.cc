#include "importers/channel_cells.h"

#include <algorithm>
#include <optional>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"

namespace pentone::importers {
namespace {

constexpr int kMaskBits = 5;
constexpr size_t kMaxAddedChannels = 1000;
constexpr size_t kMaxChannelCellBytes = 10'000;

// A lone number, which may be too large for a mask.
std::optional<int> NumberIn(const std::string& cell) {
  const std::string digits = WholeNumber(cell);
  int number = 0;
  if (!std::ranges::all_of(digits, absl::ascii_isdigit) || !absl::SimpleAtoi(digits, &number))
    return std::nullopt;
  return number;
}

bool IsMaskValue(std::optional<int> number) { return number && *number < 1 << kMaskBits; }

// `1 2` is two channels, and `North 2` one.
std::vector<std::string> NamesIn(absl::string_view cell) {
  const bool numbers = cell.find_first_not_of("0123456789 ") == cell.npos;
  std::vector<std::string> names;
  for (absl::string_view name :
       absl::StrSplit(cell, absl::ByAnyChar(numbers ? " " : "+,;/|\n[]"))) {
    if (!TrimBlanks(name).empty()) names.emplace_back(TrimBlanks(name));
  }
  return names;
}

}  // namespace

ChannelCells::ChannelCells(v1::Site& site) : site_(site) {
  for (const v1::Channel& channel : site.channels()) {
    if (site::IsBaseStation(channel)) Index(channel);
  }
  adding_ = radios_.empty();
}

void ChannelCells::Index(const v1::Channel& channel) {
  radios_.push_back(channel.id());
  for (const std::string& key : std::set{FoldCase(channel.id()), FoldCase(channel.name())}) {
    if (!key.empty()) known_[key].push_back(channel.id());
  }
}

absl::Status ChannelCells::Survey(const SubscriberTable& table, const Options& options,
                                  Report& report) {
  bool names = false;
  bool masks = false;
  const SubscriberTable::Row* doubtful = nullptr;
  std::set<std::string> seen = {""};
  for (const SubscriberTable::Row& row : table.rows) {
    const std::string& cell = row.cells[SubscriberTable::kChannels];
    if (!seen.insert(cell).second) continue;
    const std::optional<int> number = NumberIn(cell);
    if (!IsMaskValue(number)) {
      // A number that is neither a mask nor a channel is a slip, and proves nothing.
      names |= !number || AsNames(cell).ok();
      continue;
    }
    const absl::StatusOr<Ids> as_mask = AsMask(*number);
    const absl::StatusOr<Ids> as_name = AsNames(cell);
    names |= as_name.ok() && !as_mask.ok();
    masks |= as_mask.ok() && !as_name.ok();
    if (doubtful == nullptr && as_mask.ok() && as_name.ok() && *as_mask != *as_name)
      doubtful = &row;
  }
  lenient_ = options.channels.empty() && !adding_;
  masks_ = options.channels.empty() ? !names : options.channels == "mask";
  if (doubtful != nullptr && names == masks && options.channels.empty()) {
    const std::string& cell = doubtful->cells[SubscriberTable::kChannels];
    return LineError(options, doubtful->line,
                     absl::StrCat(runtime::Quote(cell), " could be channel ", AsNames(cell)->at(0),
                                  ", or the bit mask for ",
                                  runtime::Quote(absl::StrJoin(*AsMask(*NumberIn(cell)), "+")),
                                  ": say which, with --channels names or --channels mask"));
  }
  if (seen.size() > 1)
    report.Mapped("channels", masks_ ? "read as bit masks" : "read as ids and names");
  return absl::OkStatus();
}

absl::StatusOr<ChannelCells::Ids> ChannelCells::AsMask(int mask) const {
  if (!IsMaskValue(mask)) {
    return absl::InvalidArgumentError(absl::StrCat(
        mask, " is above 31, the largest bit mask; if it is a channel, add --channels names"));
  }
  Ids ids;
  for (size_t bit = 0; bit < kMaskBits; ++bit) {
    if ((mask >> bit & 1) == 0) continue;
    if (bit >= radios_.size()) {
      return absl::InvalidArgumentError(absl::StrCat("the bit mask ", mask, " needs ", bit + 1,
                                                     " radio channels, and the site has ",
                                                     radios_.size(), ": add them to it"));
    }
    ids.push_back(radios_[bit]);
  }
  return ids;
}

absl::StatusOr<std::string> ChannelCells::Find(const std::string& name) const {
  const auto found = known_.find(FoldCase(name));
  if (found == known_.end()) {
    return absl::NotFoundError("no radio channel has the id or the name " + runtime::Quote(name) +
                               ": correct it, or add the channel to the site");
  }
  if (std::ranges::count(found->second, name) > 0) return name;
  if (found->second.size() == 1) return found->second[0];
  return absl::InvalidArgumentError(absl::StrCat(runtime::Quote(name), " could be channel ",
                                                 found->second[0], " or ", found->second[1],
                                                 ": write the id"));
}

absl::StatusOr<ChannelCells::Ids> ChannelCells::AsNames(const std::string& cell) const {
  Ids ids;
  const std::vector<std::string> names = NamesIn(WholeNumber(cell));
  // A name may itself have what separates names, but a list of ids always means those.
  const bool all_known = std::ranges::all_of(names, [&](auto& name) { return Find(name).ok(); });
  if (const auto whole = Find(cell); whole.ok() && !all_known) return Ids{*whole};
  for (const std::string& name : names) {
    const absl::StatusOr<std::string> id = Find(name);
    if (!id.ok()) return id.status();
    if (std::ranges::count(ids, *id) == 0) ids.push_back(*id);
  }
  return ids;
}

absl::Status ChannelCells::Add(const std::string& name) {
  if (known_.contains(FoldCase(name))) return absl::OkStatus();
  if (added_.size() == kMaxAddedChannels) {
    return absl::InvalidArgumentError(absl::StrCat("a table can add at most ", kMaxAddedChannels,
                                                   " channels: list them in a site, for --site"));
  }
  const bool is_id = name.size() <= 64 && std::ranges::all_of(name, [](char c) {
                       return absl::ascii_isalnum(c) || c == '-' || c == '_';
                     });
  v1::Channel& channel = *site_.add_channels();
  channel.set_id(is_id ? name : absl::StrCat("channel-", added_.size() + 1));
  if (!is_id) channel.set_name(name);
  if (site_.zones_size() > 1) channel.set_zone(site_.zones(0).id());
  added_.push_back(channel.id());
  Index(channel);
  return absl::OkStatus();
}

absl::StatusOr<ChannelCells::Ids> ChannelCells::ReadAnew(const std::string& cell) {
  if (cell.size() > kMaxChannelCellBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("the channels take more than the limit of ", kMaxChannelCellBytes, " bytes"));
  }
  const std::optional<int> number = NumberIn(cell);
  if (number && masks_) {
    for (int bit = 0; adding_ && IsMaskValue(number) && *number >> bit != 0; ++bit)
      PENTONE_RETURN_IF_ERROR(Add(absl::StrCat(bit + 1)));
    return AsMask(*number);
  }
  if (masks_ && !cell.empty()) {
    return absl::InvalidArgumentError(runtime::Quote(cell) +
                                      " is not a bit mask from 0 to 31: leave out --channels mask");
  }
  for (const std::string& name : adding_ ? NamesIn(WholeNumber(cell)) : Ids())
    PENTONE_RETURN_IF_ERROR(Add(name));
  absl::StatusOr<Ids> ids = AsNames(cell);
  return !ids.ok() && lenient_ && number && AsMask(*number).ok() ? AsMask(*number) : ids;
}

absl::StatusOr<ChannelCells::Ids> ChannelCells::Read(const std::string& cell) {
  const auto found = read_.find(cell);
  return found != read_.end() ? found->second : read_.emplace(cell, ReadAnew(cell)).first->second;
}

std::string ChannelCell(const v1::Subscriber& subscriber, const v1::Site& site) {
  std::string cell = absl::StrJoin(subscriber.channels(), "+");
  if (!NumberIn(cell)) return cell;
  // As a mask, 1 is the first channel and 2 the second. Every other number needs brackets.
  int place = 0;
  for (const v1::Channel& channel : site.channels()) {
    if (!site::IsBaseStation(channel)) continue;
    if (++place > 2) break;
    if (channel.id() == cell && cell == absl::StrCat(place)) return cell;
  }
  return "[" + cell + "]";
}

}  // namespace pentone::importers

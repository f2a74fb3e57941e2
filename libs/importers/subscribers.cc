#include "importers/subscribers.h"

#include <algorithm>
#include <unordered_map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "importers/channel_cells.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/defaults.h"

namespace pentone::importers {
namespace {

constexpr size_t kMaxRowErrors = 20;
constexpr size_t kMaxAddressDigits = 7;
constexpr size_t kMdcDigits = 4;
constexpr size_t kUsualNameBytes = 100;

bool IsDigits(const std::string& text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

// The site's. One that has neither call settings nor subscribers gets the length that fits.
size_t SettleAddressDigits(const SubscriberTable& table, v1::Site& site, Report& report) {
  if (site.calls().has_address_digits()) return site.calls().address_digits();
  const size_t usual = site::WithDefaults({}).calls().address_digits();
  if (site.has_calls() || !site.subscribers().empty()) return usual;
  size_t longest = 0;
  bool zeros = false;
  for (const SubscriberTable::Row& row : table.rows) {
    const std::string number = WholeNumber(row.cells[SubscriberTable::kNumber]);
    if (!IsDigits(number) || number.size() > kMaxAddressDigits) continue;
    longest = std::max(longest, number.size());
    zeros |= number.size() > 1 && number[0] == '0';
  }
  // Short numbers have probably lost their zeros, unless some still have them.
  const size_t digits = zeros ? longest : std::max(longest, usual);
  if (digits != usual) site.mutable_calls()->set_address_digits(static_cast<int>(digits));
  report.Mapped("numbers", absl::StrCat("calls.address_digits is ", digits));
  return digits;
}

class DirectoryMerge {
 public:
  DirectoryMerge(const SubscriberTable& table, size_t digits, ChannelCells& channels,
                 v1::Site& site, Report& report)
      : table_(table), digits_(digits), channels_(channels), site_(site), report_(report) {
    by_number_.reserve(table.rows.size() + site.subscribers_size());
    for (v1::Subscriber& subscriber : *site.mutable_subscribers())
      by_number_[subscriber.number()].subscriber = &subscriber;
  }

  absl::Status Take(const SubscriberTable::Row& row) {
    const absl::StatusOr<std::string> number = NumberOf(row.cells[SubscriberTable::kNumber]);
    if (!number.ok()) return number.status();
    Entry& entry = by_number_[*number];
    if (entry.row != nullptr && entry.row->cells == row.cells) {
      report_.NoEffect(absl::StrCat("line ", row.line), "repeats an earlier row");
      return absl::OkStatus();
    }
    if (entry.row != nullptr) {
      return absl::InvalidArgumentError(absl::StrCat(*number, " is already the number on line ",
                                                     entry.row->line, ": keep one of the rows"));
    }
    entry.row = &row;
    ++(entry.subscriber == nullptr ? added_ : replaced_);
    if (entry.subscriber == nullptr) entry.subscriber = site_.add_subscribers();
    entry.subscriber->set_number(*number);
    return Fill(row, *entry.subscriber);
  }

  void Summarise() {
    report_.Mapped("subscribers",
                   absl::StrCat(added_, " added, ", replaced_, " replaced, ",
                                site_.subscribers_size() - added_ - replaced_, " kept"));
    if (padded_ > 0)
      report_.Mapped("numbers",
                     absl::StrCat(padded_, " padded with zeros to ", digits_, " digits"));
  }

 private:
  struct Entry {
    v1::Subscriber* subscriber = nullptr;
    const SubscriberTable::Row* row = nullptr;
  };

  absl::StatusOr<std::string> NumberOf(const std::string& cell) {
    std::string number = WholeNumber(cell);
    if (number.empty())
      return absl::InvalidArgumentError("the number is missing: give it, or delete the row");
    if (!IsDigits(number)) {
      return absl::InvalidArgumentError(
          runtime::Quote(cell) +
          " is not a number of digits alone: correct it, or format the column as text");
    }
    if (number.size() > digits_) {
      return absl::InvalidArgumentError(
          absl::StrCat(runtime::Quote(number), " has ", number.size(), " digits, but ",
                       number.size() > kMaxAddressDigits
                           ? absl::StrCat("the limit is ", kMaxAddressDigits)
                           : absl::StrCat("the site's calls.address_digits is ", digits_)));
    }
    padded_ += number.size() < digits_ ? 1 : 0;
    return number.insert(0, digits_ - number.size(), '0');
  }

  absl::Status Fill(const SubscriberTable::Row& row, v1::Subscriber& subscriber) {
    if (table_.has[SubscriberTable::kName]) {
      subscriber.set_name(
          absl::StrReplaceAll(row.cells[SubscriberTable::kName], {{"\n", " "}, {"\t", " "}}));
    }
    if (table_.has[SubscriberTable::kChannels]) {
      const auto ids = channels_.Read(row.cells[SubscriberTable::kChannels]);
      if (!ids.ok()) return ids.status();
      subscriber.mutable_channels()->Assign(ids->begin(), ids->end());
    }
    if (table_.has[SubscriberTable::kMdcUnit]) PENTONE_RETURN_IF_ERROR(FillUnit(row, subscriber));
    // The whole site is checked afterwards. This is for an error with its line.
    const bool usual = subscriber.name().size() <= kUsualNameBytes &&
                       std::ranges::none_of(subscriber.name(), absl::ascii_iscntrl);
    return usual ? absl::OkStatus() : runtime::ToStatus(runtime::CheckLimits(subscriber));
  }

  absl::Status FillUnit(const SubscriberTable::Row& row, v1::Subscriber& subscriber) {
    std::string unit = WholeNumber(row.cells[SubscriberTable::kMdcUnit]);
    if (IsDigits(unit) && unit.size() < kMdcDigits) unit.insert(0, kMdcDigits - unit.size(), '0');
    subscriber.set_mdc_unit(unit);
    if (unit.empty()) return absl::OkStatus();
    if (unit.size() != kMdcDigits || !std::ranges::all_of(unit, absl::ascii_isxdigit)) {
      return absl::InvalidArgumentError(
          runtime::Quote(unit) +
          " is not an MDC unit of four hex digits: format the column as text");
    }
    const auto [first, added] = unit_lines_.emplace(absl::AsciiStrToUpper(unit), row.line);
    if (added) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat(unit, " is already the MDC unit on line ", first->second));
  }

  const SubscriberTable& table_;
  const size_t digits_;
  ChannelCells& channels_;
  v1::Site& site_;
  Report& report_;
  std::unordered_map<std::string, Entry> by_number_;
  std::unordered_map<std::string, int> unit_lines_;
  int added_ = 0;
  int replaced_ = 0;
  int padded_ = 0;
};

}  // namespace

absl::Status ReadSubscribers(const std::string& text, const Options& options, v1::Site& site,
                             Report& report) {
  const absl::StatusOr<SubscriberTable> table = ReadSubscriberTable(text, options, report);
  if (!table.ok()) return table.status();
  ChannelCells channels(site);
  PENTONE_RETURN_IF_ERROR(channels.Survey(*table, options, report));
  DirectoryMerge merge(*table, SettleAddressDigits(*table, site, report), channels, site, report);
  std::vector<std::string> errors;
  for (const SubscriberTable::Row& row : table->rows) {
    const absl::Status status = merge.Take(row);
    if (status.ok()) continue;
    const bool enough = errors.size() == kMaxRowErrors;
    errors.push_back(runtime::MessageOf(
        LineError(options, row.line,
                  enough ? "there are more errors from here on" : runtime::MessageOf(status))));
    if (enough) break;
  }
  if (!errors.empty()) return absl::InvalidArgumentError(absl::StrJoin(errors, "\n"));
  merge.Summarise();
  for (const std::string& id : channels.added())
    report.ToDo("channel " + id, "is new, and needs its `radio`");
  return absl::OkStatus();
}

absl::StatusOr<std::string> WriteSubscribers(const v1::Site& site, const Options&, Report&) {
  const bool units = std::ranges::any_of(
      site.subscribers(), [](const v1::Subscriber& each) { return !each.mdc_unit().empty(); });
  // The byte-order mark tells spreadsheets that this is UTF-8.
  std::string text = absl::StrCat("\uFEFFnumber,name,channels", units ? ",mdc_unit" : "", "\r\n");
  for (const v1::Subscriber& subscriber : site.subscribers()) {
    absl::StrAppend(&text, subscriber.number(), ",", CsvCell(subscriber.name()), ",",
                    CsvCell(ChannelCell(subscriber, site)), units ? "," : "", subscriber.mdc_unit(),
                    "\r\n");
  }
  return text;
}

}  // namespace pentone::importers

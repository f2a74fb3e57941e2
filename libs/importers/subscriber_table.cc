#include "importers/subscriber_table.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::importers {
namespace {

constexpr int kMaxTitleRows = 50;
constexpr const char* kColumnNames[] = {"number", "name", "channels", "mdc_unit"};

struct Heading {
  SubscriberTable::Column column;
  // It gives way to a clearer heading: `No.` beside `Number` only counts the rows.
  bool vague;
  // In lower case, without blanks and punctuation.
  const char* words;
};

constexpr Heading kHeadings[] = {
    {SubscriberTable::kNumber, false,
     "number subscribernumber radionumber selcall номер номерабонента nummer rufnummer "
     "teilnehmernummer numéro numero numérodabonné numerodabonne"},
    {SubscriberTable::kNumber, true, "no nr n° nº № # id address адрес adresse"},
    {SubscriberTable::kName, false,
     "name subscribername имя название наименование имяабонента наименованиеабонента фио "
     "bezeichnung teilnehmername nom nomdelabonné"},
    {SubscriberTable::kName, true, "subscriber абонент teilnehmer abonné abonne"},
    {SubscriberTable::kChannels, false,
     "channels channel mask channelmask directions каналы канал маска направления направление "
     "направленияобслуживания kanäle kanaele kanale kanal richtungen canaux canal voies"},
    {SubscriberTable::kMdcUnit, false, "mdcunit mdc mdcid mdc1200"}};

const Heading* HeadingOf(const std::string& cell) {
  const std::string word =
      absl::StrReplaceAll(FoldCase(TrimBlanks(cell.substr(0, 100))), {{" ", ""},
                                                                      {"\u00A0", ""},
                                                                      {"\n", ""},
                                                                      {"_", ""},
                                                                      {"-", ""},
                                                                      {".", ""},
                                                                      {":", ""},
                                                                      {"'", ""},
                                                                      {"’", ""},
                                                                      {"\u0301", ""},
                                                                      {"\u0308", ""}});
  for (const Heading& heading : kHeadings) {
    for (absl::string_view known : absl::StrSplit(heading.words, ' ')) {
      if (known == word) return &heading;
    }
  }
  return nullptr;
}

// Where the table starts, and how its cells are separated.
struct TableStart {
  char separator = ',';
  CsvRow row;
  // How many of the row's cells are headings, if one is the number's. Otherwise it is data.
  int headings = 0;
};

int CountHeadings(const CsvRow& row) {
  int count = 0;
  bool number = false;
  for (const std::string& cell : row.cells) {
    const Heading* heading = HeadingOf(cell);
    count += heading != nullptr ? 1 : 0;
    number |= heading != nullptr && heading->column == SubscriberTable::kNumber;
  }
  return number ? count : 0;
}

// The best header; or without any, the first row that starts with a number.
std::optional<TableStart> FindTableStart(const std::string& text) {
  std::optional<TableStart> best;
  for (const char separator : {',', ';', '\t', '|'}) {
    CsvReader reader(text, separator);
    CsvRow row;
    for (int i = 0; i <= kMaxTitleRows && reader.Next(row); ++i) {
      const TableStart start{separator, row, CountHeadings(row)};
      const std::string first = WholeNumber(row.cells[0]);
      const bool data = !first.empty() && std::ranges::all_of(first, absl::ascii_isdigit);
      if (!data && start.headings == 0) continue;
      const auto rank = [](const TableStart& each) {
        // A lone heading below the first number is somebody's name, or a slip.
        return std::tuple(each.headings > 1 ? each.headings : 0, -each.row.line,
                          each.row.cells.size());
      };
      if (!best || rank(start) > rank(*best)) best = start;
    }
  }
  return best;
}

// For each column, its place in a row, or -1.
using Places = std::array<int, SubscriberTable::kColumns>;

absl::StatusOr<Places> PlacesOf(const CsvRow& header, const Options& options, Report& report) {
  Places places;
  places.fill(-1);
  for (const bool vague : {false, true}) {
    const Places clear = places;
    for (int i = 0; i < std::ssize(header.cells); ++i) {
      const Heading* heading = HeadingOf(header.cells[i]);
      if (heading == nullptr || heading->vague != vague || clear[heading->column] >= 0) continue;
      if (const int other = std::exchange(places[heading->column], i); other >= 0) {
        return LineError(options, header.line,
                         absl::StrCat("both ", runtime::Quote(header.cells[other]), " and ",
                                      runtime::Quote(header.cells[i]), " could be the column `",
                                      kColumnNames[heading->column], "`: rename one of them"));
      }
    }
  }
  for (int i = 0; i < std::ssize(header.cells); ++i) {
    if (std::ranges::count(places, i) == 0 && !header.cells[i].empty()) {
      report.NotUnderstood("column " + runtime::Quote(header.cells[i]),
                           "left out; the columns are number, name, channels and mdc_unit");
    }
  }
  return places;
}

absl::Status NoHeader(const Options& options, int line) {
  return LineError(options, line,
                   "found no column of numbers: start the table with the header "
                   "`number,name,channels`");
}

// What stands in a column without a heading is most likely the rest of a cell that fell apart.
absl::Status CheckWidth(const CsvRow& row, const TableStart& start, const Options& options) {
  for (size_t i = 0; i < row.cells.size(); ++i) {
    const bool headed =
        start.headings == 0 ? i <= SubscriberTable::kChannels : i < start.row.cells.size();
    if (headed || TrimBlanks(row.cells[i]).empty()) continue;
    return LineError(options, row.line,
                     absl::StrCat(runtime::Quote(row.cells[i]), " is in column ", i + 1,
                                  ", which has no heading: give it one, or put quotes around a "
                                  "cell that has a ",
                                  runtime::Quote({start.separator})));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SubscriberTable> ReadSubscriberTable(const std::string& text, const Options& options,
                                                    Report& report) {
  const std::optional<TableStart> start = FindTableStart(text);
  if (!start) return NoHeader(options, 1);
  const absl::StatusOr<Places> places =
      start->headings > 0 ? PlacesOf(start->row, options, report) : Places{0, 1, 2, -1};
  if (!places.ok()) return places.status();
  const int limit =
      runtime::SettingOf(*v1::Site::descriptor()->FindFieldByName("subscribers")).max_items();

  SubscriberTable table;
  CsvReader reader(text, start->separator);
  CsvRow row;
  while (reader.Next(row)) {
    if (row.line < start->row.line) {
      // Without a header, this could be one in another language, or a subscriber with a slip.
      if (start->headings == 0 && row.cells.size() > 1) return NoHeader(options, row.line);
      report.NoEffect(absl::StrCat("line ", row.line), "above the table");
      continue;
    }
    if (start->headings > 0 && row.cells == start->row.cells) continue;
    PENTONE_RETURN_IF_ERROR(CheckWidth(row, *start, options));
    if (std::ssize(table.rows) == limit) {
      return LineError(options, row.line,
                       absl::StrCat("there are more subscribers than a site's limit of ", limit));
    }
    SubscriberTable::Row& kept = table.rows.emplace_back();
    kept.line = row.line;
    for (int column = 0; column < SubscriberTable::kColumns; ++column) {
      const int place = (*places)[column];
      const bool given = place >= 0 && place < std::ssize(row.cells);
      if (given) kept.cells[column] = WithoutFormulaGuard(row.cells[place]);
      table.has[column] |= given || (place >= 0 && start->headings > 0);
    }
  }
  if (!reader.status().ok())
    return LineError(options, row.line, runtime::MessageOf(reader.status()));
  return table;
}

}  // namespace pentone::importers

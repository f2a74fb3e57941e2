// A D.H.R.'s addresses, as commands or as a table.

#include <re2/re2.h>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "importers/box_files.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::importers {
namespace {

class DhrReader {
 public:
  DhrReader(const Options& options, Report& report)
      : file(v1::Box::DHR, options, report), options_(options), report_(report) {}

  absl::Status Read(int number, absl::string_view raw) {
    static const LazyRE2 kCommands = {R"re("?((?:\*[^#]*#\s*)+)"?\s*(?:[;,].*|//.*)?)re"};
    static const LazyRE2 kRow = {R"re("?'?(\d+)(?:\.0+)?"? *([;,\t ]).*)re"};
    const std::string line = absl::StrReplaceAll(raw, {{"\u00A0", " "}});
    const std::string trimmed(TrimBlanks(line));
    std::string first;
    std::string separator;
    if (RE2::FullMatch(trimmed, *kCommands, &first)) return ReadCommands(number, first);
    // A spreadsheet's error, such as #N/A, is no comment.
    if (RE2::PartialMatch(trimmed, "^(#|//)") &&
        !RE2::PartialMatch(trimmed, "^#[A-Z/0]+[!?]?[;,\t]"))
      return absl::OkStatus();
    if (!RE2::PartialMatch(trimmed, R"re([\pL\pN])re")) return absl::OkStatus();
    if (!trimmed.starts_with("; ") && ReadHeader(line)) {
      return columns_->value ? absl::OkStatus()
                             : LineError(options_, number, "the table has no column of values");
    }
    if (trimmed[0] == ';' && !(columns_ && columns_->separator == ';')) return absl::OkStatus();
    if (columns_ && absl::StrContains(trimmed, columns_->separator))
      return ReadColumns(number, line);
    if (RE2::FullMatch(trimmed + "\t", *kRow, &first, &separator))
      return ReadRow(number, trimmed, separator[0]);
    // A title may have anything but a command. Later on, what has a number was meant to count.
    if (RE2::PartialMatch(trimmed, R"re(^"?[*\d]\d|\*\d+\*)re") ||
        (!file.empty() && RE2::PartialMatch(trimmed, R"re(\pN)re"))) {
      return LineError(options_, number,
                       runtime::Quote(trimmed) +
                           " is not like `*75*0*1#`, or a row of address, rank and value. A "
                           "comment begins with #");
    }
    file.Skip(number, trimmed);
    return absl::OkStatus();
  }

  RegisterFile file;

 private:
  struct Columns {
    char separator;
    size_t count;
    std::optional<size_t> address;
    std::optional<size_t> rank;
    std::optional<size_t> value;
  };

  bool ReadHeader(const std::string& text) {
    for (const char separator : {';', '\t', ','}) {
      CsvRow row;
      if (!CsvReader(text, separator).Next(row) || row.cells.size() < 2) continue;
      Columns found{separator, row.cells.size()};
      for (size_t i = 0; i < row.cells.size(); ++i) {
        const std::string name = FoldCase(row.cells[i]);
        if (RE2::FullMatch(name, "ad|add?ress?e?|адрес|regist(er|re)|регистр")) found.address = i;
        if (RE2::FullMatch(name, "rg|ran[kg]|ранг")) found.rank = i;
        if (RE2::FullMatch(name, "value|valeur|commande|wert|значение")) found.value = i;
      }
      if (!found.address || (!found.value && row.cells.size() > 2)) continue;
      columns_ = found;
      return true;
    }
    return false;
  }

  absl::Status ReadColumns(int line, const std::string& text) {
    CsvReader reader(text, columns_->separator);
    CsvRow row;
    if (!reader.Next(row))
      return reader.status().ok() ? reader.status()
                                  : LineError(options_, line, runtime::MessageOf(reader.status()));
    if (row.cells.size() > columns_->count)
      return LineError(options_, line,
                       "it has more cells than the header: put a value with a separator in quotes");
    const auto cell = [&](std::optional<size_t> column) {
      return column && *column < row.cells.size() ? WholeNumber(row.cells[*column]) : "";
    };
    const std::string rank = cell(columns_->rank);
    return Add(line, cell(columns_->address) + (rank.empty() ? "" : "." + rank),
               cell(columns_->value));
  }

  absl::Status Add(int line, const std::string& address, const std::string& value) {
    if (!RE2::FullMatch(address, R"re(0+(\.0+)?)re")) return file.Add(line, address, value);
    report_.ToDo("0",
                 "the access code is a secret, and is not imported: see `pentone register code`");
    return absl::OkStatus();
  }

  absl::Status ReadCommands(int line, const std::string& text) {
    for (const absl::string_view part : absl::StrSplit(text, '#', absl::SkipWhitespace())) {
      const std::string keys = std::string(TrimBlanks(part)) + "#";
      if (RE2::PartialMatch(keys, R"re(^\*0+\*)re")) {
        PENTONE_RETURN_IF_ERROR(Add(line, "0", ""));
        continue;
      }
      const absl::StatusOr<registers::Command> command =
          registers::ParseCommand(v1::Box::DHR, keys);
      if (!command.ok()) return LineError(options_, line, runtime::MessageOf(command.status()));
      if (!command->value)
        return LineError(options_, line,
                         runtime::Quote(keys) + " has no value for address " + command->address);
      PENTONE_RETURN_IF_ERROR(Add(line, command->address, *command->value));
    }
    return absl::OkStatus();
  }

  absl::Status NoRankOrValue(int line, const std::string& text) const {
    return LineError(options_, line,
                     runtime::Quote(text) +
                         " seems to lack its rank or its value: write it as *ADDRESS*RANK*VALUE#");
  }

  // With blanks between its columns, a row has a rank only where the address has ranks.
  absl::Status ReadWords(int line, const std::string& text) {
    std::string address;
    std::string rest;
    RE2::FullMatch(text, R"re((\S+)\s*(.*))re", &address, &rest);
    std::string rank;
    std::string value;
    const bool has_two = RE2::FullMatch(rest, R"re((\d{1,3})(?:\s+(.*))?)re", &rank, &value);
    const bool ranked = registers::HasRanks(address);
    if (has_two && ranked && (value.empty() || (rank.size() > 1 && rank[0] == '0')))
      return NoRankOrValue(line, text);
    if (has_two && (ranked || (rank == "0" && !value.empty())))
      return Add(line, address + "." + rank, Unquoted(value));
    return Add(line, address, Unquoted(rest));
  }

  absl::Status ReadRow(int line, const std::string& text, char separator) {
    if (separator == ' ') return ReadWords(line, text);
    CsvReader reader(text, separator);
    CsvRow row;
    if (!reader.Next(row)) return LineError(options_, line, runtime::MessageOf(reader.status()));
    std::vector<std::string>& cells = row.cells;
    for (std::string& cell : cells) cell = WholeNumber(cell);
    if (cells.size() > 3)
      return LineError(
          options_, line,
          absl::StrCat(
              "it has ", cells.size(),
              " cells, and not address, rank and value: put a value with a separator in quotes"));
    const bool ranked = registers::HasRanks(cells[0]);
    // A short number before a separator at the end is a rank with an empty value.
    const bool ends_empty = text.back() == separator || text.ends_with("\"\"");
    if (cells.size() == 2 && ranked && cells[1].size() <= 3 && !ends_empty)
      return NoRankOrValue(line, text);
    if (cells.size() == 2 && !(ranked && cells[1].size() <= 3) &&
        !(ends_empty && cells[1] == "0" && three_columns_))
      return Add(line, cells[0], cells[1]);
    three_columns_ |= cells.size() == 3;
    cells.resize(3);
    return Add(line, cells[1].empty() ? cells[0] : cells[0] + "." + cells[1], cells[2]);
  }

  const Options& options_;
  Report& report_;
  std::optional<Columns> columns_;
  // Of a table without a header.
  bool three_columns_ = false;
};

}  // namespace

absl::Status ReadDhr(const std::string& text, const Options& options, v1::Site& site,
                     Report& report) {
  DhrReader reader(options, report);
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n'))
    PENTONE_RETURN_IF_ERROR(reader.Read(++number, line));
  if (reader.file.empty())
    return absl::InvalidArgumentError(
        options.file + ": has no address, such as `*75*0*1#` or a row of address, rank and value");
  return reader.file.Apply({}, site);
}

}  // namespace pentone::importers

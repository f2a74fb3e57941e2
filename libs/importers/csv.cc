#include "importers/csv.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace pentone::importers {
namespace {

constexpr absl::string_view kBlanks[] = {" ", "\t", "\u00A0", "\u202F", "\u200B", "\uFEFF"};

// Apostrophes count too, so that a guard can be told from one that the text had before.
bool NeedsFormulaGuard(absl::string_view text) {
  static constexpr absl::string_view kSigns[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
  text.remove_prefix(std::min(text.find_first_not_of("'\" \t"), text.size()));
  return std::ranges::any_of(kSigns, [&](auto sign) { return absl::StartsWith(text, sign); });
}

// Spreadsheets in much of Europe start a new cell at a semicolon, even one inside quotes.
template <class Change>
std::string ForEachCellStart(absl::string_view text, Change change) {
  std::string result;
  for (absl::string_view piece : absl::StrSplit(text, ';'))
    absl::StrAppend(&result, change(piece), ";");
  result.pop_back();
  return result;
}

}  // namespace

bool CsvReader::Next(CsvRow& row) {
  while (!rest_.empty() && status_.ok()) {
    row.line = line_;
    row.cells.clear();
    do {
      row.cells.push_back(ReadCell());
      if (row.cells.size() > kMaxColumns) {
        status_ = absl::InvalidArgumentError(
            absl::StrCat("this row has more cells than the limit of ", kMaxColumns));
      }
    } while (status_.ok() && absl::ConsumePrefix(&rest_, {&separator_, 1}));
    if (absl::ConsumePrefix(&rest_, "\n")) ++line_;
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    const auto blank = [](const std::string& cell) { return TrimBlanks(cell).empty(); };
    if (!std::ranges::all_of(row.cells, blank)) return status_.ok();
  }
  return false;
}

std::string CsvReader::ReadCell() {
  const auto end_from = [this](size_t at) {
    while (at < rest_.size() && rest_[at] != separator_ && rest_[at] != '\n') ++at;
    return at;
  };
  size_t end = end_from(0);
  std::string cell = absl::StrReplaceAll(TrimBlanks(rest_.substr(0, end)), {{"\u00A0", " "}});
  if (cell.starts_with('"')) {
    const size_t open = rest_.find('"');
    size_t close = rest_.find('"', open + 1);
    while (close != rest_.npos && rest_.substr(close, 2) == "\"\"")
      close = rest_.find('"', close + 2);
    const absl::string_view inside = rest_.substr(open + 1, close - open - 1);
    const size_t after = close == rest_.npos ? close : end_from(close);
    if (close != rest_.npos && TrimBlanks(rest_.substr(close + 1, after - close - 1)).empty()) {
      cell = absl::StrReplaceAll(inside, {{"\"\"", "\""}});
      line_ += static_cast<int>(std::ranges::count(inside, '\n'));
      end = after;
    } else if (close >= end) {  // Otherwise the quotes are part of the text, as in `"Nord" GmbH`.
      status_ = absl::InvalidArgumentError(
          "a cell starts with a quote and does not end with one: add it, or take it away");
    }
  }
  rest_.remove_prefix(end);
  return cell;
}

absl::string_view TrimBlanks(absl::string_view text) {
  const auto trim = [&](absl::string_view blank) {
    return absl::ConsumePrefix(&text, blank) || absl::ConsumeSuffix(&text, blank);
  };
  while (std::ranges::any_of(kBlanks, trim)) {
  }
  return text;
}

std::string WholeNumber(absl::string_view cell) {
  absl::string_view digits = absl::StripPrefix(TrimBlanks(cell), "'");
  if (absl::ConsumePrefix(&digits, "=\"")) absl::ConsumeSuffix(&digits, "\"");
  // `1.000` could be a thousand, and `1,0` two items.
  if (!absl::ConsumeSuffix(&digits, ".0")) absl::ConsumeSuffix(&digits, ".00");
  const bool number = !digits.empty() && std::ranges::all_of(digits, absl::ascii_isdigit);
  return std::string(number ? digits : cell);
}

std::string FoldCase(absl::string_view text) {
  std::string folded(text);
  for (size_t i = 0; i < folded.size(); ++i) {
    folded[i] = absl::ascii_tolower(folded[i]);
    if ((folded[i] & 0xE0) != 0xC0 || i + 1 == folded.size()) continue;
    char32_t letter = (folded[i] & 0x1F) << 6 | (folded[i + 1] & 0x3F);
    if ((letter >= U'À' && letter <= U'Þ' && letter != U'×') || (letter >= U'А' && letter <= U'Я'))
      letter += 0x20;
    if (letter == U'Ё') letter = U'ё';
    folded[i] = static_cast<char>(0xC0 | letter >> 6);
    folded[++i] = static_cast<char>(0x80 | (letter & 0x3F));
  }
  return folded;
}

std::string CsvCell(absl::string_view text) {
  std::string cell = ForEachCellStart(text, [](absl::string_view piece) {
    return absl::StrCat(NeedsFormulaGuard(piece) ? "'" : "", piece);
  });
  if (cell.find_first_of(",;\"\t\n") == cell.npos && TrimBlanks(cell) == cell &&
      !absl::StrContains(cell, "\u00A0"))
    return cell;
  return "\"" + absl::StrReplaceAll(cell, {{"\"", "\"\""}}) + "\"";
}

std::string WithoutFormulaGuard(absl::string_view cell) {
  return ForEachCellStart(cell, [](absl::string_view piece) {
    return NeedsFormulaGuard(piece) ? absl::StripPrefix(piece, "'") : piece;
  });
}

}  // namespace pentone::importers

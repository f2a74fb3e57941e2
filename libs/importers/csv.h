#pragma once

// Tables as spreadsheets save them.

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace pentone::importers {

struct CsvRow {
  // Where it starts, counted from 1.
  int line = 0;
  // Without the empty ones at its end.
  std::vector<std::string> cells;
};

// Reads UTF-8 text with `\n` line ends, which must outlive it. Blanks around a cell are dropped,
// and no-break spaces become plain ones, unless they are inside its quotes.
class CsvReader {
 public:
  static constexpr size_t kMaxColumns = 16'384;

  CsvReader(absl::string_view text, char separator) : rest_(text), separator_(separator) {}

  // The next row that is not blank. False at the end, or if `row` is broken: see status().
  bool Next(CsvRow& row);
  const absl::Status& status() const { return status_; }

 private:
  std::string ReadCell();

  absl::string_view rest_;
  char separator_;
  int line_ = 1;
  absl::Status status_;
};

// Without the blanks around it, no-break ones included.
absl::string_view TrimBlanks(absl::string_view text);

// Without what a spreadsheet may put around a whole number: `'007`, `="007"`, `7.0`, `7.00`. Any
// other cell is returned as it is.
std::string WholeNumber(absl::string_view cell);

// In lower case, as far as it is Western European or Russian.
std::string FoldCase(absl::string_view text);

// A cell for a file with commas, in quotes if it needs them. What a spreadsheet would run as a
// formula gets an apostrophe, which WithoutFormulaGuard() takes away again.
std::string CsvCell(absl::string_view text);
std::string WithoutFormulaGuard(absl::string_view cell);

}  // namespace pentone::importers

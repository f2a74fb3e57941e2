#include "importers/report.h"

#include <limits>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace pentone::importers {
namespace {

// The most lines under a heading, and places on a line, of a short report.
constexpr size_t kShortReportItems = 20;

std::string ReportSection(const char* heading, const std::vector<Report::Entry>& entries,
                          size_t limit) {
  if (entries.empty()) return "";
  std::vector<std::string> texts;
  std::map<std::string, std::vector<std::string>> places;
  for (const auto& [where, text] : entries) {
    if (places[text].empty()) texts.push_back(text);
    places[text].push_back(where);
  }
  const auto cut = [limit](std::vector<std::string>& items) {
    if (items.size() <= limit) return;
    items[limit] = absl::StrCat("and ", items.size() - limit, " more (see --full-report)");
    items.resize(limit + 1);
  };
  for (std::string& text : texts) {
    cut(places[text]);
    text = absl::StrCat(absl::StrJoin(places[text], ", "), ": ", text);
  }
  cut(texts);
  return absl::StrCat(heading, " (", entries.size(), "):\n  ", absl::StrJoin(texts, "\n  "), "\n");
}

}  // namespace

void Report::Mapped(std::string where, std::string what) {
  mapped_.push_back({std::move(where), std::move(what)});
}

void Report::NoEffect(std::string where, std::string why) {
  no_effect_.push_back({std::move(where), std::move(why)});
}

void Report::NotUnderstood(std::string where, std::string why) {
  not_understood_.push_back({std::move(where), std::move(why)});
}

void Report::ToDo(std::string where, std::string what) {
  to_do_.push_back({std::move(where), std::move(what)});
}

std::string Report::Text(bool full) const {
  const size_t limit = full ? std::numeric_limits<size_t>::max() : kShortReportItems;
  return ReportSection("mapped", mapped_, limit) + ReportSection("no effect", no_effect_, limit) +
         ReportSection("not understood", not_understood_, limit) +
         ReportSection("to do", to_do_, limit);
}

}  // namespace pentone::importers

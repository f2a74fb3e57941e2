#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace pentone::importers {

// What became of each part of a file. `where` is the file's own name for the part, such as a
// register's number.
class Report {
 public:
  struct Entry {
    std::string where;
    std::string text;
  };

  // It became `what` in the site.
  void Mapped(std::string where, std::string what);
  // It was understood, and changes nothing.
  void NoEffect(std::string where, std::string why);
  // It was passed over, or could not be carried over as it is.
  void NotUnderstood(std::string where, std::string why);
  // The site needs something that the file could not give.
  void ToDo(std::string where, std::string what);

  const std::vector<Entry>& not_understood() const { return not_understood_; }

  // For people: a heading with a count for each kind that has entries, and a line for each text,
  // with all the places that share it. Unless `full`, long lists are cut short, and say so.
  std::string Text(bool full = false) const;

 private:
  std::vector<Entry> mapped_;
  std::vector<Entry> no_effect_;
  std::vector<Entry> not_understood_;
  std::vector<Entry> to_do_;
};

}  // namespace pentone::importers

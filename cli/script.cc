#include "script.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

constexpr absl::Duration kLongestScript = absl::Hours(24 * 366);
constexpr size_t kMaxScriptProblems = 100;

std::vector<std::string> WordsOf(absl::string_view line) {
  std::vector<std::string> words = absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
  const bool takes_keys =
      words.size() > 2 && words[0][0] != '#' &&
      (absl::EqualsIgnoreCase(words[1], "keys") || absl::EqualsIgnoreCase(words[1], "dtmf"));
  words.erase(std::find_if(words.begin() + (takes_keys ? 3 : 0), words.end(),
                           [](const std::string& word) { return word[0] == '#'; }),
              words.end());
  return words;
}

absl::Status ParseWords(const std::vector<std::string>& words, absl::Duration earliest,
                        ScriptLine& line) {
  static const std::set<std::string> kOptions = {"on", "desk", "priority", "snr"};
  if (!absl::ParseDuration(words[0], &line.time) || line.time < absl::ZeroDuration() ||
      line.time > kLongestScript) {
    return absl::InvalidArgumentError(runtime::Quote(words[0]) +
                                      " is not a time of up to a year, such as 4s or 1m30s");
  }
  if (line.time < earliest)
    return absl::InvalidArgumentError(words[0] + " is earlier than the line before");
  if (words.size() < 2) return absl::InvalidArgumentError("a verb must follow the time");
  line.verb = absl::AsciiStrToLower(words[1]);
  for (size_t i = 2; i < words.size(); ++i) {
    const std::string word = absl::AsciiStrToLower(words[i]);
    if (!kOptions.contains(word)) {
      line.arguments.push_back(words[i]);
    } else if (++i == words.size() || !line.options.emplace(word, words[i]).second) {
      return absl::InvalidArgumentError("`" + word + "` takes one value, once");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<ScriptLine>> ParseScript(const std::string& text,
                                                    const std::string& file) {
  std::vector<ScriptLine> lines;
  std::vector<std::string> problems;
  int number = 0;
  const std::string plain = absl::StrReplaceAll(text, {{"\u00A0", " "}});
  for (absl::string_view source : absl::StrSplit(plain, '\n')) {
    ScriptLine line{.number = ++number};
    const std::vector<std::string> words = WordsOf(source);
    if (words.empty()) continue;
    const absl::Status status =
        ParseWords(words, lines.empty() ? absl::ZeroDuration() : lines.back().time, line);
    if (status.ok()) {
      lines.push_back(std::move(line));
    } else if (problems.size() < kMaxScriptProblems) {
      problems.push_back(absl::StrCat(file, ":", number, ": ", status.message()));
    }
  }
  if (problems.empty() && lines.empty()) problems.push_back(file + ": the script has no lines");
  if (problems.empty()) return lines;
  return absl::InvalidArgumentError(absl::StrJoin(problems, "\n"));
}

}  // namespace pentone::cli

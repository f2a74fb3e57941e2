#include "user_text.h"

#include "importers/code_page.h"
#include "output.h"
#include "runtime/files.h"
#include "runtime/status.h"
#include "site/validate.h"

namespace pentone::cli {

absl::StatusOr<std::string> ReadUserText(const std::string& path, const std::string& encoding,
                                         size_t max_bytes) {
  const absl::StatusOr<std::string> bytes =
      runtime::ReadFile(path == "-" ? "/dev/stdin" : path, max_bytes);
  if (!bytes.ok()) return bytes.status();
  absl::StatusOr<std::string> text = site::DecodeText(*bytes, path, encoding);
  if (text.ok() || !encoding.empty()) return text;
  const std::string page = importers::GuessCodePage(*bytes);
  if (page.empty()) return text;
  absl::StatusOr<std::string> guessed = site::DecodeText(*bytes, path, page);
  if (!guessed.ok()) return text;
  Warn(absl::StrCat(path, " is not Unicode, and is read as ", page,
                    "; if its letters come out wrong, name its code page with --encoding"));
  return guessed;
}

absl::StatusOr<v1::Site> ReadUserSite(const std::string& path, const std::string& encoding,
                                      std::string* warnings) {
  const absl::StatusOr<std::string> text = ReadUserText(path, encoding);
  if (!text.ok()) return text.status();
  return site::ParseSite(*text, path, warnings);
}

}  // namespace pentone::cli

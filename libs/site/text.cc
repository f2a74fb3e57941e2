#include "site/text.h"

#include <iconv.h>

#include <algorithm>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "runtime/field_limits.h"
#include "runtime/files.h"

namespace pentone::site {
namespace {

constexpr char kUtf8Mark[] = "\xEF\xBB\xBF";

// The encoding that the bytes themselves show, or none.
std::string MarkedEncoding(const std::string& bytes) {
  if (bytes.starts_with(kUtf8Mark)) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // These files start with an ASCII character, which in UTF-16 has a zero beside it.
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
  return "";
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& file,
                                       std::string encoding) {
  if (std::string marked = MarkedEncoding(bytes); !marked.empty()) encoding = marked;
  if (encoding.empty()) encoding = "UTF-8";
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::InvalidArgumentError(runtime::Quote(encoding) +
                                      " is not a known encoding, such as windows-1251");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  text = absl::StrReplaceAll(absl::StripPrefix(text, kUtf8Mark), {{"\r\n", "\n"}, {"\r", "\n"}});
  if (text.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError(file + ": this is not a text file");
  }
  if (in_left > 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        file, ":", std::ranges::count(text, '\n') + 1, ": this line is not ", encoding,
        ": save the file as UTF-8, or name its encoding, as in --encoding windows-1251"));
  }
  return text;
}

absl::StatusOr<std::string> ReadTextFile(const std::string& path, const std::string& encoding,
                                         size_t max_bytes) {
  absl::StatusOr<std::string> bytes =
      runtime::ReadFile(path == "-" ? "/dev/stdin" : path, max_bytes);
  if (!bytes.ok()) return bytes;
  return DecodeText(*std::move(bytes), path, encoding);
}

}  // namespace pentone::site

#include "site/text.h"

#include <iconv.h>

#include <algorithm>
#include <memory>
#include <optional>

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
  using std::string_literals::operator""s;
  if (bytes.starts_with(kUtf8Mark)) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"s)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"s)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // These files have many ASCII characters, each of which in UTF-16 has a zero beside it.
  const size_t sample = std::min<size_t>(bytes.size(), 4096);
  size_t zeros[2] = {};
  for (size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (zeros[1] > 4 * zeros[0] + sample / 20) return "UTF-16LE";
  if (zeros[0] > 4 * zeros[1] + sample / 20) return "UTF-16BE";
  return "";
}

struct Converted {
  // As far as it could be converted.
  std::string text;
  bool whole = false;
};

// Nothing if the encoding is not known.
std::optional<Converted> ToUtf8(std::string& bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  return Converted{std::move(text), in_left == 0};
}

// iconv lets through the forms that once stood for code points beyond Unicode's last.
size_t FirstBeyondUnicode(const std::string& text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte > 0xF4 || (byte == 0xF4 && static_cast<unsigned char>(text[i + 1]) > 0x8F)) return i;
  }
  return text.size();
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& file,
                                       std::string encoding) {
  if (std::string none; !encoding.empty() && !ToUtf8(none, encoding)) {
    return absl::InvalidArgumentError(runtime::Quote(encoding) +
                                      " is not a known encoding, such as windows-1251");
  }
  const std::string marked = MarkedEncoding(bytes);
  std::string used = marked.empty() ? "UTF-8" : marked;
  Converted converted = ToUtf8(bytes, used).value();
  // One flag serves all of a command's files, so it must leave those that are UTF-8 alone.
  if (marked.empty() && !encoding.empty() &&
      (!converted.whole || converted.text.find('\0') != std::string::npos)) {
    used = std::move(encoding);
    converted = ToUtf8(bytes, used).value();
  }
  const size_t good = FirstBeyondUnicode(converted.text);
  // DOS ends a file with Ctrl-Z.
  const absl::string_view body = absl::StripSuffix(
      absl::StripPrefix(absl::string_view(converted.text).substr(0, good), kUtf8Mark), "\x1A");
  std::string text = absl::StrReplaceAll(body, {{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}});
  if (text.find('\0') != std::string::npos || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError(
        file + ": this is not a text file: save it as plain text, or a spreadsheet as CSV");
  }
  if (!converted.whole || good < converted.text.size()) {
    return absl::InvalidArgumentError(absl::StrCat(
        file, ":", std::ranges::count(text, '\n') + 1, ": this line is not ", used,
        ": save the file as UTF-8, or name its encoding, as in --encoding windows-1251 for "
        "Cyrillic or --encoding windows-1252 for Western European"));
  }
  return text;
}

absl::StatusOr<std::string> ReadTextFile(const std::string& path, const std::string& encoding) {
  absl::StatusOr<std::string> bytes =
      runtime::ReadFile(path == "-" ? "/dev/stdin" : path, kMaxTextFileBytes);
  if (!bytes.ok()) return bytes;
  return DecodeText(*std::move(bytes), path, encoding);
}

}  // namespace pentone::site

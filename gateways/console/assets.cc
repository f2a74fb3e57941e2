#include "assets.h"

#include "users.h"

// Has the assembler read a file of the bundled page, and gives its bytes.
#define PENTONE_EMBED(name, file)                                                            \
  asm(".pushsection .rodata\n.global " #name "_begin, " #name "_end\n" #name                 \
      "_begin:\n.incbin \"" PENTONE_PAGE_FOLDER "/" file "\"\n" #name "_end:\n.popsection"); \
  extern "C" const char name##_begin[], name##_end[];                                        \
  static const std::string_view name(name##_begin, name##_end)

// NOLINTBEGIN(readability-identifier-naming, bugprone-macro-parentheses)
PENTONE_EMBED(kIndexFile, "index.html");
PENTONE_EMBED(kAppFile, "app.js");
PENTONE_EMBED(kStyleFile, "app.css");
PENTONE_EMBED(kLineFile, "line.js");
PENTONE_EMBED(kMixerFile, "mixer.js");
PENTONE_EMBED(kIconFile, "icon.svg");
PENTONE_EMBED(kFontFile, "inter.ttf");
// NOLINTEND(readability-identifier-naming, bugprone-macro-parentheses)

namespace pentone::console {

const std::map<std::string, Asset>& Assets() {
  const auto asset = [](const char* type, std::string_view bytes) {
    return Asset{type, bytes, '"' + Fingerprint(std::string(bytes)) + '"'};
  };
  constexpr char kScript[] = "text/javascript; charset=utf-8";
  static const std::map<std::string, Asset> assets = {
      {"/", asset("text/html; charset=utf-8", kIndexFile)},
      {"/app.js", asset(kScript, kAppFile)},
      {"/app.css", asset("text/css; charset=utf-8", kStyleFile)},
      {"/line.js", asset(kScript, kLineFile)},
      {"/mixer.js", asset(kScript, kMixerFile)},
      {"/icon.svg", asset("image/svg+xml", kIconFile)},
      {"/inter.ttf", asset("font/ttf", kFontFile)}};
  return assets;
}

}  // namespace pentone::console

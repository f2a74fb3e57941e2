// A file of the format that PENTONE_FUZZ_FORMAT names. Without that, it lists the formats.

#include "absl/strings/match.h"
#include "importers/code_page.h"
#include "importers/format.h"
#include "require.h"
#include "site/config.h"
#include "site/text.h"
#include "site/validate.h"
#include "site/yaml.h"

namespace pentone::fuzz {
namespace {

const importers::Format& ChosenFormat() {
  const char* name = std::getenv("PENTONE_FUZZ_FORMAT");
  if (const auto* format = importers::FindFormat(name != nullptr ? name : "")) return *format;
  for (const importers::Format& format : importers::Formats())
    std::cout << format.name << std::endl;
  std::exit(0);
}

void TryImport(const importers::Format& format, const std::string& text, const v1::Site& into) {
  importers::Report report;
  const auto site = importers::Import(format, text, {.file = "file"}, into, report);
  report.Text();
  if (!site.ok())
    return Require(site.status().message().substr(0, 5) == "file:", "errors say where");
  v1::Site read;
  const bool whole = site::ReadYaml(site::WriteYaml(*site), read).problems.empty();
  Require(whole && read.SerializeAsString() == site->SerializeAsString(), "the YAML reads back");
  if (format.write == nullptr) return;
  const auto exported = format.write(*site, {}, report);
  // A speed dial may be longer than the old box could store.
  if (absl::StrContains(exported.status().message(), "up to 16 digits")) return;
  Require(exported.ok(), "what was imported can be exported: " + exported.status().ToString());
  const auto again =
      importers::Import(format, site::DecodeText(*exported, "").value(), {}, *site, report);
  Require(again.ok() && site::Same(*again, *site), "the export imports as the same:\n" + *exported);
}

}  // namespace
}  // namespace pentone::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using namespace pentone;
  static const importers::Format& format = fuzz::ChosenFormat();
  static const v1::Site kSite =
      site::ParseSite("zones: [{id: a}]\nchannels: [{id: 1, name: North}, {id: 2}, {id: 3}]", "")
          .value();
  const std::string bytes(data, size);
  auto text = site::DecodeText(bytes, "");
  if (!text.ok()) text = site::DecodeText(bytes, "", importers::GuessCodePage(bytes));
  if (text.ok()) fuzz::TryImport(format, *text, size % 2 == 0 ? v1::Site() : kSite);
  return 0;
}

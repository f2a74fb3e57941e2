// A site's YAML, with its patterns, rules and their actions.

#include "require.h"
#include "site/config.h"
#include "site/text.h"
#include "site/validate.h"
#include "site/yaml.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using namespace pentone;
  const auto text = site::DecodeText({data, size}, "");
  if (!text.ok()) return 0;
  std::string warnings;
  const auto site = site::ParseSite(*text, "", &warnings);
  if (!site.ok()) return 0;
  const std::string written = site::WriteYaml(*site);
  const auto again = site::ParseSite(written, "");
  fuzz::Require(again.ok() && site::Same(*again, *site), "a site reads back:\n" + written);
  return 0;
}

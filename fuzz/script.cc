// A script for `pentone simulate`, whose verbs are checked against the demo site.

#include "require.h"
#include "script_verbs.h"
#include "site/validate.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using namespace pentone;
  static const site::Config kConfig(site::LoadSite("examples/demo.yaml").value());
  const auto lines = cli::ParseScript({data, size}, "");
  if (!lines.ok()) return 0;
  absl::Duration time;
  for (const cli::ScriptLine& line : *lines) {
    fuzz::Require(line.time >= std::exchange(time, line.time), "time goes forward");
    const auto step = cli::CompileLine(line, kConfig, [](const v1::DeskState&) {});
    fuzz::Require(step.ok() || !step.status().message().empty(), "a refusal has a reason");
  }
  return 0;
}

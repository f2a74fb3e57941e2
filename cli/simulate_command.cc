#include "simulate_command.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "output.h"
#include "runtime/log.h"
#include "runtime/status.h"
#include "script_verbs.h"
#include "user_text.h"

namespace pentone::cli {
namespace {

// For a script without `end`: longer than a call session lasts by default.
constexpr absl::Duration kRunOn = absl::Minutes(10);

// `fields` is the inside of a JSON object.
void PrintAt(absl::Duration time, const std::string& fields) {
  Print(absl::StrFormat("{\"at\":%.3f,%s}", absl::ToDoubleSeconds(time), fields));
}

absl::StatusOr<std::vector<Step>> CompileScript(const std::vector<ScriptLine>& lines,
                                                const std::string& file,
                                                const site::Config& config) {
  std::vector<Step> steps;
  std::vector<std::string> problems;
  for (const ScriptLine& line : lines) {
    absl::StatusOr<Step> step =
        CompileLine(line, config, [time = line.time](const v1::DeskState& state) {
          PrintAt(time, R"("type":"DESK","state":)" + ToJson(state));
        });
    if (line.verb == "end" && &line != &lines.back())
      step = absl::InvalidArgumentError("`end` must be the last line");
    if (step.ok()) {
      steps.push_back(*std::move(step));
    } else {
      problems.push_back(absl::StrCat(file, ":", line.number, ": ", step.status().message()));
    }
  }
  if (problems.empty()) return steps;
  return absl::InvalidArgumentError(absl::StrJoin(problems, "\n"));
}

}  // namespace

absl::Status Simulate(const SimulateOptions& options) {
  const absl::StatusOr<v1::Site> site = ReadUserSite(options.site, options.encoding);
  if (!site.ok()) return site.status();
  const absl::StatusOr<std::string> text = ReadUserText(options.script, options.encoding);
  if (!text.ok()) return text.status();
  const auto lines = ParseScript(*text, options.script);
  if (!lines.ok()) return lines.status();
  const auto steps = CompileScript(*lines, options.script, site::Config(*site));
  if (!steps.ok()) return steps.status();

  const manager::Simulation* running = nullptr;
  manager::Simulation simulation(*site, [&](const v1::Event& event) {
    const std::string json = ToJson(event);
    PrintAt(running != nullptr ? running->clock().Elapsed() : absl::ZeroDuration(),
            json.substr(1, json.size() - 2));
  });
  running = &simulation;
  for (size_t i = 0; i < steps->size(); ++i) {
    const ScriptLine& line = (*lines)[i];
    simulation.Advance(line.time - simulation.clock().Elapsed());
    if (const absl::Status refusal = (*steps)[i](simulation); !refusal.ok()) {
      PrintAt(line.time,
              absl::StrCat(R"("type":"REQUEST_REFUSED","line":)", line.number, R"(,"detail":)",
                           runtime::JsonString(runtime::MessageOf(refusal))));
    }
  }
  simulation.Advance(lines->back().verb == "end" ? absl::ZeroDuration() : kRunOn);
  return absl::OkStatus();
}

}  // namespace pentone::cli

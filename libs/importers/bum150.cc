#include "importers/bum150.h"

#include <algorithm>

#include "importers/bum150_card.h"
#include "importers/bum150_file.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/config.h"

namespace pentone::importers {
namespace {

constexpr int kLoops = 4;
constexpr int kBum150Scenarios = 16;
constexpr int kBum150Steps = 3;

class Bum150Site {
 public:
  Bum150Site(Bum150File file, const Options& options, v1::Site& site, Report& report)
      : file_(std::move(file)), card_(options), options_(options), site_(site), report_(report) {}

  absl::Status Build() {
    const v1::Channel* first = site::FindById(site_.channels(), LineId(1));
    if (site_.zones_size() > 1) zone_ = first != nullptr ? first->zone() : site_.zones(0).id();
    if (site_.desks().empty()) site_.add_desks()->set_id("main");
    for (int line = 1; line <= file_.lines(); ++line) AddLine(line);
    for (int loop = 1; loop <= kLoops; ++loop) AddInput(loop);
    for (int number = 1; number <= kBum150Scenarios; ++number)
      PENTONE_RETURN_IF_ERROR(AddScenario(number));
    AddSettings();
    card_.AddMessages(messages_, site_, report_);
    file_.Account(report_);
    return absl::OkStatus();
  }

 private:
  std::string LineId(int line) const { return absl::StrCat(options_.prefix, "line-", line); }

  // The setting for one line or loop, or else the one for all.
  int Own(const char* stem, int index, const char* rest, int otherwise) const {
    return file_.Get(absl::StrCat(stem, index, rest))
        .value_or(file_.Get(absl::StrCat(stem, rest)).value_or(otherwise));
  }

  bool IsOn(const std::string& name) const { return file_.Get(name) == 1; }

  int AddressOf(int line) const { return file_.Get(absl::StrCat("NET_ADR_L", line)).value_or(0); }

  // The lines that act as one with this, itself included, lowest first.
  std::vector<int> Joined(int line) const {
    std::vector<int> lines;
    for (int other = 1; other <= file_.lines(); ++other) {
      if (other == line || (AddressOf(line) != 0 && AddressOf(other) == AddressOf(line)))
        lines.push_back(other);
    }
    return lines;
  }

  int LineOfLoop(int loop) const {
    return file_.lines() == 1 ? 1 : file_.Get(absl::StrCat("SHARE", loop)).value_or(loop);
  }

  // Returns the point's id.
  std::string AddPoint(const std::string& suffix, const std::string& name, bool output = false) {
    std::string id = options_.prefix + suffix;
    if (const v1::Point* point = site::FindById(site_.points(), id)) {
      if (point->name() != name && reported_.insert(id).second) {
        report_.ToDo("point " + id,
                     "the site has it already, and it is now this amplifier's too; if it is "
                     "another, add --prefix");
      }
      return id;
    }
    v1::Point& point = *site_.add_points();
    point.set_id(id);
    point.set_name(name);
    point.set_zone(zone_);
    point.set_output(output);
    report_.ToDo("point " + id, "needs its wire: `modbus` or `gpio`");
    return id;
  }

  void AddLine(int line) {
    auto& channels = *site_.mutable_channels();
    const auto found = std::ranges::find(channels, LineId(line), &v1::Channel::id);
    const bool added = found == channels.end();
    v1::Channel& channel = added ? *channels.Add() : *found;
    if (added) {
      channel.set_id(LineId(line));
      channel.set_zone(zone_);
      report_.ToDo("channel " + LineId(line), "needs its output: `alsa` or `pcm`");
    }
    v1::LoudspeakerSettings& settings = *channel.mutable_loudspeaker();
    if (added && file_.lines() > 1) settings.set_amplifier(options_.prefix + "amplifier");
    settings.clear_joined();
    if (Joined(line).size() > 1) {
      settings.set_joined(absl::StrCat(options_.prefix, "address-", AddressOf(line)));
    } else {
      file_.Ignore(absl::StrCat("NET_ADR_L", line),
                   "lines are addressed by their ids; list them in `areas` to form zones");
    }
    if (Own("LIN", line, "_CHECK", 1) == 1) {
      settings.mutable_probe()->set_sensitivity(
          static_cast<v1::Probe::Sensitivity>(v1::Probe::LOW + file_.Get("LIN_SENS").value_or(1)));
    } else {
      settings.clear_probe();
    }
    settings.set_fire_point(AddPoint("fire", "Fire relay", true));
    settings.set_sign_point(AddPoint("signs", "Exit signs", true));
    settings.set_sign(IsOn("TBL_INVERT")  ? v1::LoudspeakerSettings::INVERTED
                      : IsOn("TBL_BLINK") ? v1::LoudspeakerSettings::BLINKING
                                          : v1::LoudspeakerSettings::STEADY);
  }

  void AddInput(int loop) {
    const std::string number = absl::StrCat(loop);
    const std::string point = AddPoint(number, "Loop " + number);
    v1::AlarmInput input;
    input.set_point(point);
    input.set_message(options_.prefix + number);
    messages_.insert(loop);
    input.add_targets(LineId(LineOfLoop(loop)));

    int rivals = 0;
    for (int other = 1; other <= kLoops; ++other)
      rivals += other != loop && Joined(LineOfLoop(other)) == Joined(LineOfLoop(loop)) ? 1 : 0;
    const std::string priority = "MSS" + number + "_PRIOR";
    if (rivals == 0) file_.Ignore(priority, "no other loop starts its line");
    if (rivals > 0 && file_.Get(priority)) input.set_priority(*file_.Get(priority));

    if (Own("SCHL", loop, "_CHECK", 0) == 1) {
      supervised_ = true;
      input.set_broken_point(AddPoint(number + "-broken", "Loop " + number + " broken"));
      if (IsOn("SCHL_SHORT"))
        input.set_shorted_point(AddPoint(number + "-shorted", "Loop " + number + " shorted"));
      input.set_following(Own("SCHL", loop, "_VAR", 1) == 2);
    } else {
      file_.Ignore("SCHL" + number + "_VAR", "a loop that is not supervised latches");
    }
    if (const int minutes = Own("TIMEOUT", loop, "", 0); minutes != 0)
      *input.mutable_deferral() = runtime::ToProto(absl::Minutes(minutes));

    auto& inputs = *site_.mutable_announcements()->mutable_inputs();
    const auto old = std::ranges::find(inputs, point, &v1::AlarmInput::point);
    if (old != inputs.end() && old->has_warning()) *input.mutable_warning() = old->warning();
    (old != inputs.end() ? *old : *inputs.Add()) = input;
  }

  // With no steps if the line has no such scenario.
  absl::StatusOr<v1::Scenario::Part> PartOf(int number, int line, bool overruled) {
    const std::string stem = absl::StrCat("#", line, " SCR", number, "_");
    const auto time = [&](int minutes) {
      return runtime::ToProto(absl::Minutes(minutes) / file_.Get("SCR_STEP_DIV").value_or(1));
    };
    v1::Scenario::Part part;
    part.add_targets(LineId(line));
    std::string unused = overruled ? "its line follows the lowest that it is joined to" : "";
    for (int step = 1; step <= kBum150Steps; ++step) {
      const std::string message = absl::StrCat(stem, "MESS", step);
      const std::string duration = absl::StrCat(stem, "DURAT", step);
      if (!unused.empty() || !file_.Get(message)) {
        file_.Ignore(message, unused);
        file_.Ignore(duration, unused.empty() ? "its step has no message" : unused);
        continue;
      }
      if (part.steps_size() != step - 1) {
        return LineError(options_, file_.LineOf(message),
                         absl::StrCat("scenario ", number, " has a step ", step, " but no step ",
                                      part.steps_size() + 1, ": add SCR", number, "_MESS",
                                      part.steps_size() + 1));
      }
      v1::Scenario::Step& added = *part.add_steps();
      added.set_message(absl::StrCat(options_.prefix, *file_.Get(message)));
      messages_.insert(*file_.Get(message));
      if (file_.Get(duration)) {
        *added.mutable_duration() = time(*file_.Get(duration));
      } else {
        unused = "an earlier step has no duration, and goes on for ever";
      }
    }
    if (part.steps().empty())
      file_.Ignore(stem + "DELAY", overruled ? unused : "its scenario has no message");
    if (const int delay = file_.Get(stem + "DELAY").value_or(0); delay > 0)
      *part.mutable_delay() = time(delay);
    return part;
  }

  // The amplifiers of a complex share their scenarios' numbers, so the parts of other lines stay.
  absl::Status AddScenario(int number) {
    auto& scenarios = *site_.mutable_scenarios();
    const auto old = std::ranges::find(scenarios, absl::StrCat(number), &v1::Scenario::id);
    v1::Scenario scenario = old != scenarios.end() ? *old : v1::Scenario();
    scenario.set_id(absl::StrCat(number));
    auto& parts = *scenario.mutable_parts();
    std::set<int> led;
    for (int line = 1; line <= file_.lines(); ++line) {
      const auto own = [&](const v1::Scenario::Part& part) {
        return part.targets_size() == 1 && part.targets(0) == LineId(line);
      };
      parts.erase(std::remove_if(parts.begin(), parts.end(), own), parts.end());
      const auto part = PartOf(number, line, led.contains(Joined(line)[0]));
      if (!part.ok()) return part.status();
      if (part->steps().empty()) continue;
      *parts.Add() = *part;
      led.insert(Joined(line)[0]);
    }
    if (!parts.empty()) {
      (old != scenarios.end() ? *old : *scenarios.Add()) = scenario;
    } else if (old != scenarios.end()) {
      scenarios.erase(old);
    }
    return absl::OkStatus();
  }

  void AddSettings() {
    v1::AnnouncementSettings& settings = *site_.mutable_announcements();
    if (settings.fallback_message().empty()) settings.set_fallback_message(options_.prefix + "1");
    const std::string healthy = AddPoint("healthy", "No fault", true);
    if (std::ranges::count(settings.healthy_points(), healthy) == 0)
      settings.add_healthy_points(healthy);

    auto& faults = *settings.mutable_fault_inputs();
    const auto signs =
        std::ranges::find(faults, options_.prefix + "signs-damaged", &v1::FaultInput::point);
    if (!IsOn("TBL_CHECK") && signs != faults.end()) {
      faults.erase(signs);
    } else if (IsOn("TBL_CHECK") && signs == faults.end()) {
      v1::FaultInput& fault = *faults.Add();
      fault.set_point(AddPoint("signs-damaged", "Sign circuit damaged"));
      fault.set_kind(v1::FaultInput::SIGNS_DAMAGED);
    }

    if (card_.LacksSiren()) {
      file_.Ignore("SIREN_INSERT", "the card has no RING_A.MP3");
    } else if (file_.Get("SIREN_INSERT")) {
      settings.set_siren(IsOn("SIREN_INSERT"));
    }
    if (file_.Get("SCR_STEP_DIV") > 1) {
      report_.ToDo("SCR_STEP_DIV",
                   "shortens every scenario, as on the amplifier; unless that is meant, take it "
                   "out, and try scenarios with `pentone announce scenario --rehearse`");
    }
    file_.Ignore("OVER_TST", "an overload is for the amplifier to find");
    if (IsOn("TBL_INVERT")) file_.Ignore("TBL_BLINK", "inverted signs always blink in alarm");
    if (!supervised_) {
      for (const char* name : {"SCHL_SHORT", "SCHL_VAR"})
        file_.Ignore(name, "no loop is supervised");
    }
  }

  Bum150File file_;
  const Bum150Card card_;
  const Options& options_;
  v1::Site& site_;
  Report& report_;
  std::string zone_;
  std::set<int> messages_;
  std::set<std::string> reported_;
  bool supervised_ = false;
};

}  // namespace

absl::Status ReadBum150(const std::string& text, const Options& options, v1::Site& site,
                        Report& report) {
  if (text.empty() && options.folder && !Bum150Card(options).HasMessages()) {
    return absl::NotFoundError(options.file +
                               ": found neither settings nor messages: give the folder that has "
                               "BUM150.TXT or MESSAGE1.MP3");
  }
  absl::StatusOr<Bum150File> file = Bum150File::Read(text, options, report);
  if (!file.ok()) return file.status();
  return Bum150Site(*std::move(file), options, site, report).Build();
}

}  // namespace pentone::importers

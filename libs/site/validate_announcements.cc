// Checks loudspeaker lines, scenarios and alarm inputs, where a mistake could leave a building
// silent.

#include <algorithm>

#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/messages.h"
#include "site/references.h"
#include "site/targets.h"

namespace pentone::site {
namespace {

class AnnouncementChecks {
 public:
  AnnouncementChecks(const v1::Site& site, Findings& findings)
      : site_(site), findings_(findings), references_(site, findings), targets_(site) {}

  void CheckLine(const v1::Channel& channel, const std::string& owner) {
    const v1::LoudspeakerSettings& line = channel.loudspeaker();
    const std::string path = owner + ".loudspeaker";
    if (channel.has_radio() || channel.has_line() || channel.has_repeater() ||
        !CanTransmit(channel) || channel.simplex() || !channel.busy_point().empty() ||
        !channel.tones().also().empty())
      findings_.Add(path, "a loudspeaker line takes none of a radio channel's settings");
    references_.Point(path + ".fire_point", line.fire_point(), channel.zone(), true);
    references_.Point(path + ".sign_point", line.sign_point(), channel.zone(), true);
    references_.Point(path + ".select_point", line.select_point(), channel.zone(), true);
    if (line.sign_point().empty()) return;
    const v1::LoudspeakerSettings::Sign sign =
        std::max(line.sign(), v1::LoudspeakerSettings::STEADY);
    if (signs_.emplace(line.sign_point(), sign).first->second != sign)
      findings_.Add(path + ".sign", "another line lights point ", line.sign_point(),
                    " in another way");
  }

  void CheckAreas() {
    for (int i = 0; i < site_.areas_size(); ++i) {
      const v1::Area& area = site_.areas(i);
      CheckTargetId(Item("areas", i), area.id(), false);
      for (int j = 0; j < area.lines_size(); ++j) {
        const std::string field = Item(Item("areas", i) + ".lines", j);
        if (references_.FindChannel(area.lines(j)) == nullptr)
          findings_.Add(field, "no channel has the id ", runtime::Quote(area.lines(j)));
        findings_.Check(field, targets_.Check(area.lines(j)));
      }
    }
    for (int i = 0; i < site_.area_groups_size(); ++i) {
      const v1::AreaGroup& group = site_.area_groups(i);
      CheckTargetId(Item("area_groups", i), group.id(), true);
      for (int j = 0; j < group.areas_size(); ++j) {
        if (FindById(site_.areas(), group.areas(j)) == nullptr)
          findings_.Add(Item(Item("area_groups", i) + ".areas", j), "no area has the id ",
                        runtime::Quote(group.areas(j)));
      }
    }
  }

  void CheckPart(const v1::Scenario::Part& part, const std::string& path) {
    CheckTargets(path, part.targets());
    for (int i = 0; i + 1 < part.steps_size(); ++i) {
      if (!part.steps(i).has_duration())
        findings_.Add(Item(path + ".steps", i) + ".duration",
                      "is required, or the next step would never come");
    }
  }

  void CheckInput(const v1::AlarmInput& input, const std::string& path) {
    references_.Point(path + ".point", input.point(), "", false);
    if (!inputs_.insert(input.point()).second)
      findings_.Add(path + ".point", "point ", input.point(), " is an alarm input already");
    const v1::Point* point = FindById(site_.points(), input.point());
    const std::string zone = point != nullptr ? point->zone() : "";
    for (const auto& [name, id] : {std::pair(".broken_point", input.broken_point()),
                                   {".shorted_point", input.shorted_point()}}) {
      references_.Point(path + name, id, zone, false);
      if (id == input.point()) findings_.Add(path + name, "must be another point than the alarm's");
    }
    CheckTargets(path, input.targets());
    if (input.message().empty() && input.scenario().empty() && !input.has_bell()) {
      findings_.Add(path, "needs one of message, scenario and bell");
    } else if (input.has_scenario() != input.targets().empty()) {
      findings_.Add(path + ".targets",
                    input.has_scenario() ? "a scenario has its own" : "is required");
    } else if (input.has_scenario() && FindById(site_.scenarios(), input.scenario()) == nullptr) {
      findings_.Add(path + ".scenario", "no scenario has the id ",
                    runtime::Quote(input.scenario()));
    }
  }

  void CheckSettings(const v1::AnnouncementSettings& settings) {
    for (int i = 0; i < settings.inputs_size(); ++i)
      CheckInput(settings.inputs(i), Item("announcements.inputs", i));
    for (int i = 0; i < settings.sources_size(); ++i) {
      references_.Radio(Item("announcements.sources", i) + ".channel",
                        settings.sources(i).channel());
      CheckTargets(Item("announcements.sources", i), settings.sources(i).targets());
    }
    for (int i = 0; i < settings.fault_inputs_size(); ++i)
      references_.Point(Item("announcements.fault_inputs", i) + ".point",
                        settings.fault_inputs(i).point(), "", false);
    for (int i = 0; i < settings.healthy_points_size(); ++i)
      references_.Point(Item("announcements.healthy_points", i), settings.healthy_points(i), "",
                        true);
  }

 private:
  void CheckTargetId(const std::string& path, const std::string& id, bool group) {
    if (references_.FindChannel(id) != nullptr || (group && FindById(site_.areas(), id) != nullptr))
      findings_.Add(path + ".id", runtime::Quote(id), " is already the id of a channel or an area");
  }

  void CheckTargets(const std::string& owner, const Targets::Ids& ids) {
    for (int i = 0; i < ids.size(); ++i)
      findings_.Check(Item(owner + ".targets", i), targets_.Check(ids[i]));
  }

  const v1::Site& site_;
  Findings& findings_;
  References references_;
  const Targets targets_;
  std::set<std::string> inputs_;
  std::map<std::string, v1::LoudspeakerSettings::Sign> signs_;
};

void WarnOfLongMessages(const v1::Site& site, const v1::Scenario::Part& part,
                        const std::string& path, const MessageLengths& recorded,
                        Findings& findings) {
  for (int i = 0; i < part.steps_size(); ++i) {
    const v1::Scenario::Step& step = part.steps(i);
    if (!step.has_duration() || part.steps_size() == 1) continue;
    const auto known = recorded.find(step.message());
    const absl::Duration length =
        known != recorded.end()
            ? known->second
            : LengthOf(*FindById(site.messages(), step.message())).value_or(absl::ZeroDuration());
    for (const v1::Scenario::Step* other : {&step, &part.steps((i + 1) % part.steps_size())}) {
      if (!other->has_duration() || length <= runtime::FromProto(other->duration())) continue;
      findings.Add(Item(path + ".steps", i), "message ", step.message(), " lasts about ",
                   absl::FormatDuration(absl::Ceil(length, absl::Seconds(1))),
                   ", which is longer than ",
                   other == &step ? "its step" : "the next step, so that may never play");
    }
  }
}

}  // namespace

void CheckAnnouncements(const v1::Site& site, Findings& findings) {
  AnnouncementChecks checks(site, findings);
  for (int i = 0; i < site.channels_size(); ++i) {
    if (site.channels(i).has_loudspeaker()) checks.CheckLine(site.channels(i), Item("channels", i));
  }
  checks.CheckAreas();
  for (int i = 0; i < site.scenarios_size(); ++i) {
    for (int j = 0; j < site.scenarios(i).parts_size(); ++j)
      checks.CheckPart(site.scenarios(i).parts(j), Item(Item("scenarios", i) + ".parts", j));
  }
  checks.CheckSettings(site.announcements());
}

void WarnOfAnnouncements(const v1::Site& site, const MessageLengths& recorded, Findings& findings) {
  const Targets targets(site);
  for (int i = 0; i < site.scenarios_size(); ++i) {
    std::set<int> followed;
    for (const auto& [line, part] : targets.Parts(site.scenarios(i))) followed.insert(part);
    for (int j = 0; j < site.scenarios(i).parts_size(); ++j) {
      const std::string path = Item(Item("scenarios", i) + ".parts", j);
      if (!followed.contains(j))
        findings.Add(path, "no line plays it, as each follows another part");
      WarnOfLongMessages(site, site.scenarios(i).parts(j), path, recorded, findings);
    }
  }
  for (int i = 0; i < site.announcements().inputs_size(); ++i) {
    const v1::AlarmInput& input = site.announcements().inputs(i);
    if (input.following() && input.broken_point().empty())
      findings.Add(Item("announcements.inputs", i) + ".following",
                   "without a `broken_point` it latches");
  }
}

}  // namespace pentone::site

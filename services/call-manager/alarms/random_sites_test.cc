#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "alarms/alarm_fixture.h"

namespace pentone::manager {
namespace {

std::string AnyOf(const std::vector<std::string>& choices) { return *rc::gen::elementOf(choices); }
int Below(int limit) { return *rc::gen::resize(100, rc::gen::inRange(0, limit)); }

// Few codes, so that rules often start each other.
std::string AnyCode() {
  return AnyOf({"11111", "11122", "22211", "29201", "29202", "29999", "12399"});
}

class RandomSiteTest : public AlarmFixture {
 protected:
  static std::string AnyAction(bool has_address) {
    return AnyOf({"send: " + AnyCode(), "hear: " + AnyCode(),
                  has_address ? "hear: KK111" : "hear: 29999", "play: hello", "alarm: help",
                  "switch_on: out", "switch_off: out", absl::StrCat("wait: ", Below(20), "s"),
                  "wait_for_idle: 4s"});
  }

  // A rule that validation refuses is left out.
  void AddRandomRule(int number) {
    const std::string trigger = AnyOf(
        {"code: " + AnyCode().substr(0, 3), "code: 1KK", "code: 2KK", "opens: in", "closes: in"});
    v1::Rule& rule = *site_.add_rules();
    Add(rule,
        absl::StrCat("{id: r", number, ", channel: 1, cancel_codes: [12399], ", trigger, "}"));
    for (int i = Below(5); i >= 0; --i) Add(*rule.add_actions(), AnyAction(trigger.ends_with('K')));
    if (!site::Validate(site_).empty()) site_.mutable_rules()->RemoveLast();
  }

  void DoSomething() {
    const std::string line = AnyOf({"a", "b"});
    const bool on = Below(2) == 1;
    const auto on_alarm = [&](auto act) {
      return desk().alarms().empty() ? void() : (this->*act)().IgnoreError();
    };
    const std::vector<std::function<void()>> inputs = {
        [&] { Hear(AnyCode()); },
        [&] {
          Hear(AnyOf({"29201", "29202", "471255", "14101", "12101"}));
        },
        [&] { SetInput("in", on); },
        [&] { SetCarrier(on); },
        [&] {
          SetLink(on, AnyOf({"1", line}));
        },
        [&] { Restart(); },
        [&] { lines().Answer(line).IgnoreError(); },
        [&] { lines().Ring(line, "300").IgnoreError(); },
        [&] {
          lines().Press(line, AnyOf({"##", "#", "42", "*", "29999#"})).IgnoreError();
        },
        [&] {
          lines().HangUp(line, on ? v1::LineState::FAILED : v1::LineState::BUSY).IgnoreError();
        },
        [&] { on_alarm(&RandomSiteTest::Acknowledge); },
        [&] { on_alarm(&RandomSiteTest::Close); }};
    inputs[Below(std::ssize(inputs))]();
    Advance(absl::Milliseconds(Below(2) == 0 ? Below(1000) : Below(40'000)));
  }

  std::set<std::string> AlarmsIn(v1::Event::Type type) const {
    std::set<std::string> ids;
    for (const v1::Event& event : EventsOf(type)) ids.insert(event.alarm());
    return ids;
  }
};

RC_GTEST_FIXTURE_PROP(RandomSiteTest, EveryAlarmIsOpenOrWasAcknowledgedAndNoRulesLoopForEver, ()) {
  AddPoint("out", true);
  Add(site_, R"(
points: [{id: in, zone: north, gpio: {chip: /dev/gpiochip0, line: 1}}]
remote_control: [{channel: 1, reset_code: 29999}]
polling: [{id: crew, channel: 1, workers: [101], code: 12KKK, on_code: 14KKK, failure: 11111}]
)");
  AddPatch("day: {mode: overdial, rings: 0, code: 131KK}");
  AddPlan(AnyOf({"numbers: [201, 202]", "{numbers: [201], repeat: false}", "lines: [a]"}));
  for (int i = Below(6); i >= 0; --i) AddRandomRule(i);

  for (int i = 0; i < 40; ++i) {
    DoSomething();
    for (const char* channel : {"1", "a", "b"})
      RC_ASSERT(simulation().RelayOf(channel).Transmitters(channel) <= 1);
  }
  v1::SetPollingRequest off;
  off.set_worker("101");
  RC_ASSERT(Send(off).ok());
  SetCarrier(false);
  Advance(absl::Hours(1));
  const size_t started = EventsOf(v1::Event::RULE_STARTED).size();
  Advance(absl::Minutes(10));
  RC_ASSERT(EventsOf(v1::Event::RULE_STARTED).size() == started);

  std::set<std::string> accounted = AlarmsIn(v1::Event::ALARM_ACKNOWLEDGED);
  const v1::DeskState state = desk();
  for (const v1::Alarm& open : state.alarms()) {
    if (IsUnacknowledged(open)) accounted.insert(open.id());
  }
  RC_ASSERT(accounted == AlarmsIn(v1::Event::ALARM_RAISED));
  for (const v1::Event& event : EventsOf(v1::Event::ALARM_ACKNOWLEDGED))
    RC_ASSERT(!event.by().empty());
  const auto is_man_down = [](const v1::Event& event) {
    return event.code() == "29201" && event.rule().empty();
  };
  RC_ASSERT(std::ranges::count_if(EventsOf(v1::Event::CODE_HEARD), is_man_down) ==
            std::ranges::count_if(EventsOf(v1::Event::ALARM_RAISED), is_man_down) +
                std::ranges::count_if(EventsOf(v1::Event::ALARM_REPEATED), is_man_down));
  // Gone wrong inside the fixture, a GoogleTest check would not fail the property.
  RC_ASSERT(!testing::Test::HasFailure());
}

}  // namespace
}  // namespace pentone::manager

#include <gmock/gmock.h>

#include "site/validate.h"

namespace pentone::site {
namespace {

TEST(ChannelTiesTest, NamesTheCauseOfEachKindOfMistake) {
  const std::string site =
      "zones: [{id: a}, {id: b}]\n"
      "points: [{id: in, zone: a}, {id: out, zone: a, output: true}, {id: far, zone: b}]\n"
      "calls: {individual: 47KKK3}\n"
      "channels:\n"
      "  - {id: 1, zone: a}\n"
      "  - {id: hill, zone: a, receiver_for: 1}\n";
  const auto channel = [](const std::string& rest) { return "  - {id: 2, zone: a, " + rest + "}"; };
  const auto repeater = [&](const std::string& rest) {
    return channel("repeater: {" + rest + "}");
  };
  const std::pair<std::string, std::string> cases[] = {
      {channel("receiver_for: 7"), "no channel has the id \"7\""},
      {channel("receiver_for: 2"), "channel 2 is a further receiver itself"},
      {"  - {id: 2, zone: b, receiver_for: 1}", "channel 1 is in another zone"},
      {channel("receiver_for: 1, tones: {standard: ccir}"), "must decode the same as channel 1"},
      {channel("busy_point: out"), "point out is an output"},
      {channel("busy_point: far"), "point far is in another zone"},
      {channel("simplex: true, repeater: {open_on_carrier: true}"),
       "receives and transmits at once"},
      {repeater(""), "nothing opens it"},
      {repeater("open_on_ctcss: 88.4"), "88.4 Hz is not one of the 50 CTCSS tones"},
      {repeater("open_on_ctcss: 88.5"), "add `ctcss` to `tones.also`"},
      {repeater("open_on_carrier: true, priority: emergency"), "may be urgent at most"},
      {repeater("open_on_carrier: true, closing_code: 27KKK"), "has an open place"},
      {repeater("open_on_carrier: true, battery_code: 27002"), "needs a `battery_point`"},
      {repeater("access: [{code: 29KKK, first: 10}]"), "a digit for each of the 3 K places"},
      {repeater("access: [{code: 29KKK, first: 200, last: 100}]"), "last: is below `first`"},
      {repeater("access: [{code: 29KKK, outputs: [in]}]"), "point in is an input"},
      {repeater("access: [{code: 29KKK}], barred: [12]"),
       "not a number that an access code carries"},
      {repeater("access: [{code: 29000}], close_code: 29000"), "neither is the more specific"},
      {"desks: [{id: d, channels: [hill]}]", "is only a receiver: list channel \"1\" instead"},
      {"desks: [{id: d, profiles: [{name: n, emergency: 47KKK3}]}]",
       "both this and calls.individual"},
      {"desks: [{id: d, profiles: [{name: n, send_call: 48KK8}]}]", "has 2 address digits"},
      {"desks: [{id: d, fixed_calls: [{name: n, standard: mdc_id, code: 1, channels: [1]}]}]",
       "only five_tone and dtmf"},
  };
  EXPECT_EQ(ParseSite(site, "site.yaml").status(), absl::OkStatus());
  for (const auto& [yaml, cause] : cases) {
    EXPECT_THAT(std::string(ParseSite(site + yaml, "site.yaml").status().message()),
                testing::HasSubstr(cause))
        << yaml;
  }
}

TEST(ChannelTiesTest, WarnsOfARepeaterThatWouldRaiseACallOrBeCutOff) {
  std::string warnings;
  ASSERT_TRUE(
      ParseSite(
          "zones: [{id: a}]\ncalls: {emergency: 47KKK5}\nchannels:\n"
          "  - {id: 1, repeater: {open_on_carrier: true, closing_code: 471235, max_duration: 5m}}",
          "site.yaml", &warnings)
          .ok());

  EXPECT_THAT(warnings, testing::HasSubstr("closing_code: it matches calls.emergency"));
  EXPECT_THAT(warnings, testing::HasSubstr("`transmit_timeout` is shorter"));
}

}  // namespace
}  // namespace pentone::site

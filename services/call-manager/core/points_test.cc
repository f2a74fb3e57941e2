#include "simulation/site_fixture.h"
#include "site/yaml.h"

namespace pentone::manager {
namespace {

class PointsTest : public SiteFixture {
 protected:
  PointsTest() {
    AddPoint("night");
    EXPECT_THAT(site::ReadYaml("gpio: {chip: /dev/gpiochip0, line: 1}", AddPoint("busy")).problems,
                IsEmpty());
    EXPECT_THAT(
        site::ReadYaml("gpio: {chip: /dev/gpiochip0, line: 2}", AddPoint("lamp", true)).problems,
        IsEmpty());
    site_.mutable_channels(0)->set_busy_point("busy");
  }

  absl::Status Set(const std::string& point, bool on) {
    v1::SetPointRequest request;
    request.set_point(point);
    request.set_on(on);
    return Send(request);
  }
};

TEST_F(PointsTest, OutputsAndUnwiredInputsAreSetAndSurviveARestart) {
  ASSERT_TRUE(Set("lamp", true).ok());
  ASSERT_TRUE(Set("night", true).ok());
  ASSERT_TRUE(Set("night", true).ok());
  Restart();

  EXPECT_TRUE(simulation().RelayOf("1").WireOf("lamp"));
  EXPECT_TRUE(IsOn("night"));
  EXPECT_THAT(ReasonsOf(v1::Event::POINT_CHANGED), ElementsAre("ON", "ON"));
}

TEST_F(PointsTest, AWiredInputFollowsItsWireAlone) {
  SetInput("busy", true);
  EXPECT_EQ(Set("busy", false).message(), "point busy is an input, and its wire sets it");
  EXPECT_TRUE(IsOn("busy"));
  EXPECT_TRUE(absl::IsNotFound(Set("door", true)));
}

TEST_F(PointsTest, ABusyPointDelaysACall) {
  SetInput("busy", true);
  ASSERT_TRUE(Call("123").ok());
  Wait(44);
  EXPECT_THAT(Sent(), IsEmpty());
  SetInput("busy", false);
  Wait(1);

  EXPECT_THAT(Sent(), ElementsAre("481238 on 1"));
}

TEST_F(PointsTest, ButForFortyFiveSecondsAtMost) {
  SetInput("busy", true);
  ASSERT_TRUE(Call("123").ok());
  Wait(60);

  EXPECT_THAT(EndReasons(), ElementsAre("CHANNEL_BUSY"));
  EXPECT_THAT(TimesOf(v1::Event::CALL_ENDED), ElementsAre(45));
}

}  // namespace
}  // namespace pentone::manager

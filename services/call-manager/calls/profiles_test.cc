#include "simulation/site_fixture.h"
#include "site/yaml.h"

namespace pentone::manager {
namespace {

class ProfileTest : public SiteFixture {
 protected:
  ProfileTest() {
    EXPECT_THAT(site::ReadYaml(R"(
name: night
channels: [2]
individual: 57KKK3
emergency: 57KKK5
send_call: 58KKK8
send_acknowledgement: 59KKK8)",
                               *site_.mutable_desks(0)->add_profiles())
                    .problems,
                IsEmpty());
  }

  absl::Status Switch(const std::string& profile) {
    v1::SwitchProfileRequest request;
    request.set_desk("main");
    request.set_profile(profile);
    return Send(request);
  }
};

TEST_F(ProfileTest, ItHidesTheOtherChannelsButNotTheirEmergencies) {
  ASSERT_TRUE(Switch("night").ok());
  Hear("471233");
  EXPECT_THAT(desk().channels(), ElementsAre("2"));
  EXPECT_THAT(desk().calls(), IsEmpty());

  Hear("471255");
  EXPECT_THAT(desk().calls(), ElementsAre(From("125")));
}

TEST_F(ProfileTest, ItsPatternsWorkInEveryZoneWhileItIsInUse) {
  Hear("571243", "2");
  EXPECT_THAT(desk().calls(), IsEmpty());
  ASSERT_TRUE(Switch("night").ok());
  Hear("571243", "2");
  Wait(1);
  ASSERT_TRUE(Call("777").ok());
  Wait(1);

  EXPECT_THAT(Sent(), ElementsAre("591248 on 2", "587778 on 2"));
}

TEST_F(ProfileTest, ItsEmergencyIsHeardWhicheverIsInUse) {
  Hear("571245", "2");

  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::EMERGENCY));
}

TEST_F(ProfileTest, TheChoiceIsRememberedUntilTheNext) {
  EXPECT_EQ(Switch("day").message(), "desk main has no profile \"day\"");
  ASSERT_TRUE(Switch("night").ok());
  Restart("north");
  Restart("south");
  EXPECT_EQ(desk().profile(), "night");

  ASSERT_TRUE(Switch("").ok());
  EXPECT_THAT(desk().channels(), ElementsAre("1", "2"));
}

}  // namespace
}  // namespace pentone::manager

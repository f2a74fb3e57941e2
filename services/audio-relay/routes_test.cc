#include "relay_fixture.h"

namespace pentone::relay {
namespace {

// Channels 1 and 3 are patched. With no call-manager, routes get the floor when it is free.
class RouteTest : public RelayTest {
 protected:
  RouteTest() {
    AddChannel("3");
    Route("1", {"3"});
    Route("3", {"1"});
  }

  void Route(const std::string& to, const std::vector<std::string>& from) {
    v1::RelayCommand::Arrange arrangement;
    arrangement.set_channel(to);
    if (!from.empty()) {
      arrangement.add_routes()->set_name("patch");
      arrangement.mutable_routes(0)->mutable_sources()->Add(from.begin(), from.end());
    }
    relay_.Arrange(arrangement);
  }
};

TEST_F(RouteTest, PassesAWholeReceptionOnUntouched) {
  Receive(10, {Frame("1")});
  EXPECT_EQ(relay_.Find("3")->status().talker(), "patch");
  EndReception("1");

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("10 from 1 on 3", "end on 3"));
}

TEST_F(RouteTest, AnEchoDoesNotComeBackHoweverLongItLasts) {
  Receive(5, {Frame("1")});
  Receive(5, {Frame("1"), Frame("3")});
  EndReception("1");
  Receive(200, {Frame("3")});
  EndReception("3");

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("10 from 1 on 3", "end on 3"));
}

TEST_F(RouteTest, NorFromARepeater) {
  Edit([](v1::Site& site) { site.mutable_channels()->rbegin()->mutable_repeater(); });
  Receive(5, {Frame("1")});
  Receive(5, {Frame("1"), Frame("3")});

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("10 from 1 on 3"));
}

TEST_F(RouteTest, ASquelchTailIsNotPassedOnButAnAnswerIs) {
  Receive(10, {Frame("1")});
  EndReception("1");
  gateway_->Read();
  clock_.Advance(absl::Milliseconds(400));
  Receive(2, {Frame("3")});
  EndReception("3");
  clock_.Advance(absl::Milliseconds(40));
  Receive(7, {Frame("3")});

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("7 from 3 on 1"));
}

TEST_F(RouteTest, TheFirstOfTwoSourcesKeepsItAndTheOtherFollows) {
  AddChannel("4");
  Route("4", {"1", "3"});
  Route("1", {});
  Route("3", {});
  Receive(2, {Frame("3")});
  Receive(3, {Frame("1"), Frame("3")});
  EndReception("3");
  Receive(4, {Frame("1")});

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("5 from 3 on 4", "end on 4", "4 from 1 on 4"));
}

TEST_F(RouteTest, SpeechThatWaitsForTheFloorIsDelayedAndNotLost) {
  Ask(first_);
  Receive(20, {Frame("3")});
  first_.end.OnInputEnded();
  Receive(5, {Frame("3")});

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("25 from 3 on 1"));
}

TEST_F(RouteTest, ASimplexStationIsNotKeyedWhileItReceives) {
  Edit([](v1::Site& site) { site.mutable_channels(0)->set_simplex(true); });
  Route("3", {});
  Receive(10, {Frame("1"), Frame("3")});
  EXPECT_THAT(Runs(gateway_->Read()), IsEmpty());

  EndReception("1");
  Receive(3, {Frame("3")});
  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 from 3 on 1"));
}

TEST_F(RouteTest, AStuckReceiverKeysTheOtherSideOnlyUntilItsTimeOut) {
  Receive(181 * 50, {Frame("1")});
  EXPECT_EQ(LastEnd(), v1::AudioFrame::CUT);

  Receive(500, {Frame("1")});
  EXPECT_THAT(Runs(gateway_->Read()), IsEmpty());
}

TEST_F(RouteTest, ASourceInAnotherZoneThatFallsSilentLetsGo) {
  Route("1", {"2"});
  relay_.routes().Take(Frame("2"));
  clock_.Advance(absl::Milliseconds(600));

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("1 from 2 on 1", "end on 1"));
}

TEST_F(RouteTest, RemovingItUnkeysAtOnce) {
  Receive(3, {Frame("1")});
  Route("3", {});
  Receive(3, {Frame("1")});

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 from 1 on 3", "end on 3"));
}

TEST_F(RouteTest, ADeskHearsItOnceWhicheverChannelsItHas) {
  Listen(first_, {"1", "3"});
  Listen(second_, {"3"});
  Receive(4, {Frame("1")});

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("4 from 1 on 1"));
  EXPECT_THAT(Runs(second_.Read()), ElementsAre("4 from 1 on 3"));
}

}  // namespace
}  // namespace pentone::relay

// Links as the desks of a whole site see them.

#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

using testing::SizeIs;

class LinksTest : public PhoneFixture {
 protected:
  LinksTest() {
    Add(site_, R"(
zones: [{id: east}]
channels: [{id: 4, zone: east}, {id: 5, zone: south}, {id: 6, zone: east}]
desks: [{id: far, channels: [2]}, {id: remote, zone: east, channels: [1, 3]}]
links: {traffic_channels: 2}
)");
  }

  template <class Request>
  std::string Ask(Request request) {
    if (request.desk().empty()) request.set_desk("main");
    const absl::StatusOr<v1::Link> link = simulation().Handle(request);
    Wait(5);
    return link.ok() ? link->id() : std::string(link.status().message());
  }
  // Each gives the link's id, or the error.
  std::string Open(const std::string& yaml) {
    v1::OpenLinkRequest request;
    Add(request, yaml);
    return Ask(request);
  }
  std::string Tell(const std::string& yaml) {
    v1::SendLinkMessageRequest request;
    Add(request, yaml);
    return Ask(request);
  }
  absl::Status Close(const std::string& id, const std::string& desk = "main") {
    v1::CloseLinkRequest request;
    request.set_id(id);
    request.set_desk(desk);
    absl::Status status = Send(request);
    Wait(1);
    return status;
  }
  absl::Status Patch(const std::string& yaml) {
    v1::CreatePatchRequest request;
    Add(request, yaml);
    request.set_desk("main");
    absl::Status status = Send(request);
    Wait(5);
    return status;
  }
  absl::Status PutThrough(const std::string& channel) {
    v1::ConnectPhoneCallRequest request;
    request.set_id(desk().phone_calls(0).id());
    request.set_channel(channel);
    request.set_desk("main");
    absl::Status status = Send(request);
    Wait(5);
    return status;
  }
  void FillPool() {
    Open("{from_channel: 3, to_channel: 6}");
    Open("{from_channel: 5, to_channel: 4}");
  }

  // As the caller's zone sees it.
  std::string Fate(const std::string& id) {
    for (const v1::Link* link : simulation().calls().Links()) {
      if (link->id() != id || link->incoming()) continue;
      return link->state() == v1::Link::ENDED ? OutcomeWords(link->outcome())
                                              : v1::Link::State_Name(link->state());
    }
    return id;
  }
  int64_t InUse() {
    return std::ranges::count_if(simulation().calls().Links(), [](const v1::Link* link) {
      return link->state() == v1::Link::CONNECTED && !link->incoming();
    });
  }
  std::vector<std::string> Unread(const std::string& at) {
    std::vector<std::string> texts;
    const v1::DeskState state = desk(at);
    for (const v1::Link& link : state.links()) {
      if (link.unread()) texts.push_back(link.text());
    }
    return texts;
  }
  bool Passes(const std::string& from, const std::string& to) {
    SetCarrier(true, from);
    const bool passes = !OnAir(to).empty();
    SetCarrier(false, from);
    return passes;
  }
};

TEST_F(LinksTest, SpeechPassesBothWaysUntilEitherEndCloses) {
  const std::string id = Open("{from_channel: 1, to_channel: 2}");
  EXPECT_TRUE(Passes("1", "2"));
  EXPECT_TRUE(Passes("2", "1"));
  EXPECT_THAT(desk().links(), SizeIs(1));

  EXPECT_EQ(Close(id, "far"), absl::OkStatus());
  EXPECT_EQ(Fate(id), "released");
  EXPECT_FALSE(Passes("1", "2") || Passes("2", "1"));
  EXPECT_EQ(EventsOf(v1::Event::LINK_ENDED).at(0).desk(), "far");
  EXPECT_EQ(Close(id).message(), "the link has ended: released");
}

TEST_F(LinksTest, SimplexIsOneWayAndHalfDuplexOneWayAtATime) {
  Open("{from_channel: 1, to_channel: 2, mode: simplex}");
  EXPECT_TRUE(Passes("1", "2"));
  EXPECT_FALSE(Passes("2", "1"));

  Open("{from_channel: 3, to_channel: 4, mode: half_duplex}");
  EXPECT_TRUE(Passes("4", "3"));
  SetCarrier(true, "3");
  EXPECT_FALSE(Passes("4", "3"));
  EXPECT_EQ(OnAir("4"), "link");
}

TEST_F(LinksTest, AVoiceLinkEndsAtItsLimit) {
  const std::string id = Open("{from_channel: 1, to_channel: 2}");
  Wait(29 * 60);
  EXPECT_EQ(Fate(id), "CONNECTED");
  Wait(60);
  EXPECT_EQ(Fate(id), "max duration");
  EXPECT_FALSE(Passes("2", "1"));
}

TEST_F(LinksTest, AnEmergencyOnTheChannelSilencesEvenAnEmergencyLink) {
  Open("{from_channel: 1, to_channel: 2, priority: emergency}");
  Hear("471235", "2");
  Wait(2);
  EXPECT_FALSE(Passes("1", "2"));
}

TEST_F(LinksTest, AChannelThatIsNotWorkingIsBusyOrOff) {
  SetLink(false, "2");
  const std::string id = Open("{from_channel: 1, to_channel: 2}");
  Wait(10);
  EXPECT_EQ(Fate(id), "busy or off");
  EXPECT_EQ(Open("{from_channel: 2, to_channel: 1}"), "channel 2 has no link");
}

TEST_F(LinksTest, RequestsThatMakeNoSenseSayWhy) {
  EXPECT_THAT(Open("{from_channel: 1, to_channel: 3}"),
              HasSubstr("both channels are in zone north"));
  EXPECT_EQ(Open("{from_channel: a, to_channel: 2}"), "channel a is no radio base station");
  EXPECT_EQ(Open("{from_channel: 1, to_channel: 2, desk: far}"),
            "desk far does not watch channel 1");
  EXPECT_THAT(Tell("{text: hi, to_zone: west}"), HasSubstr("no zone"));
  EXPECT_THAT(Tell("{text: hi, to_zone: south, desk: far}"), HasSubstr("would stay in zone south"));
  EXPECT_THAT(Tell("{text: hi}"), HasSubstr("give `to_channel`"));
  EXPECT_THAT(EventsOf(v1::Event::LINK_REQUESTED), IsEmpty());

  StartAgain();
  site_.clear_links();
  EXPECT_THAT(Open("{from_channel: 1, to_channel: 2}"), HasSubstr("links.traffic_channels"));
}

TEST_F(LinksTest, AMessageStaysUnreadAtItsDesksAcrossARestart) {
  const std::string id = Tell("{text: Bridge closed, to_channel: 2, desk: yard}");
  EXPECT_EQ(Fate(id), "delivered");
  Restart("south");
  EXPECT_THAT(Unread("far"), ElementsAre("Bridge closed"));
  EXPECT_THAT(Unread("yard"), IsEmpty());
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::MESSAGE));
  EXPECT_FALSE(desk().sounds(0).has_interval());

  EXPECT_EQ(Close(id, "far"), absl::OkStatus());
  EXPECT_THAT(Unread("main"), IsEmpty());
  EXPECT_EQ(EventsOf(v1::Event::LINK_MESSAGE_READ).at(0).desk(), "far");
}

TEST_F(LinksTest, AnEmergencyMessagePassesAFullPoolAndSoundsUntilItIsRead) {
  FillPool();
  EXPECT_EQ(Fate(Tell("{text: Late, to_zone: south}")), "network busy");
  EXPECT_EQ(Fate(Tell("{text: Fire, to_zone: south, priority: emergency}")), "delivered");

  EXPECT_THAT(Unread("far"), ElementsAre("Fire"));
  EXPECT_TRUE(desk("far").sounds(0).has_interval());
  EXPECT_EQ(InUse(), 2);
}

TEST_F(LinksTest, AMessageForNoDeskIsShownAtAll) {
  site_.mutable_desks()->erase(site_.desks().begin());
  Tell("{text: Anybody, to_channel: 4, desk: yard}");
  EXPECT_THAT(Unread("far"), ElementsAre("Anybody"));
}

TEST_F(LinksTest, AFloodOfMessagesDoesNotPushOutAnEmergency) {
  Tell("{text: Fire, to_zone: south, priority: emergency}");
  for (int i = 0; i < 205; ++i) Tell("{text: Chat, to_zone: south}");

  EXPECT_THAT(Unread("far"), testing::AllOf(SizeIs(200), testing::Contains("Fire")));
  EXPECT_THAT(EventsOf(v1::Event::LINK_MESSAGE_RECEIVED), SizeIs(206));
}

TEST_F(LinksTest, ARestartEndsALinkAtBothEnds) {
  const std::string id = Open("{from_channel: 1, to_channel: 2}");
  Restart();
  Wait(5);
  EXPECT_THAT(ReasonsOf(v1::Event::LINK_ENDED), ElementsAre("RESTARTED", "CHANNEL_FAILURE"));
  EXPECT_FALSE(Passes("1", "2") || Passes("2", "1"));
  EXPECT_EQ(Fate(Open("{from_channel: 1, to_channel: 2}")), "CONNECTED");
}

TEST_F(LinksTest, NewSettingsEndVoiceLinksAndPatchesGetTheirsAgain) {
  const std::string id = Open("{from_channel: 1, to_channel: 2}");
  ASSERT_EQ(Patch("channels: [3, 4]"), absl::OkStatus());

  site_.mutable_links()->set_traffic_channels(1);
  simulation().Configure(site_);
  Wait(5);
  EXPECT_EQ(Fate(id), "restarted");
  EXPECT_TRUE(Passes("3", "4"));
  EXPECT_THAT(EventsOf(v1::Event::LINK_INTRUDER), IsEmpty());

  site_.clear_links();
  simulation().Configure(site_);
  Wait(5);
  EXPECT_EQ(InUse(), 0);
  EXPECT_TRUE(Passes("4", "3"));
}

TEST_F(LinksTest, AFloodOfIntrudersIsCountedAndHidesNoReplay) {
  std::string frame;
  simulation().on_frame = [&](const std::string& zone, const std::string& sent) {
    if (zone == "north" && frame.empty()) frame = sent;
  };
  Open("{from_channel: 1, to_channel: 2}");
  simulation().on_frame = nullptr;

  for (int i = 0; i < 1000; ++i) simulation().PoolOf("south").Hear("forged");
  simulation().PoolOf("south").Hear(frame);
  Wait(600);

  const std::vector<v1::Event> events = EventsOf(v1::Event::LINK_INTRUDER);
  ASSERT_THAT(events, SizeIs(12));
  EXPECT_EQ(events[10].reason(), "REPLAYED");
  EXPECT_THAT(events[11].detail(), HasSubstr("(990 in the last minute)"));
}

TEST_F(LinksTest, APatchTakesOneChannelForEachFurtherZoneAndGivesThemBack) {
  ASSERT_EQ(Patch("channels: [1, 2, 5, 4]"), absl::OkStatus());
  EXPECT_EQ(InUse(), 2);
  EXPECT_TRUE(Passes("4", "5"));
  EXPECT_THAT(std::string(Patch("channels: [3, 6]").message()),
              testing::StartsWith("network busy"));
  EXPECT_EQ(Close(desk().links(0).id()).message(), "the link carries a patch: end the patch");

  v1::DeletePatchRequest end;
  end.set_id(desk().patches(0).id());
  end.set_desk("main");
  ASSERT_EQ(Send(end), absl::OkStatus());
  Wait(1);
  EXPECT_EQ(InUse(), 0);
}

TEST_F(LinksTest, APatchWithinAZoneNeedsNoLink) {
  FillPool();
  EXPECT_EQ(Patch("channels: [2, 5]"), absl::OkStatus());
  EXPECT_TRUE(Passes("2", "5"));
}

TEST_F(LinksTest, ANewPatchThatGetsNoLinkEndsWithTheOutcome) {
  Open("{from_channel: 4, to_channel: 2}");
  ASSERT_EQ(Patch("channels: [1, 2]"), absl::OkStatus());
  Wait(5);
  EXPECT_THAT(ReasonsOf(v1::Event::PATCH_ENDED), ElementsAre("BUSY_OR_OFF"));
  EXPECT_THAT(desk().patches(), IsEmpty());
}

TEST_F(LinksTest, APatchRestsWhileAHigherPriorityHasItsStation) {
  ASSERT_EQ(Patch("channels: [1, 2]"), absl::OkStatus());
  const std::string winner = Open("{from_channel: 4, to_channel: 2, priority: high}");
  Wait(120);
  EXPECT_TRUE(desk().patches(0).awaits_link());
  EXPECT_FALSE(Passes("1", "2"));

  ASSERT_EQ(Close(winner), absl::OkStatus());
  Wait(40);
  EXPECT_TRUE(Passes("1", "2"));
}

TEST_F(LinksTest, APatchGetsItsLinkAgainAfterEitherZoneRestarts) {
  ASSERT_EQ(Patch("channels: [1, 2]"), absl::OkStatus());
  for (const char* zone : {"north", "south"}) {
    Restart(zone);
    Wait(6);
    EXPECT_TRUE(Passes("2", "1")) << zone;
    EXPECT_EQ(InUse(), 1);
  }
}

TEST_F(LinksTest, TheCallOfADeskInAnotherZoneHoldsALink) {
  Hear("471233");
  Wait(1);
  ASSERT_EQ(Answer("123", "remote"), absl::OkStatus());
  Wait(2);
  EXPECT_EQ(InUse(), 1);
  for (const char* zone : {"north", "east"}) {
    Restart(zone);
    Wait(6);
  }
  EXPECT_THAT(desk("remote").calls(), ElementsAre(IsCall("123", v1::Call::ACTIVE)));
  EXPECT_EQ(InUse(), 1);

  ASSERT_EQ(HangUp("123", "remote"), absl::OkStatus());
  Wait(1);
  EXPECT_EQ(InUse(), 0);
}

TEST_F(LinksTest, WithThePoolFullOnlyAnEmergencyReachesADeskInAnotherZone) {
  FillPool();
  EXPECT_THAT(Call("123", "remote", v1::PRIORITY_HIGH, "1").message(), HasSubstr("network busy"));
  Hear("471233");
  Wait(1);
  EXPECT_THAT(Answer("123", "remote").message(), HasSubstr("network busy"));
  EXPECT_THAT(desk().calls(), ElementsAre(IsCall("123", v1::Call::RINGING)));

  Hear("471255");
  Wait(1);
  ASSERT_EQ(Answer("125", "remote"), absl::OkStatus());
  Wait(8);
  EXPECT_THAT(desk().calls(), testing::Contains(IsCall("125", v1::Call::ACTIVE)));
  EXPECT_EQ(Talk("remote").state(), v1::FloorUpdate::GRANTED);
}

TEST_F(LinksTest, ACallThatLosesItsLinkEndsAndIsListedAsMissed) {
  Hear("471233");
  Wait(1);
  ASSERT_EQ(Answer("123", "remote"), absl::OkStatus());
  Wait(2);

  Open("{from_channel: 2, to_channel: 1, priority: high}");

  EXPECT_THAT(EndReasons(), ElementsAre("LINK_ENDED"));
  EXPECT_EQ(EventsOf(v1::Event::CALL_ENDED).at(0).by(), "forced release");
  EXPECT_THAT(desk("remote").missed_calls(), ElementsAre(From("123")));
}

TEST_F(LinksTest, APatchedChannelCanHaveACallOnASecondLink) {
  ASSERT_EQ(Patch("channels: [1, 2]"), absl::OkStatus());
  Hear("471233");
  Wait(1);
  ASSERT_EQ(Answer("123", "remote"), absl::OkStatus());
  Wait(5);
  EXPECT_EQ(InUse(), 2);
  EXPECT_THAT(EndReasons(), IsEmpty());
}

TEST_F(LinksTest, ATelephoneCallGoesThroughToAnotherZoneOnceItHasALink) {
  Ring();
  const std::string busy = Open("{from_channel: 4, to_channel: 2}");
  ASSERT_EQ(PutThrough("2"), absl::OkStatus());
  EXPECT_FALSE(Passes("a", "2"));
  EXPECT_EQ(desk().phone_calls(0).desk(), "main");

  ASSERT_EQ(Close(busy), absl::OkStatus());
  ASSERT_EQ(PutThrough("2"), absl::OkStatus());
  EXPECT_TRUE(Passes("a", "2"));
  Restart();
  Wait(5);
  EXPECT_EQ(InUse(), 1);

  Open("{from_channel: 4, to_channel: 2, priority: high}");
  EXPECT_THAT(ReasonsOf(v1::Event::PHONE_CALL_ENDED), ElementsAre("PREEMPTED"));
  EXPECT_EQ(InUse(), 1);
}

}  // namespace
}  // namespace pentone::manager

#include <gmock/gmock.h>

#include "pentone/v1/call_manager.pb.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/address.h"
#include "runtime/auth.h"
#include "runtime/clock.h"
#include "runtime/field_limits.h"
#include "runtime/log.h"
#include "runtime/status.h"
#include "runtime/stream.h"

namespace pentone::runtime {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(ClockTest, TimersFireByTimeAndThenInTheOrderOfTheirMaking) {
  VirtualClock clock;
  std::vector<int> fired;
  const Timer late = clock.After(absl::Seconds(2), [&] { fired.push_back(3); });
  const Timer first = clock.After(absl::Seconds(1), [&] { fired.push_back(1); });
  const Timer second = clock.After(absl::Seconds(1), [&] { fired.push_back(2); });

  clock.Advance(absl::Seconds(1));
  EXPECT_THAT(fired, ElementsAre(1, 2));
  EXPECT_TRUE(late.pending());
  EXPECT_FALSE(first.pending());
}

TEST(ClockTest, DestroyingOrReplacingATimerCancelsIt) {
  VirtualClock clock;
  std::vector<int> fired;
  {
    const Timer gone = clock.After(absl::Seconds(1), [&] { fired.push_back(1); });
  }
  Timer timer = clock.After(absl::Seconds(1), [&] { fired.push_back(2); });
  timer = clock.After(absl::Seconds(1), [&] { fired.push_back(3); });

  clock.Advance(absl::Hours(1));
  EXPECT_THAT(fired, ElementsAre(3));
}

TEST(ClockTest, ATickerKeepsItsRateAndMayBeDestroyedByItsCallback) {
  VirtualClock clock;
  int ticks = 0;
  std::unique_ptr<Ticker> ticker;
  ticker = std::make_unique<Ticker>(clock, absl::Milliseconds(20), [&] {
    if (++ticks == 100) ticker.reset();
  });
  ticker->Start();

  clock.Advance(absl::Milliseconds(999));
  EXPECT_EQ(ticks, 50);
  clock.Advance(absl::Hours(1));
  EXPECT_EQ(ticks, 100);
}

TEST(AddressTest, KnowsLoopbackFromTheNetwork) {
  for (const char* text : {"127.0.0.1:1", "127.9.9.9:1", "[::1]:1", "localhost:1"}) {
    EXPECT_TRUE(Address::Parse(text)->loopback()) << text;
  }
  for (const char* text : {"0.0.0.0:1", "[::]:1", "192.0.2.1:1"}) {
    EXPECT_FALSE(Address::Parse(text)->loopback()) << text;
  }
  for (const char* text : {"", "127.0.0.1", "127.0.0.1:65536", "127.0.0.1.example:1", "::1:1"}) {
    EXPECT_FALSE(Address::Parse(text).ok()) << text;
  }
}

// The SHA-256 of `abc`.
constexpr char kHash[] = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

TEST(TokensTest, ATokenGivesItsRoleAndCapsThePriority) {
  const auto tokens =
      Tokens::Parse(absl::StrCat("# Desks\r\nnight dispatcher high ", kHash, "\r\n"), "tokens");
  ASSERT_TRUE(tokens.ok()) << tokens.status();
  EXPECT_TRUE(absl::IsUnauthenticated(tokens->Authenticate("").status()));
  EXPECT_TRUE(
      absl::IsUnauthenticated(tokens->Authenticate(absl::StrCat("Bearer ", kHash)).status()));

  const Caller caller = tokens->Authenticate("Bearer abc").value();
  EXPECT_EQ(caller.name, "night");
  EXPECT_EQ(*caller.Ask(v1::PRIORITY_UNSPECIFIED), v1::PRIORITY_NORMAL);
  EXPECT_TRUE(caller.Ask(v1::PRIORITY_HIGH).ok());
  EXPECT_TRUE(absl::IsPermissionDenied(caller.Ask(v1::PRIORITY_URGENT).status()));
  const auto* store = v1::GetSiteRequest::descriptor()->file()->FindServiceByName("ConfigStore");
  EXPECT_TRUE(caller.MayCall(*store->FindMethodByName("GetSite")).ok());
  EXPECT_TRUE(absl::IsPermissionDenied(caller.MayCall(*store->FindMethodByName("ApplySite"))));
}

Caller TokenOf(const std::string& rights, const std::string& more = " for-users") {
  return Tokens::Parse(absl::StrCat("console ", rights, " ", kHash, more), "tokens")
      ->Authenticate("Bearer abc")
      .value();
}

TEST(TokensTest, ActingForAUserOnlyNarrowsTheRights) {
  EXPECT_EQ(Caller().ActFor("ann listener normal")->AsHeader(), "ann listener normal");
  EXPECT_EQ(TokenOf("admin high").ActFor("ann dispatcher urgent")->AsHeader(),
            "ann dispatcher high");
  EXPECT_EQ(TokenOf("dispatcher urgent").ActFor("ann admin normal")->AsHeader(),
            "ann dispatcher normal");
  EXPECT_EQ(TokenOf("listener high").ActFor("ann dispatcher high")->role, v1::ROLE_LISTENER);
}

TEST(TokensTest, OnlyATrustedTokenActsForUsersAndOnlyAsAPerson) {
  for (const Caller& caller : {TokenOf("admin high", ""), TokenOf("service high"),
                               Caller().ActFor("bob admin high").value()}) {
    EXPECT_TRUE(absl::IsPermissionDenied(caller.ActFor("ann listener normal").status()));
  }
  for (const char* header : {"", "ann", "ann service high", "ann admin top", "a/b admin high"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(Caller().ActFor(header).status())) << header;
  }
}

TEST(TokensTest, AWrongLineIsNamed) {
  EXPECT_THAT(
      MessageOf(Tokens::Parse(absl::StrCat("\nnight boss high ", kHash), "tokens").status()),
      HasSubstr("tokens:2: \"boss\" is not one of admin, dispatcher"));
}

TEST(LimitsTest, EveryBrokenLimitOfARequestIsReported) {
  v1::PlaceCallRequest request;
  request.set_subscriber(std::string("1\0003", 3));
  request.add_selected_channels(std::string(65, 'x'));
  request.set_priority(static_cast<v1::Priority>(9));

  EXPECT_EQ(MessageOf(ToStatus(CheckLimits(request))),
            "subscriber: \"1\\0003\" has a line break or another control character\n"
            "desk: is required\n"
            "selected_channels[0]: has 65 characters, and the limit is 64\n"
            "priority: 9 is no value of Priority");
}

TEST(LogTest, AnyTextBecomesOneJsonString) {
  EXPECT_EQ(JsonString("a\"\n\\я"), R"("a\"\n\\я")");
  EXPECT_EQ(JsonString("\xFF"), R"("\\xff")");
}

class CountingStream : public Stream<v1::WatchEventsRequest, v1::WatchEventsResponse>,
                       public Transport {
 public:
  CountingStream() { Attach(this); }
  void OnMessage(const v1::WatchEventsRequest&) override {}
  void Wake() override {}
  void Finish(const absl::Status& why) override { status = why; }

  absl::Status status;
};

TEST(StreamTest, WhatIsQueuedGoesOutAsOneMessage) {
  CountingStream stream;
  stream.Outgoing().add_events();
  stream.Outgoing().add_events();

  EXPECT_EQ(stream.Collect()->events_size(), 2);
  EXPECT_EQ(stream.Collect(), nullptr);
}

TEST(StreamTest, AReaderThatTakesNothingIsDisconnected) {
  CountingStream stream;
  for (int i = 0; i < 100'000; ++i) stream.Outgoing();

  EXPECT_TRUE(absl::IsResourceExhausted(stream.status));
}

}  // namespace
}  // namespace pentone::runtime

#include <gmock/gmock.h>

#include "pentone/v1/call_manager.pb.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/address.h"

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

#include "alarms/alarm_fixture.h"
#include "site/time_of_day.h"

namespace pentone::manager {
namespace {

using testing::DoubleNear;

class PollingTest : public AlarmFixture {
 protected:
  // A five-tone code goes out 200 ms after it is due, and takes 350 ms.
  static constexpr double kSending = 0.55;

  v1::Polling& AddPolling(const std::string& yaml = "retries: 2") {
    v1::Polling& polling = *site_.add_polling();
    Add(polling,
        "{id: crew, channel: 1, workers: [101], code: 12KKK, on_code: 14KKK, off_code: 15KKK}");
    Add(polling, yaml);
    return polling;
  }

  // Lets time pass, in which each radio echoes its poll after a second.
  void Work(absl::Duration time) {
    const absl::Duration end = simulation().clock().Elapsed() + time;
    while (simulation().clock().Elapsed() < end) {
      const auto seen = std::ssize(events_);
      Wait(0.5);
      for (const v1::Event& event : std::vector(events_.begin() + seen, events_.end())) {
        if (event.type() != v1::Event::CODE_SENT || !event.code().starts_with("12")) continue;
        Wait(0.5);
        Hear(event.code(), event.channel());
      }
    }
  }

  v1::Worker worker() { return desk().workers().at(0); }
};

TEST_F(PollingTest, PollsAfter3SecondsConfirmsAndPollsAgainAfter300) {
  AddPolling("confirmation: 13KKK");
  Hear("14101");
  Wait(5);
  Hear("12101");
  EXPECT_TRUE(worker().has_answer_time());
  Wait(301);
  EXPECT_THAT(Sent(), ElementsAre("12101 on 1", "13101 on 1", "12101 on 1"));
  EXPECT_THAT(TimesOf(v1::Event::CODE_SENT),
              testing::Pointwise(DoubleNear(0.01), {3 + kSending, 5 + kSending, 305 + kSending}));

  Hear("15101");
  Wait(3600);
  EXPECT_EQ(Sent().size(), 3);
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

TEST_F(PollingTest, AfterTheLastRetryTheFailureCodeIsSentAndHeard) {
  AddPlan();
  AddPolling("failure: 29201");
  Hear("14101");
  Wait(4);
  Hear("12102");
  Wait(2.6);
  Hear("12101");
  Wait(100);
  EXPECT_THAT(Sent(), ElementsAre("12101 on 1", "12101 on 1", "12101 on 1", "29201 on 1"));
  EXPECT_THAT(AlarmTimes(), ElementsAre(DoubleNear(3 + 2 * 30 + 3 * kSending + 3, 0.01)));
  EXPECT_EQ(alarm().label(), "Man down");
  EXPECT_EQ(alarm().subscriber(), "101");
}

TEST_F(PollingTest, AFailureCodeThatRaisesNothingStillLeadsToAnAlarm) {
  AddPolling("failure: 99KKK");
  Hear("14101");
  Wait(3600);
  EXPECT_EQ(alarm().label(), "No answer to polling");
  EXPECT_EQ(alarm().count(), 1);
  EXPECT_EQ(worker().state(), v1::Worker::SILENT);

  EXPECT_TRUE(Acknowledge().ok());
  EXPECT_TRUE(Close().ok());
  Wait(310);
  EXPECT_EQ(AlarmTimes().size(), 2);
}

TEST_F(PollingTest, AnAnswerToARetryIsEnough) {
  AddPolling();
  Hear("14101");
  Wait(40);
  EXPECT_EQ(worker().state(), v1::Worker::RETRYING);
  Work(absl::Hours(1));
  EXPECT_EQ(worker().state(), v1::Worker::WATCHED);
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

TEST_F(PollingTest, WaitsForAnIdleChannelAndOneThatStaysBusyOrDownIsAnAlarm) {
  AddPolling();
  for (const bool down : {false, true}) {
    StartAgain();
    Hear("14101");
    down ? SetLink(false) : SetCarrier(true);
    Wait(600);
    EXPECT_THAT(Sent(), IsEmpty());
    EXPECT_THAT(AlarmTimes(), ElementsAre(123));
    EXPECT_THAT(alarm().label(), HasSubstr(down ? "down" : "busy"));
    down ? SetLink(true) : SetCarrier(false);
    Wait(1);
    EXPECT_EQ(Sent().size(), 1);
  }
}

TEST_F(PollingTest, ALongCallDelaysAPollByHalfTheLimitAndRaisesNoAlarm) {
  Add(site_, "calls: {idle_time: 10m}");
  AddPolling();
  StartSession();
  Hear("14101");
  Work(absl::Seconds(170));
  EXPECT_THAT(TimesOf(v1::Event::CODE_SENT), ElementsAre(DoubleNear(64 + kSending, 0.3)));
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

TEST_F(PollingTest, APollThatADispatcherTalksOverDoesNotCount) {
  site_.mutable_channels(0)->set_open_working(true);
  AddPolling("retries: 0");
  Hear("14101");
  Wait(4);
  EXPECT_EQ(Talk().state(), v1::FloorUpdate::GRANTED);
  Wait(10);
  Release();
  Work(absl::Seconds(10));
  EXPECT_EQ(Sent().size(), 2);
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

TEST_F(PollingTest, RestartsNeitherStopNorResetTheRetries) {
  AddPolling();
  v1::SetPollingRequest request;
  Add(request, "{worker: 101, on: true}");
  EXPECT_TRUE(Send(request).ok());
  for (int i = 0; i < 4; ++i) {
    Wait(20);
    Restart();
  }
  EXPECT_THAT(AlarmTimes(), ElementsAre(DoubleNear(67.65, 0.01)));
}

class NightShiftTest : public PollingTest {
 protected:
  // From 21:00 local time on the evening before.
  void StartBefore(absl::CivilDay day) {
    site_.set_time_zone("Europe/Berlin");
    if (site_.polling().empty()) AddPolling("{on_at: '22:00', off_at: '07:50'}");
    start_ = absl::FromCivil(absl::CivilHour(day) - 3, *site::LoadTimeZone("Europe/Berlin"));
    StartAgain();
  }
  const std::map<absl::CivilDay, double> hours_ = {{absl::CivilDay(2026, 1, 10), 0},
                                                   {absl::CivilDay(2026, 3, 29), -1},
                                                   {absl::CivilDay(2026, 10, 25), 1}};
};

TEST_F(NightShiftTest, RunsFromTenAtNightToTenToEightAlsoWhenTheClocksChange) {
  for (const auto& [day, more] : hours_) {
    StartBefore(day);
    Work(absl::Hours(13));
    EXPECT_THAT(TimesOf(v1::Event::POLLING_SWITCHED), ElementsAre(3600, 3600 * (11 + more) - 600));
    EXPECT_THAT(AlarmTimes(), IsEmpty());
  }
}

TEST_F(NightShiftTest, AWorkerWhoStopsAnsweringRaisesAnAlarmInTheTimeThatTheSettingsImply) {
  for (const auto& [day, more] : hours_) {
    // Just before midnight, and before either change of the clocks.
    for (const int hours : {3, 5, 6}) {
      StartBefore(day);
      Work(absl::Hours(hours) - absl::Minutes(2));
      Wait(600);
      const double last_answer = TimesOf(v1::Event::POLL_ANSWERED).back();
      EXPECT_THAT(AlarmTimes(),
                  ElementsAre(DoubleNear(last_answer + 300 + 2 * 30 + 3 * kSending + 3, 0.01)));
    }
  }
}

TEST_F(NightShiftTest, TheEndOfTheShiftDoesNotCallOffTheRetries) {
  AddPolling("{on_at: '22:00', off_at: '22:01', retry_interval: 5m}");
  StartBefore(absl::CivilDay(2026, 1, 10));
  Advance(absl::Hours(2));
  EXPECT_EQ(AlarmTimes().size(), 1);
  EXPECT_EQ(worker().state(), v1::Worker::OFF);
}

TEST_F(NightShiftTest, AWorkerWhoSignsOffEarlyStaysOffThroughARestart) {
  StartBefore(absl::CivilDay(2026, 1, 10));
  Work(absl::Hours(2));
  Hear("15101");
  Restart();
  Advance(absl::Hours(22));
  EXPECT_THAT(ReasonsOf(v1::Event::POLLING_SWITCHED), ElementsAre("ON", "OFF"));
  Advance(absl::Hours(1));
  EXPECT_EQ(worker().state(), v1::Worker::WATCHED);
}

TEST_F(PollingTest, FiveHundredWorkersAreRefusedOrPolledWithoutCollisions) {
  v1::Polling& polling = AddPolling("on_at: '00:00'");
  for (int number = 102; number <= 600; ++number) polling.add_workers(absl::StrCat(number));
  EXPECT_THAT(runtime::ToStatus(site::Validate(site_)).message(), HasSubstr("they cannot fit"));

  Add(polling, "interval: 40m");
  Work(absl::Minutes(60));
  const std::vector<double> polls = TimesOf(v1::Event::CODE_SENT);
  const std::vector<double> answers = TimesOf(v1::Event::POLL_ANSWERED);
  ASSERT_EQ(polls.size(), 1000);
  ASSERT_EQ(answers.size(), 1000);
  for (size_t i = 1; i < polls.size(); ++i) ASSERT_GT(polls[i] - kSending, answers[i - 1]);
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

}  // namespace
}  // namespace pentone::manager

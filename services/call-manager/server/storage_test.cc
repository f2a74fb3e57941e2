#include <gmock/gmock.h>
#include <sqlite3.h>

#include <filesystem>

#include "runtime/names.h"
#include "runtime/status.h"
#include "server/recorder.h"

namespace pentone::manager {
namespace {

class StorageTest : public testing::Test {
 protected:
  StorageTest() { std::filesystem::create_directory(folder_); }
  ~StorageTest() override { std::filesystem::remove_all(folder_); }

  absl::StatusOr<Outbox> Open(const std::string& zone = "north") {
    return Outbox::Open(path_, zone);
  }

  // A second connection, which can make the outbox's writes fail.
  std::shared_ptr<sqlite3> Intrude(const char* sql) {
    sqlite3* db = nullptr;
    sqlite3_open(path_.c_str(), &db);
    EXPECT_EQ(sqlite3_exec(db, sql, nullptr, nullptr, nullptr), SQLITE_OK);
    return {db, sqlite3_close};
  }

  const std::string folder_ = testing::TempDir() + runtime::RandomId();
  const std::string path_ = folder_ + "/outbox.sqlite";
};

TEST_F(StorageTest, WhatWasCommittedIsThereAfterARestart) {
  v1::ZoneCalls calls;
  calls.add_missed_calls()->set_count(2);
  std::vector<v1::Event> events(3);
  events[2].set_code("471233");
  {
    Outbox first = Open().value();
    first.Lead(6);
    ASSERT_TRUE(first.Commit(events, &calls, "older cursor").ok());
    ASSERT_TRUE(first.Commit({}, nullptr, "cursor").ok());
  }

  const Outbox outbox = Open().value();
  EXPECT_EQ(outbox.epoch(), 6);
  EXPECT_EQ(outbox.checkpoint().calls().missed_calls(0).count(), 2);
  EXPECT_EQ(outbox.checkpoint().tone_cursor(), "cursor");
  EXPECT_EQ(outbox.Read(2, 10).value().at(0).code(), "471233");
}

TEST_F(StorageTest, AStandbyKeepsTheNewestCheckpoint) {
  Outbox outbox = Open().value();
  for (const Version& version : {Version{2, 5}, {1, 9}, {2, 4}}) {
    v1::Checkpoint checkpoint;
    checkpoint.set_epoch(version.first);
    checkpoint.set_sequence(version.second);
    checkpoint.set_tone_cursor(absl::StrCat(version.second));
    ASSERT_TRUE(outbox.Copy({{}}, &checkpoint).ok());
  }

  EXPECT_EQ(Open()->checkpoint().tone_cursor(), "5");
  EXPECT_EQ(Open()->last(), 3);
}

TEST_F(StorageTest, AnAcknowledgementWaitsForTheStandbyAndALeaderInDoubtStoresNothing) {
  runtime::VirtualClock clock;
  Outbox outbox = Open().value();
  bool in_doubt = true;
  uint64_t copied = 0;
  int sent = 0;
  Recorder recorder(clock, outbox,
                    {.snapshot = [] { return v1::ZoneCalls(); },
                     .send = [&](const v1::RelayCommand&) { ++sent; },
                     .stored = [](const absl::Status&, const v1::ZoneCalls*) {},
                     .in_doubt = [&] { return in_doubt; },
                     .awaits_copy = [&](uint64_t sequence) { return sequence > copied; }});
  const auto resume = [&] {
    recorder.Resume();
    clock.Advance(absl::ZeroDuration());
    return std::pair(outbox.last(), sent);
  };
  recorder.Record({});
  recorder.CallsChanged();
  recorder.Send({}, Outputs::When::kIfStored);
  recorder.Send({}, Outputs::When::kAlways);

  EXPECT_THAT(resume(), testing::Pair(0, 0));
  in_doubt = false;
  EXPECT_THAT(resume(), testing::Pair(1, 0));
  copied = outbox.checkpoint().sequence();
  EXPECT_THAT(resume(), testing::Pair(1, 2));
}

TEST_F(StorageTest, AMessageFromAnotherZoneIsAcknowledgedOnlyOnceItIsStored) {
  runtime::VirtualClock clock;
  Outbox outbox = Open().value();
  std::vector<std::string> sent;
  Recorder recorder(clock, outbox,
                    {.snapshot = [] { return v1::ZoneCalls(); },
                     .stored = [](const absl::Status&, const v1::ZoneCalls*) {},
                     .transmit =
                         [&](const std::string& frame) {
                           sent.push_back(absl::StrCat(frame, " at ", outbox.last()));
                         }});
  const auto acknowledge = [&] {
    recorder.Transmit("acknowledgement", Outputs::When::kIfStored);
    recorder.Transmit("beacon", Outputs::When::kAlways);
    clock.Advance(absl::ZeroDuration());
  };

  auto lock = Intrude("BEGIN IMMEDIATE");
  recorder.Record({});
  recorder.CallsChanged();
  acknowledge();
  lock.reset();
  acknowledge();

  EXPECT_THAT(sent, testing::ElementsAre("beacon at 0", "acknowledgement at 1", "beacon at 1"));
}

TEST_F(StorageTest, OnlyEventsThatTheJournalHasAreDiscarded) {
  Outbox outbox = Open().value();
  ASSERT_TRUE(
      outbox.Commit(std::vector<v1::Event>(Outbox::kDeliveredKept + 100), nullptr, "").ok());
  EXPECT_EQ(outbox.discarded(), 0);

  outbox.MarkDelivered(40);
  ASSERT_TRUE(outbox.Commit({}, nullptr, "").ok());
  EXPECT_EQ(Open()->discarded(), 40);
}

TEST_F(StorageTest, AnotherZonesOrALaterReleasesFileIsRefused) {
  ASSERT_TRUE(Open().ok());
  EXPECT_THAT(runtime::MessageOf(Open("south").status()),
              testing::HasSubstr("belongs to zone north"));
  Intrude("PRAGMA user_version = 2");
  EXPECT_THAT(runtime::MessageOf(Open().status()), testing::HasSubstr("later release"));
}

TEST_F(StorageTest, NoAcknowledgementGoesOutUntilTheCallIsStoredButDesksSeeIt) {
  runtime::VirtualClock clock;
  Outbox outbox = Open().value();
  std::vector<std::string> log;
  Recorder recorder(
      clock, outbox,
      {.snapshot = [] { return v1::ZoneCalls(); },
       .send =
           [&](const v1::RelayCommand&) {
             log.push_back(absl::StrCat("sent with ", outbox.last(), " stored"));
           },
       .refuse = [&](const v1::RelayReport&) { log.emplace_back("refused"); },
       .stored = [&](const absl::Status&,
                     const v1::ZoneCalls* calls) { log.emplace_back(calls ? "shown" : ""); }});
  const auto acknowledge = [&] {
    recorder.Record({});
    recorder.CallsChanged();
    recorder.Send({}, Outputs::When::kIfStored);
    clock.Advance(absl::ZeroDuration());
  };

  auto lock = Intrude("BEGIN IMMEDIATE");
  acknowledge();
  lock.reset();
  acknowledge();

  EXPECT_THAT(log, testing::ElementsAre("shown", "refused", "shown", "sent with 2 stored"));
}

}  // namespace
}  // namespace pentone::manager

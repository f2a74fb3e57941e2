#include <deque>

#include "recording/ogg_opus.h"
#include "relay_fixture.h"

namespace pentone::relay {
namespace {

// A shelf whose work is done when the test says so.
class SlowShelf final : public Shelf {
 public:
  void Load(const v1::VoiceMessage& message, bool, Done done) override {
    jobs_.emplace_back("load " + message.id(), done);
  }
  void Fetch(const std::string& id, Done done) override { jobs_.emplace_back("fetch " + id, done); }
  void KeepOnly(std::set<std::string> ids) override { kept = ids; }
  void ReadRecording(const std::string& id, Done done) override {
    jobs_.emplace_back("read " + id, done);
  }

  // Its three packets are named after `version`.
  void Give(const std::string& job, const std::string& version) {
    End(job, std::make_shared<const Speech>(
                 Speech{version, std::vector<std::string>(3, "\x98 of " + version)}));
  }
  void End(const std::string& job, const absl::StatusOr<SharedSpeech>& result) {
    ASSERT_FALSE(jobs_.empty()) << job;
    const auto [name, done] = jobs_.front();
    ASSERT_EQ(name, job);
    jobs_.pop_front();
    done(result);
  }

  std::set<std::string> kept;

 private:
  std::deque<std::pair<std::string, Done>> jobs_;
};

class LibraryTest : public RelayTest {
 protected:
  LibraryTest() {
    Edit([](v1::Site& site) {
      site.clear_messages();
      site.clear_trunks();
      site.clear_alarm_plans();
      site.clear_polling();
    });
    relay_.library().SetShelf(&shelf_);
    Command(manager_, 1);
  }

  void List(const std::string& id, const std::string& text) {
    Edit([&](v1::Site& site) {
      v1::VoiceMessage& message = *site.add_messages();
      message.set_id(id);
      message.set_text(text);
    });
  }

  void Record(const std::string& id, const std::string& etag) {
    v1::WatchSiteResponse update = config_.Snapshot();
    update.clear_message_audio();
    update.add_message_audio()->set_id(id);
    update.mutable_message_audio(0)->set_etag(etag);
    config_.Update(update);
    relay_.Configure();
  }

  void Play(const std::string& id, bool recording = false) {
    v1::RelayCommand command = Code();
    recording ? command.mutable_play()->set_recording(id) : command.mutable_play()->set_message(id);
    Command(manager_, 1, command);
  }

  void Wait(int seconds) {
    for (int i = 0; i < seconds; ++i) {
      Command(manager_, 1);
      gateway_->end.OnMessage({});
      clock_.Advance(absl::Seconds(1));
    }
  }

  // The faults and the ends of playouts since the last look.
  std::vector<std::string> Reports() {
    std::vector<std::string> lines;
    const v1::ControlRelayResponse response = manager_.Read();
    for (const v1::RelayReport& report : response.reports()) {
      if (report.has_fault()) lines.push_back(report.fault().what() + "=" + report.fault().cause());
      if (report.has_playout_ended()) lines.push_back("ended=" + report.playout_ended().failure());
    }
    return lines;
  }

  SlowShelf shelf_;
  Wire<ControlStream> manager_{relay_};
};

TEST_F(LibraryTest, APlayoutWaitsForItsMessageWhichJumpsTheQueue) {
  for (const char* id : {"a", "b", "c"}) List(id, "Hello");
  Play("c");
  Wait(2);
  EXPECT_THAT(Runs(gateway_->Read()), IsEmpty());
  EXPECT_FALSE(relay_.Find("1")->transmission().worth_recording);

  shelf_.Give("load a", "a");
  shelf_.Give("load c", "c");
  Wait(1);

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 of c on 1", "end on 1"));
  EXPECT_THAT(Reports(), ElementsAre("ended="));
}

TEST_F(LibraryTest, APlayoutGivesUpAndFreesTheChannel) {
  List("a", "Hello");
  Play("a");
  Wait(5);

  EXPECT_THAT(Reports(), ElementsAre("ended=message a: it is not ready"));
  EXPECT_FALSE(relay_.Find("1")->in_use());
}

TEST_F(LibraryTest, AMessageWithNothingToPlayIsAFaultUntilItIsRecorded) {
  List("a", "");
  Play("a");
  Wait(1);
  EXPECT_THAT(Reports(), ElementsAre(HasSubstr("message a=it has no text and no recording"),
                                     HasSubstr("ended=message a: it has no text")));

  Record("a", "first");
  shelf_.End("load a", absl::NotFoundError("nothing"));
  shelf_.Give("fetch a", "first");

  EXPECT_THAT(Reports(), ElementsAre("message a="));
}

TEST_F(LibraryTest, SpeakingIsTriedAgainAndARemovedMessageLeavesNoFault) {
  List("a", "Hello");
  shelf_.End("load a", absl::FailedPreconditionError("no espeak-ng"));
  Wait(31);
  shelf_.End("load a", absl::InvalidArgumentError("no such voice"));
  Edit([](v1::Site& site) { site.clear_messages(); });

  EXPECT_THAT(Reports(),
              ElementsAre("message a=no espeak-ng", "message a=no such voice", "message a="));
  EXPECT_THAT(shelf_.kept, IsEmpty());
}

TEST_F(LibraryTest, AnEarlierRecordingStandsInWhileTheCentreIsDown) {
  Record("a", "second");
  List("a", "");
  shelf_.Give("load a", "first");
  shelf_.End("fetch a", absl::UnavailableError("down"));
  Wait(3);
  Play("a");
  Wait(1);
  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 of first on 1", "end on 1"));

  shelf_.Give("fetch a", "second");
  Play("a");
  Wait(1);

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 of second on 1", "end on 1"));
  EXPECT_THAT(Reports(), ElementsAre(HasSubstr("so an earlier one or its text plays: down"),
                                     "ended=", "message a=", "ended="));
}

TEST_F(LibraryTest, WhatWasPreparedForAnEarlierVersionIsDropped) {
  List("a", "Hello");
  Edit([](v1::Site& site) { site.mutable_messages(0)->set_text("Goodbye"); });
  Play("a");
  shelf_.Give("load a", "hello");
  Wait(1);
  shelf_.Give("load a", "goodbye");
  Wait(1);

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 of goodbye on 1", "end on 1"));
}

TEST_F(LibraryTest, ARecordingPlaysOrSaysWhyNot) {
  Play("memo", true);
  shelf_.Give("read memo", "memo");
  Wait(1);
  Play("gone", true);
  shelf_.End("read gone", absl::NotFoundError("no such recording"));
  Wait(1);

  EXPECT_THAT(Runs(gateway_->Read()), ElementsAre("3 of memo on 1", "end on 1"));
  EXPECT_THAT(Reports(), ElementsAre("ended=", "ended=no such recording"));
}

TEST(OggOpusTest, PacketsAreReadBackUpToALimit) {
  OggOpusWriter writer(7, {"TITLE=memo"});
  for (const char* packet : {"one", "two", "three"}) writer.Add(packet);
  const std::string file = writer.Finish();

  EXPECT_THAT(ReadOggOpus(file, 10), ElementsAre("one", "two", "three"));
  EXPECT_THAT(ReadOggOpus(file, 2), ElementsAre("one", "two"));
  EXPECT_THAT(ReadOggOpus("no Ogg", 2), IsEmpty());
}

}  // namespace
}  // namespace pentone::relay

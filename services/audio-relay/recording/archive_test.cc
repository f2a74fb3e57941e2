#include "recording/archive.h"

#include <gmock/gmock.h>

#include <fstream>

#include "recording/ogg_opus.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::relay {
namespace {

class ArchiveTest : public testing::Test {
 protected:
  ArchiveTest() {
    limits_.mutable_max_age()->set_seconds(int64_t{24} * 3600);
    limits_.set_max_megabytes(1);
  }
  ~ArchiveTest() override { std::filesystem::remove_all(folder_); }

  static absl::Time At(int hour) {
    return absl::FromUnixSeconds(1'800'000'000) + absl::Hours(hour);
  }

  // About 100 kB for each 1,000 frames.
  v1::Recording Record(int hour, int frames, bool finish = true) {
    v1::Recording recording;
    recording.set_channel("1");
    recording.set_direction(v1::AudioFrame::RECEIVED);
    *recording.mutable_start_time() = runtime::ToProto(At(hour));
    recording.set_id(RecordingId("north", recording, ++made_));
    OggOpusWriter ogg(1, {});
    for (int i = 1; i <= frames; ++i) {
      ogg.Add(std::string(98, '\x98'));
      if (i % 50 == 0) {
        EXPECT_EQ(archive_.Append(recording.id(), ogg.TakePages()), absl::OkStatus());
      }
    }
    if (!finish) return recording;
    EXPECT_EQ(archive_.Append(recording.id(), ogg.Finish()), absl::OkStatus());
    EXPECT_EQ(archive_.Finish(recording, true), absl::OkStatus());
    return recording;
  }

  bool Has(const v1::Recording& recording) const { return archive_.Read(recording.id()).ok(); }

  const std::string folder_ = testing::TempDir() + "pentone-" + runtime::RandomId();
  Archive archive_{folder_};
  v1::RecordingSettings limits_;
  int made_ = 0;
};

TEST_F(ArchiveTest, RecordingsGoWhenTheyAreTooOld) {
  const v1::Recording old = Record(0, 10);
  const v1::Recording recent = Record(2, 10);

  archive_.Prune(limits_, At(24));
  EXPECT_TRUE(Has(old));
  archive_.Prune(limits_, At(25));
  EXPECT_FALSE(Has(old));
  EXPECT_TRUE(Has(recent));
}

TEST_F(ArchiveTest, TheOldestGoUntilTheRestFitsAlsoAfterARestart) {
  const std::vector<v1::Recording> all = {Record(0, 3000), Record(1, 3000), Record(1, 3000),
                                          Record(2, 3000), Record(3, 3000)};
  Archive restarted(folder_);
  restarted.Open();
  restarted.Prune(limits_, At(4));

  EXPECT_FALSE(Has(all[0]));
  EXPECT_EQ(std::ranges::count_if(all, [&](const auto& each) { return Has(each); }), 3);
  EXPECT_TRUE(Has(all[3]) && Has(all[4]));
}

TEST_F(ArchiveTest, WhatAnAdminHasDeletedIsNotDeletedAgainElsewhere) {
  Record(0, 9000);
  std::filesystem::remove_all(folder_);
  const v1::Recording kept = Record(1, 9000);
  archive_.Prune(limits_, At(2));

  EXPECT_TRUE(Has(kept));
}

TEST_F(ArchiveTest, OtherFilesAndUnfinishedRecordingsAreLeftAlone) {
  v1::Recording running = Record(0, 60, false);
  std::ofstream(folder_ + "/notes.opus") << "mine";
  Record(0, 10);
  archive_.Prune(limits_, At(100));

  EXPECT_TRUE(std::filesystem::exists(folder_ + "/notes.opus"));
  EXPECT_EQ(archive_.Finish(running, false), absl::OkStatus());
}

TEST_F(ArchiveTest, ARecordingThatACrashCutShortIsMendedAndReported) {
  const v1::Recording cut = Record(0, 120, false);
  ASSERT_TRUE(archive_.Append(cut.id(), "OggS, and half a page").ok());
  const v1::Recording empty = Record(0, 0, false);
  ASSERT_TRUE(archive_.Append(empty.id(), "").ok());

  const std::vector<v1::Recording> mended = Archive(folder_).Open();
  ASSERT_EQ(mended.size(), 1);
  EXPECT_EQ(mended[0].id(), cut.id());
  EXPECT_EQ(mended[0].start_time().seconds(), cut.start_time().seconds());
  EXPECT_EQ(runtime::FromProto(mended[0].duration()), absl::Milliseconds(99 * 20));
  EXPECT_TRUE(archive_.Read(cut.id())->ogg().ends_with('\x98'));
}

TEST_F(ArchiveTest, AnIdIsNeverAPath) {
  for (const char* id : {"", "../site.pb", "a.2027-01-15T08-00-00.000Z./../../site.rx1", "...."})
    EXPECT_THAT(std::string(archive_.Read(id).status().message()),
                testing::HasSubstr("is not the id"));
}

}  // namespace
}  // namespace pentone::relay

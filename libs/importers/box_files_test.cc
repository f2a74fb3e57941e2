// Registers as a view of the settings, on random boxes.

#include "importers/box_files.h"

#include <gmock/gmock.h>

#include <random>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "registers/settings.h"
#include "runtime/status.h"
#include "site/diff.h"
#include "site/text.h"
#include "site/validate.h"
#include "site/yaml.h"

namespace pentone::importers {
namespace {

using registers::Image;

// Addresses, and the values to choose from. In a value, `d` is any digit and `b` is 0 or 1.
using Choices = std::vector<std::pair<const char*, const char*>>;

const Choices kFt635Choices = {
    {"010 059 360 616 700", "dddddddd"},
    {"015", "1dddddd0"},
    {"030", "EEEEFFFF|dddddFFF|ddFddFFF"},
    {"031", "FFFFFFFF|dddddFFF"},
    {"055", "dddd0000"},
    {"056", "00300000|20dd0000|1b300000"},
    {"081", "018db400|018d2500|018d3700"},
    {"082", "07707000|dd407000|10A07000"},
    {"097", "00000000|1d000000|4F2d0000|1d1d3d00"},
    {"108 109 124 125 140 141", "00000000|9b000000|3b000000"},
    {"310", "00000000|ddd00000"},
    {"320 321 322 329", "EEEEFFFF|dddFFFFF|ddFddFFF|FFFFFFFF|ddddddFF"},
    {"330 331 332 339",
     "00000000|51bb0000|62045d00|82678000|6342712d|5330900d|542dddF0|742510d0|54b00000|59000000"},
    {"357", "EFEF0000|FEAB1000"},
    {"358 359", "00000000|1E000000|3ddd0000"},
    {"361 362", "121FF00b|ddddd00b|dFFFFFFb|EEEEEEE0"},
    {"363", "0F0F0000|1F2B0000|3F5F0000|8FFF0000|FF9F0000|4F0F0000"},
    {"365", "dddddd00"},
    {"366", "dddbb000|04512000"},
    {"367", "dddbd000"},
    {"369", "Fdbb0000"},
    {"381 383 384 399", "FFFFFFFF|11dd3000|203d03d0|00400400"},
    {"606", "A4200128|d4200128"},
    {"617", "00000000|1dd00000|03000000"},
    {"619", "200510dd"},
};

const Choices kDhrChoices = {
    {"9 20 21.3", "|dd"},
    {"15 16 17 22 23 27 57 58 59 75.8 75.9 75.10", "|1d"},
    {"34 52 53 54 56 60 62 63 65 66 75.0", "b"},
    {"30 31 32 35 46 47 72.0 72.1 75.1 75.2 80.0 80.1 87.0 88.0 87.7", "|2dddd|2d*dd|3dd"},
    {"33 84.38", "|F|*|290"},
    {"40 41 75.5 75.6 75.7", "|4dddd"},
    {"42.0 42.1 42.9", "|293dd"},
    {"43", "|293AA|29AAA|29310"},
    {"49 83.0 84.0 83.38 84.39", "|1dddd|1dddd:1d|1dddd:10d!5dddd|:99|12*34!5dddd:d"},
    {"85.0 86.0 86.39", "|Gate d"},
    {"85.38 86.38", "||:d"},
    {"70.0 70.99 70.202 70.205", "|0d dd dd"},
    {"70.100 70.120 70.199", "|:1d Man down|:10d|Label d"},
    {"71.0 71.1", "|6dd"},
    {"75.3 75.4", "|0d:3d|1d00"},
    {"81.0 81.9", "|29b"},
    {"82.0 82.9", "|29A|F"},
    {"89.0 89.5", "|7dddd|7d"},
};

class BoxTest : public testing::TestWithParam<const char*> {
 protected:
  static bool IsDhr() { return GetParam() == std::string("dhr"); }
  static v1::Box::Model Model() { return IsDhr() ? v1::Box::DHR : v1::Box::FT635; }

  static absl::StatusOr<v1::Site> Imported(const std::string& text, const v1::Site& into = {}) {
    Report report;
    return Import(*FindFormat(GetParam()), text, {.file = "file"}, into, report);
  }

  static v1::Site Example() {
    return Imported(site::ReadTextFile(absl::StrCat("examples/", GetParam(), ".txt"), "").value())
        .value();
  }

  // What cannot be expressed fails the test.
  static Image Shown(const v1::Site& site) {
    Image image;
    for (const v1::Register& each : registers::Read(site, site.boxes(0))) {
      EXPECT_NE(each.state(), v1::Register::INEXPRESSIBLE)
          << each.address() << ": " << each.notes(0);
      image[each.address()] = each.value();
    }
    return image;
  }

  std::string Pick(const char* text, char separator) {
    const std::vector<std::string> all = absl::StrSplit(text, separator);
    return all[random_() % all.size()];
  }

  // Writes random registers, as far as each gives a valid site.
  void Scramble(v1::Site& site, int writes,
                const std::function<void(const Image&)>& written = nullptr) {
    const Choices& choices = IsDhr() ? kDhrChoices : kFt635Choices;
    for (int i = 0; i < writes; ++i) {
      const auto& [addresses, values] = choices[random_() % choices.size()];
      std::string value = Pick(values, '|');
      for (char& place : value) {
        if (place == 'd' || place == 'b')
          place = static_cast<char>('0' + random_() % (place == 'd' ? 10 : 2));
      }
      const std::string address = Pick(addresses, ' ');
      const Image change = {{address, registers::ParseValue(Model(), address, value).value()}};
      absl::StatusOr<v1::Site> next = registers::Write(site, GetParam(), change);
      ASSERT_FALSE(absl::IsFailedPrecondition(next.status())) << next.status();
      if (!next.ok()) continue;
      site = *std::move(next);
      if (written) written(change);
    }
  }

  std::mt19937 random_{1};
};

TEST_P(BoxTest, ARegisterReadsAsItWasWrittenAndNoOtherChanges) {
  v1::Site site = Example();
  Image expected = Shown(site);
  int writes = 0;
  Scramble(site, IsDhr() ? 80 : 150, [&](const Image& change) {
    ++writes;
    expected[change.begin()->first] = change.begin()->second;
    Image shown = Shown(site);
    for (const auto& [address, value] : expected)
      ASSERT_EQ(shown[address], value) << address << " after " << change.begin()->first;
  });
  EXPECT_GT(writes, 60);
}

TEST_P(BoxTest, TheSettingsAloneGiveRegistersThatWouldChangeNoSetting) {
  v1::Site site = Example();
  for (int round = 0; round < (IsDhr() ? 8 : 20); ++round) {
    v1::Site bare = site;
    bare.mutable_boxes(0)->clear_memory();
    Image shown;
    for (const v1::Register& each : registers::Read(bare, bare.boxes(0))) {
      // A D.H.R. has settings that several values give, and not all of them are guessed.
      ASSERT_TRUE((IsDhr() && round > 0) || each.state() != v1::Register::INEXPRESSIBLE)
          << each.address() << ": " << each.notes(0);
      if (each.state() != v1::Register::INEXPRESSIBLE) shown[each.address()] = each.value();
    }
    const absl::StatusOr<v1::Site> again = registers::Write(bare, GetParam(), shown);
    if (!absl::IsFailedPrecondition(again.status())) {
      ASSERT_EQ(again.status(), absl::OkStatus());
      for (const std::string& line : site::Diff(registers::Plain(bare), registers::Plain(*again)))
        EXPECT_THAT(line, testing::ContainsRegex("^. boxes"));
    }
    Scramble(site, 6);
  }
}

TEST_P(BoxTest, TheManualHasEveryRegisterWithItsSettings) {
  const std::string manual = absl::StrReplaceAll(
      site::ReadTextFile(absl::StrCat("docs/moving-from-", GetParam(), ".md"), "").value(),
      {{"`", ""}, {"\\", ""}});
  const v1::Site site = Example();
  for (const v1::Register& each : registers::Read(site, site.boxes(0))) {
    const std::string row =
        each.meaning() + " | " + (each.settings().empty() ? "No effect" : each.settings());
    EXPECT_TRUE(absl::StrContains(manual, row)) << each.address() << ": " << row;
  }
}

INSTANTIATE_TEST_SUITE_P(Models, BoxTest, testing::Values("ft635", "dhr"),
                         [](const auto& each) { return each.param; });

class Ft635ExportTest : public BoxTest {
 protected:
  static std::string Exported(const v1::Site& site) {
    Report report;
    return WriteFt635(site, {}, report).value();
  }
};

TEST_P(Ft635ExportTest, ExportThenImportGivesTheSameSite) {
  v1::Site site = Example();
  for (int round = 0; round < 20; ++round) {
    const std::string file = Exported(site);
    // Into the site itself, which has points and messages that earlier values needed.
    EXPECT_THAT(site::Diff(site, Imported(file, site).value()), testing::IsEmpty());
    const v1::Site fresh = Imported(file).value();
    EXPECT_EQ(Exported(fresh), file);
    EXPECT_EQ(site::WriteYaml(Imported(Exported(fresh)).value()), site::WriteYaml(fresh));
    Scramble(site, 5);
  }
}

INSTANTIATE_TEST_SUITE_P(Model, Ft635ExportTest, testing::Values("ft635"));

}  // namespace
}  // namespace pentone::importers

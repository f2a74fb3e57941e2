#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "importers/csv.h"
#include "importers/format.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/text.h"
#include "site/validate.h"
#include "site/yaml.h"

namespace pentone::importers {
namespace {

using testing::HasSubstr;

constexpr char kNamedChannels[] =
    "channels: [{id: n, name: North}, {id: pa, loudspeaker: {}}, {id: s, name: Юг}, "
    "{id: y, name: 'Yard, east'}]";
constexpr char kNumberedChannels[] = "channels: [{id: 1}, {id: 2}, {id: 3}]";

// The directory as `number|name|channel+channel` with spaces between, or the error.
std::string Directory(const std::string& csv, const std::string& yaml = "",
                      const std::string& channels = "") {
  Report report;
  const auto site = Import(*FindFormat("subscribers"), csv, {.file = "t.csv", .channels = channels},
                           site::ParseSite("zones: [{id: a}]\n" + yaml, "").value(), report);
  if (!site.ok()) return runtime::MessageOf(site.status());
  return absl::StrJoin(site->subscribers(), " ", [](std::string* out, const v1::Subscriber& each) {
    absl::StrAppend(out, each.number(), "|", each.name(), "|", absl::StrJoin(each.channels(), "+"));
  });
}

TEST(SubscribersTest, ReadsATableHoweverItIsLaidOut) {
  for (const char* csv :
       {"number,name,channels\n007,\"Bus, red\",5\n", "sep=;\nNUMMER;Name;KANÄLE\n7;Bus, red;5",
        "Список, 2024\n\n№\tНОМЕР\tИмя\tКаналы\n1\t7\tBus, red\t5\n\t\t\t\n",
        "Canaux;Nom;Numéro;Remarque\n north + YARD2 ;  Bus, red ;7.0;x\n",
        "Radios\n7;Bus,\u00A0red;\"n; y\"\n", "'007|Bus, red|5|||\n",
        "No.,Name,Channels\n=\"007\",\"Bus,\nred\",5\nNo.,Name,Channels\n"}) {
    EXPECT_EQ(Directory(csv, "channels: [{id: n, name: North}, {id: s}, {id: y, name: Yard2}]"),
              "007|Bus, red|n+y")
        << csv;
  }
}

TEST(SubscribersTest, AMaskCountsRadioChannelsOnly) {
  EXPECT_EQ(Directory("1,,1\n2,,2\n3,,7\n4,,0\n5,,ЮГ\n6,,\"Yard, east\"", kNamedChannels),
            "001||n 002||s 003||n+s+y 004|| 005||s 006||y");
}

TEST(SubscribersTest, ANumberThatCouldBeAMaskOrAChannelNeedsEvidenceOrTheFlag) {
  EXPECT_EQ(Directory("1,,1\n2,,3", kNumberedChannels),
            "t.csv:2: \"3\" could be channel 3, or the bit mask for \"1+2\": say which, with "
            "--channels names or --channels mask");
  EXPECT_EQ(Directory("2,,3", kNumberedChannels, "names"), "002||3");
  EXPECT_EQ(Directory("2,,3", kNumberedChannels, "mask"), "002||1+2");
  EXPECT_EQ(Directory("1,,5\n2,,3", kNumberedChannels), "001||1+3 002||1+2");
  EXPECT_EQ(Directory("1,,1 2\n2,,3", kNumberedChannels), "001||1+2 002||3");
  EXPECT_THAT(Directory("1,,1 2\n2,,3\n3,,5", kNumberedChannels), HasSubstr("say which"));
}

TEST(SubscribersTest, AnEmptySiteGetsTheChannelsAndTheAddressLength) {
  EXPECT_EQ(Directory("7,a,17\n1234,b,2"), "0007|a|1+5 1234|b|2");
  EXPECT_EQ(Directory("07,a,north+Юг\n12,b,юг"), "07|a|north+channel-2 12|b|channel-2");
}

TEST(SubscribersTest, ChangesOnlyTheRowsAndColumnsThatItHas) {
  EXPECT_EQ(Directory("number,name\n2,New\n3,Third",
                      "channels: [{id: n}]\n"
                      "subscribers: [{number: 001, name: A}, {number: 002, channels: n}]"),
            "001|A| 002|New|n 003|Third|");
}

TEST(SubscribersTest, BlanksInQuotesAreKept) {
  EXPECT_EQ(Directory("1,\" \"\n\" \",\" \"\n2, a "), "001| | 002|a|");
}

TEST(SubscribersTest, NamesTheLineAndTheCauseOfEachMistake) {
  const std::pair<std::string, std::string> cases[] = {
      {"", "t.csv:1: found no column of numbers"},
      {"nombre,número\n1,2", "t.csv:1: found no column of numbers"},
      {"12O,Bus\n121,Car", "t.csv:1: found no column of numbers"},
      {"number,Номер\n1,2", "t.csv:1: both \"number\" and \"Номер\""},
      {"number,name\n1,Bus, red", "t.csv:2: \"red\" is in column 3"},
      {"number,name,channels\n1,Bus, red,", "t.csv:2: no radio channel has the id or the name"},
      {"number,name\n1,\"Bus\n2,\"Car\"\n", "t.csv:2: a cell starts with a quote"},
      {"number,name\n1,a\n\n001,b", "t.csv:4: 001 is already the number on line 2"},
      {"number,name\n,a\n1.000,b", "t.csv:2: the number is missing"},
      {"number,name\n,a\n1.000,b", "t.csv:3: \"1.000\" is not a number"},
      {"1234,a", "t.csv:1: \"1234\" has 4 digits, but the site's calls.address_digits is 3"},
      {"1,a,8", "t.csv:1: the bit mask 8 needs 4 radio channels, and the site has 3"},
      {"1,a,32", "t.csv:1: 32 is above 31"},
      {"1,a,pa", "t.csv:1: no radio channel has the id or the name \"pa\""},
      {"1," + std::string(201, 'a'), "t.csv:1: name: has 201 characters"},
      {"number,mdc\n1,1.00E+10", "t.csv:2: \"1.00E+10\" is not an MDC unit"},
      {"number,mdc\n1,495\n2,0495", "t.csv:3: 0495 is already the MDC unit on line 2"}};
  for (const auto& [csv, error] : cases)
    EXPECT_THAT(Directory(csv, std::string("calls: {}\n") + kNamedChannels), HasSubstr(error));
}

// Made of what troubles spreadsheets and YAML.
std::string AwkwardName() {
  static const std::vector<std::string> kPieces = {
      "=",  "+", "-", "@", "＝", "'", "\"",     ",",      ";",      "|",      " ",   "#",
      ":",  "[", "}", "*", "\\", "~", "\u00A0", "\u2028", "\u0085", "\uFEFF", "no",  "1E5",
      "07", "Я", "é", "a", "?",  "🚒", "number", "name",   "null",   "&",      "---", "!"};
  return absl::StrJoin(*rc::gen::resize(6, rc::gen::container<std::vector<std::string>>(
                                               rc::gen::elementOf(kPieces))),
                       "");
}

v1::Site SiteWithAwkwardDirectory() {
  static const std::vector<std::string> kIds = {"1", "2", "3", "5", "01", "40", "-a", "A", "a"};
  v1::Site site;
  site.add_zones()->set_id("a");
  const int digits = *rc::gen::inRange(2, 8);
  site.mutable_calls()->set_address_digits(digits);
  for (const std::string& id : *rc::gen::container<std::vector<std::string>>(
           *rc::gen::inRange<size_t>(1, 8), rc::gen::resize(100, rc::gen::elementOf(kIds)))) {
    if (site::FindById(site.channels(), id) != nullptr) continue;
    v1::Channel& channel = *site.add_channels();
    channel.set_id(id);
    channel.set_name(*rc::gen::element<std::string>("", "1", "a", "1+2", "[3]", "North"));
  }
  for (int count = *rc::gen::inRange(0, 12), i = 0; i < count; ++i) {
    v1::Subscriber& subscriber = *site.add_subscribers();
    subscriber.set_number(absl::StrFormat("%0*d", digits, i * 7));
    subscriber.set_name(AwkwardName());
    if (*rc::gen::arbitrary<bool>()) subscriber.set_mdc_unit(absl::StrFormat("%04x", i * 113));
    for (const v1::Channel& channel : site.channels()) {
      if (*rc::gen::arbitrary<bool>()) subscriber.add_channels(channel.id());
    }
  }
  return site;
}

TEST(SubscribersTest, ExportThenImportGivesTheSameSite) {
  EXPECT_TRUE(rc::check([] {
    const v1::Site site = SiteWithAwkwardDirectory();
    const Format& format = *FindFormat("subscribers");
    Report report;
    const std::string csv = format.write(site, {}, report).value();
    RC_LOG() << csv;
    v1::Site bare = site;
    bare.clear_subscribers();

    const auto imported = Import(format, site::DecodeText(csv, "").value(), {}, bare, report);

    RC_ASSERT(imported.status().ToString() == "OK");
    RC_ASSERT(site::Same(site::ParseSite(site::WriteYaml(*imported), "").value(), site));
  }));
}

TEST(SubscribersTest, NoExportedCellIsAFormulaWithCommasOrWithSemicolons) {
  EXPECT_TRUE(rc::check([] {
    Report report;
    const std::string csv =
        FindFormat("subscribers")->write(SiteWithAwkwardDirectory(), {}, report).value();
    std::vector<std::string> cells = absl::StrSplit(csv, absl::ByAnyChar(";\n"));
    CsvReader reader(csv, ',');
    for (CsvRow row; reader.Next(row);)
      cells.insert(cells.end(), row.cells.begin(), row.cells.end());

    for (const std::string& cell : cells) {
      const std::string start = cell.substr(std::min(cell.find_first_not_of(" \""), cell.size()));
      RC_ASSERT(start.find_first_of("=+-@") != 0U && !start.starts_with("＝"));
    }
  }));
}

}  // namespace
}  // namespace pentone::importers

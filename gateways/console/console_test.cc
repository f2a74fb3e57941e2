#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "attempts.h"
#include "directory.h"
#include "runtime/status.h"
#include "sign_ins.h"
#include "site_text.h"

namespace pentone::console {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string& Hash() {
  static const std::string hash = HashPassword("a long password").value();
  return hash;
}

Users UsersOf(const std::string& rights) {
  return ParseUsers("ann " + rights + " " + Hash() + "\nbob listener normal * " + Hash(), "users")
      .value();
}

TEST(UsersTest, OnlyTheRightPasswordFits) {
  EXPECT_THAT(Hash(), HasSubstr("$argon2id$"));
  EXPECT_TRUE(PasswordFits(Hash(), "a long password"));
  EXPECT_FALSE(PasswordFits(Hash(), "a long passworD"));
  EXPECT_FALSE(PasswordFits("", ""));
  EXPECT_FALSE(HashPassword("пароль123").ok());
}

TEST(UsersTest, AFileReadsBackAsItWasWritten) {
  const User ann = ParseUsers(FormatUsers(UsersOf("dispatcher high main,yard")), "")->at("ann");

  EXPECT_EQ(ann.caller.AsHeader(), "ann dispatcher high");
  EXPECT_TRUE(ann.MaySitAt("yard"));
  EXPECT_FALSE(ann.MaySitAt("gate"));
}

TEST(UsersTest, AWrongLineIsNamed) {
  const std::string good = "ann admin high * " + Hash();
  for (const auto& [line, cause] : std::map<std::string, std::string>{
           {"bob admin high *", "expected a name"},
           {"bob service high * " + Hash(), "admin, dispatcher or listener"},
           {"bob admin high a,,b " + Hash(), "the desks are ids"},
           {"bob admin high * secret", "no Argon2 hash"},
           {good, "ann is listed twice"}}) {
    EXPECT_THAT(runtime::MessageOf(ParseUsers(absl::StrCat(good, "\r\n", line), "users").status()),
                testing::AllOf(HasSubstr("users:2: "), HasSubstr(cause)));
  }
}

TEST(AttemptsTest, FiveWrongPasswordsBarANameAtOneAddressForFiveMinutes) {
  runtime::VirtualClock clock;
  Attempts attempts(clock);
  for (int i = 0; i < 5; ++i) EXPECT_EQ(attempts.Begin("a", "ann"), absl::ZeroDuration());
  clock.Advance(absl::Minutes(1));

  EXPECT_EQ(attempts.Begin("a", "ann"), absl::Minutes(4));
  EXPECT_EQ(attempts.Begin("b", "ann"), absl::ZeroDuration());
  EXPECT_EQ(attempts.Begin("a", "bob"), absl::ZeroDuration());
  clock.Advance(absl::Minutes(4));
  EXPECT_EQ(attempts.Begin("a", "ann"), absl::ZeroDuration());
}

TEST(AttemptsTest, AnAddressHasTwentyAndItsOwnAccountWinsItNoMore) {
  runtime::VirtualClock clock;
  Attempts attempts(clock);
  for (int i = 0; i < 20; ++i) {
    EXPECT_EQ(attempts.Begin("a", "own"), absl::ZeroDuration());
    attempts.Forgive("a", "own");
    EXPECT_EQ(attempts.Begin("a", absl::StrCat(i)), absl::ZeroDuration());
  }

  EXPECT_EQ(attempts.Begin("a", "ann"), absl::Minutes(5));
}

class SignInsTest : public testing::Test {
 protected:
  SignInsTest() { sign_ins.SetUsers(UsersOf("dispatcher high *")); }
  std::string Begin(const char* name) { return sign_ins.Begin(*sign_ins.FindUser(name)); }

  runtime::VirtualClock clock;
  SignIns sign_ins{clock, {}, [] {}};
};

TEST_F(SignInsTest, OneInUseNeverEndsAndOneAtRestDoes) {
  const std::string used = Begin("ann");
  const std::string resting = Begin("ann");
  for (int hour = 0; hour < 48; ++hour) {
    clock.Advance(absl::Hours(1));
    ASSERT_NE(sign_ins.Use(used), nullptr);
  }

  EXPECT_EQ(sign_ins.Use(resting), nullptr);
}

TEST_F(SignInsTest, ChangingAUserEndsTheirSignInsForGoodAndNobodyElses) {
  const std::string ann = Begin("ann");
  const std::string bob = Begin("bob");
  sign_ins.SetUsers(UsersOf("listener high *"));
  sign_ins.SetUsers(UsersOf("dispatcher high *"));

  EXPECT_EQ(sign_ins.Use(ann), nullptr);
  EXPECT_NE(sign_ins.Use(bob), nullptr);
}

TEST_F(SignInsTest, WhatIsSavedRestoresThemAndHoldsNoSecret) {
  const std::string secret = Begin("ann");
  SignIns restarted(clock, sign_ins.saved(), [] {});
  restarted.SetUsers(UsersOf("dispatcher high *"));

  EXPECT_EQ(restarted.Use(secret)->caller.name, "ann");
  EXPECT_THAT(sign_ins.saved().SerializeAsString(), testing::Not(HasSubstr(secret)));
}

TEST_F(SignInsTest, TheOneThatHasRestedLongestMakesRoom) {
  const std::string oldest = Begin("ann");
  clock.Advance(absl::Seconds(1));
  for (int i = 0; i < SignIns::kPerUser; ++i) Begin("ann");

  EXPECT_EQ(sign_ins.Use(oldest), nullptr);
  EXPECT_EQ(sign_ins.saved().sign_ins_size(), SignIns::kPerUser);
}

Directory SomeSubscribers() {
  Directory::Subscribers all;
  for (const auto& [number, name] :
       {std::pair("212", "ДЕЖУРНЫЙ"), {"120", "Bus"}, {"012", "Bus 12"}, {"123", "Müller"}}) {
    v1::Subscriber& subscriber = *all.Add();
    subscriber.set_number(number);
    subscriber.set_name(name);
    subscriber.add_channels("1");
  }
  return Directory(all);
}

std::vector<std::string> Found(const std::string& query, const char* prefix = "", int offset = 0) {
  wire::FindSubscribersRequest request;
  request.set_query(query);
  request.add_prefixes(prefix);
  request.set_offset(offset);
  const wire::FindSubscribersResponse response = SomeSubscribers().Find(request);
  std::vector<std::string> numbers;
  for (const v1::Subscriber& found : response.subscribers()) numbers.push_back(found.number());
  return numbers;
}

TEST(DirectoryTest, FindsNumbersBeforeNamesInAnyLetterCase) {
  EXPECT_THAT(Found("12"), ElementsAre("120", "123", "012"));
  EXPECT_THAT(Found(" дежур "), ElementsAre("212"));
  EXPECT_THAT(Found("MÜ"), ElementsAre("123"));
  EXPECT_THAT(Found("", "1"), ElementsAre("120", "123"));
  EXPECT_THAT(Found("", "", 3), ElementsAre("212"));
  EXPECT_THAT(Found("", "", 9), ElementsAre());
}

TEST(SiteTextTest, ProblemsHaveTheirLineOrTheirSubscriber) {
  v1::Site site;
  wire::SiteCheck check;

  EXPECT_FALSE(CheckSiteText("zones: [{id: a}]\nchannels: [{id: 2}]\ncals: {}\n", SomeSubscribers(),
                             site, check));
  EXPECT_THAT(check.problems(0).message(), HasSubstr("subscriber 012: "));
  EXPECT_EQ(check.problems().rbegin()->line(), 3);
  EXPECT_THAT(check.problems().rbegin()->message(), HasSubstr("calls"));
}

}  // namespace
}  // namespace pentone::console

#include <gmock/gmock.h>

#include "pentone/v1/audio_relay.pb.h"
#include "pentone/v1/config_store.pb.h"
#include "runtime/door.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

using testing::HasSubstr;

// The SHA-256 of `abc`.
constexpr char kHash[] = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

Tokens FromFile(const std::string& text) {
  Tokens tokens;
  tokens.Set(Tokens::Source::kFile, ParseTokens(text, "tokens").value());
  return tokens;
}

TEST(TokensTest, ATokenGivesItsRoleAndCapsThePriority) {
  const Tokens tokens = FromFile(absl::StrCat("# Desks\r\nnight dispatcher high ", kHash, "\r\n"));
  EXPECT_TRUE(absl::IsUnauthenticated(tokens.Authenticate("").status()));
  EXPECT_TRUE(
      absl::IsUnauthenticated(tokens.Authenticate(absl::StrCat("Bearer ", kHash)).status()));

  const Caller caller = tokens.Authenticate("Bearer abc").value();
  EXPECT_EQ(caller.name, "night");
  EXPECT_EQ(*caller.Ask(v1::PRIORITY_UNSPECIFIED), v1::PRIORITY_NORMAL);
  EXPECT_TRUE(caller.Ask(v1::PRIORITY_HIGH).ok());
  EXPECT_TRUE(absl::IsPermissionDenied(caller.Ask(v1::PRIORITY_URGENT).status()));
  const auto* store = v1::GetSiteRequest::descriptor()->file()->FindServiceByName("ConfigStore");
  EXPECT_TRUE(caller.MayCall(*store->FindMethodByName("GetSite")).ok());
  EXPECT_TRUE(absl::IsPermissionDenied(caller.MayCall(*store->FindMethodByName("ApplySite"))));
}

Caller TokenOf(const std::string& rights, const std::string& more = " for-users") {
  return FromFile(absl::StrCat("console ", rights, " ", kHash, more))
      .Authenticate("Bearer abc")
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
  EXPECT_THAT(MessageOf(ParseTokens(absl::StrCat("\nnight boss high ", kHash), "tokens").status()),
              HasSubstr("tokens:2: \"boss\" is not one of admin, dispatcher"));
}

TEST(TokensTest, ARevocationInTheSiteBeatsALineInTheFile) {
  Tokens tokens = FromFile(absl::StrCat("night dispatcher high ", kHash));
  v1::Token revoked = tokens.All().at(0);
  revoked.mutable_revoke_time();
  tokens.Set(Tokens::Source::kSite, {revoked});

  EXPECT_EQ(tokens.Authenticate("Bearer abc").status().message(), "the token has been revoked");
}

TEST(TokensTest, ZonesHoldAllButAServicesCallsBetweenZones) {
  const auto* relay = v1::Leader::descriptor()->file()->FindServiceByName("AudioRelay");
  const auto may = [&](const Caller& caller, const char* method, const char* zone) {
    return caller.MayCall(*relay->FindMethodByName(method), zone).ok();
  };
  const Caller service = TokenOf("service high", " zones=north");
  const Caller user =
      TokenOf("dispatcher high", " zones=north for-users").ActFor("ann admin high").value();

  EXPECT_TRUE(may(service, "ControlRelay", "north"));
  EXPECT_FALSE(may(service, "ControlRelay", "south"));
  EXPECT_TRUE(may(service, "ExchangeAudio", "south"));
  EXPECT_TRUE(may(user, "ExchangeAudio", "north"));
  EXPECT_FALSE(may(user, "ExchangeAudio", "south"));
}

TEST(DoorTest, OneCallerCannotUseUpTheServer) {
  Door door(true, "");
  const Caller greedy{"greedy", v1::ROLE_LISTENER};
  for (int i = 0; i < 1000; ++i) ASSERT_TRUE(door.Enter(greedy, absl::ZeroDuration()).ok());
  EXPECT_EQ(door.Enter(greedy, absl::Seconds(9)).message(), "greedy has 1000 calls open already");
  door.Leave(greedy);
  EXPECT_EQ(door.Enter(greedy, absl::ZeroDuration()).message(),
            "greedy may make 500 calls a second");
  EXPECT_TRUE(door.Enter(greedy, absl::Milliseconds(2)).ok());

  int others = 0;
  while (door.Enter({absl::StrCat(others), v1::ROLE_DISPATCHER}, absl::ZeroDuration()).ok())
    ++others;
  EXPECT_EQ(others, 8000);
  EXPECT_TRUE(door.Enter({"radio", v1::ROLE_GATEWAY}, absl::ZeroDuration()).ok());
}

}  // namespace
}  // namespace pentone::runtime

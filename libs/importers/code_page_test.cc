#include "importers/code_page.h"

#include <gmock/gmock.h>
#include <iconv.h>

namespace pentone::importers {
namespace {

std::string SavedAs(const char* encoding, std::string text) {
  iconv_t converter = iconv_open(encoding, "UTF-8");
  std::string bytes(text.size(), '\0');
  char* in = text.data();
  char* out = bytes.data();
  size_t in_left = text.size();
  size_t out_left = bytes.size();
  EXPECT_EQ(iconv(converter, &in, &in_left, &out, &out_left), 0);
  iconv_close(converter);
  return bytes.substr(0, bytes.size() - out_left);
}

constexpr char kRussian[] = "номер;имя\n101;Иванов Пётр\n102;Дежурная машина №2\n103;Склад\n";

TEST(CodePageTest, TellsRussianFromGermanAndFrench) {
  EXPECT_EQ(GuessCodePage(SavedAs("windows-1251", kRussian)), "windows-1251");
  for (const char* text : {"Nummer;Name;Kanäle\n101;Jürgen Müller\n102;Straßendienst Süd\n",
                           "numéro;nom\n101;Équipe de sécurité\n102;François, dépôt\n"}) {
    EXPECT_EQ(GuessCodePage(SavedAs("windows-1252", text)), "windows-1252") << text;
  }
}

TEST(CodePageTest, OtherCodePagesAreNotTakenForThem) {
  const std::pair<const char*, const char*> cases[] = {
      {"koi8-r", "номер;имя\n101;Иванов Петр\n102;Дежурная машина\n103;Склад\n"},
      {"cp866", kRussian},
      {"maccyrillic", kRussian},
      {"windows-1253", "101;Γιώργος Παπαδόπουλος\n102;Αποθήκη και ασφάλεια\n"},
      {"windows-1250", "101;Jiří Dvořák\n102;Četa údržby\n"},
      {"windows-1250", "101;Łukasz Wałęsa\n"},
      {"cp850", "101;Jürgen Müller\n102;Straßendienst Süd\n"}};
  for (const auto& [encoding, text] : cases)
    EXPECT_EQ(GuessCodePage(SavedAs(encoding, text)), "") << encoding;
}

TEST(CodePageTest, NothingIsMadeOfALoneLetterOrOfDamagedUtf8) {
  EXPECT_EQ(GuessCodePage("101;\xC4\n"), "");
  EXPECT_EQ(GuessCodePage(kRussian + SavedAs("windows-1251", kRussian)), "");
  EXPECT_EQ(GuessCodePage("101;Müller\n102;M\xFCller\n"), "");
}

}  // namespace
}  // namespace pentone::importers

#include "importers/bum150_card.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "site/config.h"
#include "site/messages.h"

namespace pentone::importers {
namespace {

constexpr int kCardMessages = 8;
constexpr char kSirenFile[] = "RING_A.MP3";

std::string MessageFile(int number) {
  return number <= 4 ? absl::StrCat("MESSAGE", number, ".MP3")
                     : absl::StrCat("MSG0", number - 4, ".MP3");
}

std::string ShellWord(const std::string& path) {
  const bool plain = std::ranges::all_of(path, [](char c) {
    return absl::ascii_isalnum(c) || c == '/' || c == '.' || c == '-' || c == '_';
  });
  return plain ? path : "'" + absl::StrReplaceAll(path, {{"'", "'\\''"}}) + "'";
}

}  // namespace

Bum150Card::Bum150Card(const Options& options)
    : at_hand_(options.folder.has_value()), prefix_(options.prefix) {
  for (const std::string& path : options.folder.value_or(std::vector<std::string>()))
    paths_[absl::AsciiStrToUpper(path.substr(path.rfind('/') + 1))] = path;
}

bool Bum150Card::HasMessages() const {
  for (int number = 1; number <= kCardMessages; ++number) {
    if (paths_.contains(MessageFile(number))) return true;
  }
  return false;
}

bool Bum150Card::LacksSiren() const { return at_hand_ && !paths_.contains(kSirenFile); }

std::string Bum150Card::FirstOf(std::initializer_list<std::string> names) const {
  const auto found =
      std::ranges::find_if(names, [&](const std::string& name) { return paths_.contains(name); });
  return found == names.end() ? "" : *found;
}

void Bum150Card::AddMessages(const std::set<int>& numbers, v1::Site& site, Report& report) const {
  const std::string first = FirstOf({MessageFile(1), MessageFile(5)});
  for (int number = 1; number <= kCardMessages; ++number) {
    const std::string id = absl::StrCat(prefix_, number);
    const std::string own = MessageFile(number);
    if (!numbers.contains(number) && !paths_.contains(own)) continue;
    const std::string found = FirstOf({own, MessageFile((number + 3) % kCardMessages + 1), first});
    ListMessage(id, found.empty() ? own : found, site, report);
    if (found.empty()) {
      report.ToDo(absl::StrCat(own, " (message ", id, ")"),
                  at_hand_ ? "missing from the card: give the message a `text`, or upload a file"
                           : "missing: import the card's folder, or give the message a `text`");
    }
    Upload(id, own, found, report);
  }
  if (const std::string found = FirstOf({"DEFENSE.MP3"}); !found.empty()) {
    ListMessage(prefix_ + "defence", found, site, report);
    Upload(prefix_ + "defence", found, found, report);
  }
  for (int bell = 1; bell <= 4; ++bell) {
    const std::string own = absl::StrCat("SOUND", bell, ".MP3");
    Upload(site::BellMessage(bell), own, FirstOf({own, "SOUND1.MP3"}), report);
  }
  Upload(site::kTestMessage, "TEST.MP3", FirstOf({"TEST.MP3", first}), report);
  Upload(site::kSirenMessage, kSirenFile, FirstOf({kSirenFile}), report);
}

void Bum150Card::ListMessage(const std::string& id, const std::string& name, v1::Site& site,
                             Report& report) const {
  const v1::VoiceMessage* listed = site::FindById(site.messages(), id);
  if (listed == nullptr) {
    v1::VoiceMessage& message = *site.add_messages();
    message.set_id(id);
    message.set_name(name);
  } else if (listed->name() != name) {
    report.ToDo("message " + id,
                "the site has it already, and it will play as this amplifier's; if it is another, "
                "add --prefix");
  }
}

void Bum150Card::Upload(const std::string& id, const std::string& wanted, const std::string& found,
                        Report& report) const {
  if (found.empty()) return;
  report.ToDo(found == wanted ? found : absl::StrCat(found, " in place of ", wanted),
              absl::StrCat("pentone message upload ", id, " ", ShellWord(paths_.at(found))));
}

}  // namespace pentone::importers

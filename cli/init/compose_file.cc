#include "init/compose_file.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "runtime/log.h"

namespace pentone::cli {
namespace {

constexpr char kComposeHead[] =
    R"(# Written by `pentone init`, which writes it again. Put your own changes in compose.override.yaml.

x-pentone: &pentone
  image: ${PENTONE_IMAGE:-pentone}
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}
  healthcheck: &healthcheck
    test: [CMD, pentone-health]
    interval: 10s
    timeout: 8s
    start_period: 60s

services:)";

// Compose would put a variable's value in place of a single $.
std::string ComposeText(const std::string& text) {
  return runtime::JsonString(absl::StrReplaceAll(text, {{"$", "$$"}}));
}

template <class Texts>
std::string ListLine(const char* key, const Texts& texts) {
  if (texts.empty()) return "";
  const auto quote = [](std::string* out, const std::string& text) { *out += ComposeText(text); };
  return absl::StrCat("    ", key, ": [", absl::StrJoin(texts, ", ", quote), "]\n");
}

std::string ServiceText(const Service& service) {
  std::string text =
      absl::StrCat("\n  ", service.name, ":\n    <<: *pentone\n",
                   ListLine(service.on_request ? "entrypoint" : "command", service.command));
  if (service.on_request)
    text += "    profiles: [tools]\n    restart: \"no\"\n    healthcheck: {disable: true}\n";
  if (!service.health_check.empty()) {
    std::vector<std::string> test = service.health_check;
    test.insert(test.begin(), "CMD");
    absl::StrAppend(&text, "    healthcheck:\n      <<: *healthcheck\n  ", ListLine("test", test));
  }
  if (!service.stop_signal.empty())
    absl::StrAppend(&text, "    stop_signal: ", service.stop_signal,
                    "\n    stop_grace_period: 60s\n");
  if (!service.environment.empty()) text += "    environment:\n";
  for (const auto& [variable, value] : service.environment)
    absl::StrAppend(&text, "      ", variable, ": ", ComposeText(value), "\n");
  absl::StrAppend(&text, ListLine("secrets", service.AllSecrets()),
                  ListLine("ports", service.ports), ListLine("devices", service.devices));
  if (!service.devices.empty()) text += "    group_add: [audio, dialout]\n";
  if (!service.volume.empty())
    absl::StrAppend(&text, "    volumes: [\"", service.volume, ":", kStatePath, "\"]\n");
  return text;
}

}  // namespace

std::string ComposeFile(const std::vector<Service>& services) {
  std::string text = kComposeHead;
  std::set<std::string> volumes;
  std::set<std::string> secrets;
  for (const Service& service : services) {
    text += ServiceText(service);
    if (!service.volume.empty()) volumes.insert(service.volume);
    secrets.merge(service.AllSecrets());
  }
  text += "\nvolumes:\n";
  for (const std::string& name : volumes) absl::StrAppend(&text, "  ", name, ":\n");
  text += "\nsecrets:\n";
  for (const std::string& name : secrets)
    absl::StrAppend(&text, "  ", name, ": {file: secrets/", name, "}\n");
  return text;
}

}  // namespace pentone::cli

#include "init/services.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "runtime/address.h"

namespace pentone::cli {
namespace {

constexpr int kStorePorts[] = {7401, 7407};
constexpr const char* kStoreNames[] = {"config-store", "config-store-2"};
constexpr int kConsoleHealthPort = 7406;
constexpr int kMetricsOffset = 10'000;
// From a zone's first port.
enum ZonePort { kRelayPort = 2, kDecoderPort, kCallsPort, kRadioPort, kStandbyPort, kPhonePort };
constexpr char kDefaultGateway[] = "radio";
constexpr char kDefaultPhoneGateway[] = "phone";

std::string Secret(const std::string& name) { return kSecretsPath + name; }

// With `serves` it takes calls from other containers, and otherwise only its health check.
Service Program(const std::string& name, const std::string& program, int port, bool serves) {
  Service service{.name = name, .command = {program}, .volume = name};
  service.environment = {{"PENTONE_LISTEN", absl::StrCat(serves ? "0.0.0.0:" : "127.0.0.1:", port)},
                         {"PENTONE_METRICS", absl::StrCat("0.0.0.0:", port + kMetricsOffset)},
                         {"PENTONE_TLS_CA", Secret("ca.crt")},
                         {"PENTONE_TLS_CERT", Secret("host.crt")},
                         {"PENTONE_TLS_KEY", Secret("host.key")}};
  return service;
}

void Publish(Service& service, int port) { service.ports.push_back(absl::StrCat(port, ":", port)); }

// Without an address, Docker would also take IPv6 and pass it on through its proxy, and a gateway
// cannot tell who has sent that.
std::string PublishedUdp(const runtime::Address& listen, const std::string& ports) {
  return absl::StrCat(listen.family() == AF_INET ? "0.0.0.0:" : "", ports, ":", ports, "/udp");
}

// Gives each text of a message, with the name of its field.
void ForEachText(const google::protobuf::Message& message,
                 const std::function<void(const std::string&, const std::string&)>& use) {
  const auto* reflection = message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection->ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->is_repeated()) continue;
    if (field->type() == field->TYPE_STRING)
      use(field->name(), reflection->GetString(message, field));
    if (field->type() == field->TYPE_MESSAGE)
      ForEachText(reflection->GetMessage(message, field), use);
  }
}

// The gateway that serves a radio or a loudspeaker line. Empty if it is none of Pentone's.
std::string GatewayOf(const v1::Channel& channel) {
  return channel.loudspeaker().output_case() != v1::LoudspeakerSettings::OUTPUT_NOT_SET
             ? channel.loudspeaker().gateway()
             : channel.radio().gateway();
}

const google::protobuf::Message& EquipmentOf(const v1::Channel& channel) {
  if (channel.has_loudspeaker()) return channel.loudspeaker();
  return channel.radio();
}

// The UDP ports and the devices that the zone's radios, loudspeaker lines and points name.
void AddEquipment(Service& gateway, const v1::Site& site, const std::string& zone) {
  const auto add = [&](const std::string& field, const std::string& text) {
    // Compose reads a colon as the start of another part.
    if (text.starts_with("/dev/") && text.find(':') == std::string::npos)
      gateway.devices.insert(text);
    const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(text);
    if (field == "listen" && address.ok() && address->wildcard())
      gateway.ports.push_back(PublishedUdp(*address, absl::StrCat(address->port())));
  };
  for (const v1::Channel& channel : site.channels()) {
    if (channel.zone() != zone || GatewayOf(channel) != kDefaultGateway) continue;
    ForEachText(EquipmentOf(channel), add);
    if (channel.radio().has_alsa() || channel.loudspeaker().has_alsa())
      gateway.devices.insert("/dev/snd");
  }
  for (const v1::Point& point : site.points()) {
    if (point.zone() == zone && point.gateway() == kDefaultGateway) ForEachText(point, add);
  }
}

// The ports and the passwords of the zone's trunks.
void AddTrunks(Service& gateway, const v1::Site& site, const std::string& zone) {
  gateway.environment["PENTONE_SECRETS"] = std::string(absl::StripSuffix(kSecretsPath, "/"));
  std::set<std::string> ports;
  for (const v1::Trunk& trunk : site.trunks()) {
    if (trunk.zone() != zone || trunk.gateway() != kDefaultPhoneGateway) continue;
    gateway.secrets.insert(kTrunkSecretPrefix + trunk.id());
    const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(trunk.listen());
    if (!address.ok() || !address->wildcard()) continue;
    const std::string sip = absl::StrCat(address->port());
    const std::string rtp = absl::StrCat(trunk.first_rtp_port(), "-", trunk.last_rtp_port());
    ports.insert(
        {absl::StrCat(sip, ":", sip), PublishedUdp(*address, sip), PublishedUdp(*address, rtp)});
  }
  gateway.ports.assign(ports.begin(), ports.end());
}

// The gateway's second guard, which outlives the gateway's container.
Service GuardFor(Service& gateway, const std::string& name) {
  const std::string socket = absl::StrCat(kStatePath, "/guard.socket");
  gateway.environment["PENTONE_GUARD_SOCKET"] = socket;
  return {.name = name,
          .command = {"radio-guard", "--socket", socket},
          .volume = gateway.volume,
          .health_check = {"test", "-S", socket}};
}

void AddCentre(const Layout& layout, std::vector<Service>& services) {
  const bool networked = !layout.centre.empty();
  services.push_back({"postgres",
                      {"pentone-postgres"},
                      {{"PENTONE_DATABASE_PASSWORD_FILE", Secret("postgres.password")},
                       {"PENTONE_STATE", kStatePath},
                       {"PENTONE_TLS_CERT", Secret("host.crt")},
                       {"PENTONE_TLS_KEY", Secret("host.key")},
                       {"PGDATABASE", "pentone"},
                       {"PGHOST", kStatePath},
                       {"PGUSER", "pentone"}}});
  services.back().volume = "postgres";
  // On SIGTERM it would wait for the config-stores to leave.
  services.back().stop_signal = "SIGINT";
  for (size_t i = 0; i < std::size(kStorePorts); ++i) {
    Service& store =
        services.emplace_back(Program(kStoreNames[i], "config-store", kStorePorts[i], true));
    store.volume.clear();
    store.environment.insert(
        {{"PENTONE_DATABASE",
          "host=postgres user=pentone dbname=pentone sslmode=verify-full sslrootcert=" +
              Secret("ca.crt")},
         {"PENTONE_DATABASE_PASSWORD_FILE", Secret("postgres.password")},
         {"PENTONE_TOKENS", Secret("tokens")}});
    if (networked) Publish(store, kStorePorts[i]);
  }

  const std::string stores = StoreAddresses(layout, false);
  Service& console = services.emplace_back(Program("console", "", kConsoleHealthPort, false));
  console.command = {"sh", "-c",
                     "test -e \"$PENTONE_USERS\" || console-gateway user set admin --role admin "
                     "--priority emergency --password-file " +
                         Secret("admin.password") + " && exec console-gateway"};
  console.secrets = {"admin.password"};
  console.environment.insert(
      {{"PENTONE_CONFIG_STORE", stores},
       {"PENTONE_ORIGIN",
        absl::StrCat(
            networked ? absl::StrCat("https://", layout.centre, ":", kConsolePort, ",") : "",
            "https://localhost:", kConsolePort)},
       {"PENTONE_STATE", absl::StrCat(kStatePath, "/console")},
       {"PENTONE_TOKEN_FILE", Secret("console.token")},
       {"PENTONE_USERS", absl::StrCat(kStatePath, "/users")},
       {"PENTONE_WEB", absl::StrCat("0.0.0.0:", kConsolePort)},
       {"PENTONE_WEB_CERT", Secret("host.crt")},
       {"PENTONE_WEB_KEY", Secret("host.key")}});
  console.ports = {absl::StrCat(networked ? "" : "127.0.0.1:", kConsolePort, ":", kConsolePort)};

  Service command{.name = "pentone",
                  .command = {"pentone"},
                  .environment = {{"PENTONE_CONFIG_STORE", stores},
                                  {"PENTONE_TLS_CA", Secret("ca.crt")},
                                  {"PENTONE_TOKEN_FILE", Secret("admin.token")}}};
  Service first_site = command;
  first_site.name = "first-site";
  first_site.command = {"pentone-first-site", Secret("site.yaml")};
  first_site.secrets = {"site.yaml"};
  first_site.health_check = {"test", "-e", "/tmp/site-applied"};
  command.on_request = true;
  services.insert(services.end(), {first_site, command});
}

void AddZone(const std::string& host, const Layout& layout, const Layout::Zone& zone,
             const v1::Site& site, std::vector<Service>& services) {
  const std::vector<std::string> hosts = layout.HostsOf(zone);
  if (std::ranges::count(hosts, host) == 0) return;
  const std::string prefix = absl::AsciiStrToLower(zone.id) + "-";
  // Within a host, a service is reached by its name.
  const auto address = [&](const char* name, ZonePort port, const std::string& on,
                           bool from_outside) {
    return absl::StrCat(on.empty() || (on == host && !from_outside) ? prefix + name : on, ":",
                        zone.port + port);
  };
  const auto addresses = [&](const char* name, ZonePort port, bool from_outside) {
    return absl::StrJoin(hosts, ",", [&](std::string* out, const std::string& on) {
      *out += address(name, port, on, from_outside);
    });
  };
  const auto add = [&](const char* name, const char* program, ZonePort port,
                       bool published) -> Service& {
    const bool gateway = port == kRadioPort || port == kPhonePort;
    Service& service =
        services.emplace_back(Program(prefix + name, program, zone.port + port, !gateway));
    service.environment.insert(
        {{"PENTONE_CONFIG_STORE", StoreAddresses(layout, host != layout.centre)},
         {"PENTONE_STATE", kStatePath},
         {"PENTONE_TOKEN_FILE", Secret(zone.id + (gateway ? ".gateway.token" : ".service.token"))},
         {"PENTONE_ZONE", zone.id}});
    if (port != kRelayPort)
      service.environment["PENTONE_AUDIO_RELAY"] = addresses("relay", kRelayPort, false);
    if (gateway) service.environment["PENTONE_PORT_PROXY"] = "router";
    if (published) Publish(service, zone.port + port);
    return service;
  };
  const auto add_manager = [&](const char* name, ZonePort port) {
    add(name, "call-manager", port, !host.empty())
        .environment.insert(
            {{"PENTONE_ADVERTISE", address(name, port, host, true)},
             {"PENTONE_ADVERTISE_AUDIO_RELAY", addresses("relay", kRelayPort, true)},
             {"PENTONE_LINK_KEYS", Secret("link.keys")},
             {"PENTONE_SELCALL_DECODER", addresses("decoder", kDecoderPort, false)}});
  };
  add("relay", "audio-relay", kRelayPort, !host.empty());
  add("decoder", "selcall-decoder", kDecoderPort, hosts.size() > 1);
  if (host == hosts.front()) add_manager("calls", kCallsPort);
  if (host == hosts.back()) add_manager("calls-2", kStandbyPort);
  if (host != hosts.front()) return;
  Service& radio = add("radio", "radio-gateway", kRadioPort, false);
  AddEquipment(radio, site, zone.id);
  services.push_back(GuardFor(radio, prefix + "guard"));
  AddTrunks(add("phone", "phone-gateway", kPhonePort, false), site, zone.id);
}

}  // namespace

std::set<std::string> Service::AllSecrets() const {
  std::set<std::string> all = secrets;
  for (const auto& [variable, value] : environment) {
    if (value.starts_with(kSecretsPath)) all.insert(value.substr(std::size(kSecretsPath) - 1));
  }
  return all;
}

std::vector<Service> ServicesOn(const std::string& host, const Layout& layout,
                                const v1::Site& site) {
  std::vector<Service> services;
  if (host == layout.centre) AddCentre(layout, services);
  for (const Layout::Zone& zone : layout.zones) AddZone(host, layout, zone, site, services);
  return services;
}

std::string StoreAddresses(const Layout& layout, bool from_outside) {
  std::vector<std::string> addresses;
  for (size_t i = 0; i < std::size(kStorePorts); ++i)
    addresses.push_back(
        absl::StrCat(from_outside ? layout.centre : kStoreNames[i], ":", kStorePorts[i]));
  return absl::StrJoin(addresses, ",");
}

std::vector<std::string> ContainerWarnings(const v1::Site& site) {
  std::vector<std::string> warnings;
  for (const v1::Channel& channel : site.channels()) {
    const std::string about = "channel " + channel.id() + ": ";
    if (!GatewayOf(channel).empty() && GatewayOf(channel) != kDefaultGateway) {
      warnings.push_back(about + "no container runs its gateway " + GatewayOf(channel) +
                         ", so install that from the package");
      continue;
    }
    ForEachText(EquipmentOf(channel), [&](const std::string& field, const std::string& text) {
      const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(text);
      if (address.ok() && (field == "listen" ? !address->wildcard() : address->loopback())) {
        warnings.push_back(absl::StrCat(
            about, "in a container, ", field, " ", text,
            field == "listen" ? " is out of reach: use 0.0.0.0" : " is the container itself"));
      } else if (text.starts_with("/dev/") && text.find(':') != std::string::npos) {
        warnings.push_back(
            absl::StrCat(about, "Compose cannot pass on ", text, ", as it has a colon"));
      } else if (text.starts_with("/dev/")) {
        warnings.push_back(absl::StrCat(
            about, "without ", text, " its gateway's container does not start, and it does not ",
            "see the device when that is plugged in again: the package has neither limit"));
      }
    });
  }
  for (const v1::Trunk& trunk : site.trunks()) {
    const std::string about = "trunk " + trunk.id() + ": ";
    const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(trunk.listen());
    if (trunk.gateway() != kDefaultPhoneGateway) {
      warnings.push_back(about + "no container runs its gateway " + trunk.gateway() +
                         ", so install that from the package");
    } else if (!address.ok() || !address->wildcard() || trunk.public_address().empty()) {
      warnings.push_back(about + "in a container it is out of reach, unless it has a listen on " +
                         "0.0.0.0 and the host's address as its public_address");
    }
  }
  return warnings;
}

}  // namespace pentone::cli

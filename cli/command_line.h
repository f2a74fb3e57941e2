#pragma once

// What the groups of commands are declared with. CLI11 is slow to compile, so the commands
// themselves are in files that do not include this.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "connection.h"
#include "output.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::cli {

class Commands {
 protected:
  // A command that needs no running service.
  CLI::App& Local(CLI::App& parent, const char* name, const char* help,
                  const std::function<absl::Status()>& run) {
    return *parent.add_subcommand(name, help)->callback([this, run] {
      action_ = [run] { return Report(run()); };
    });
  }

  CLI::App& Remote(CLI::App& parent, const char* name, const char* help,
                   const std::function<absl::Status(Connection&)>& run) {
    CLI::App& command = *parent.add_subcommand(name, help);
    command.callback(
        [this, run] { action_ = [this, run] { return WithConnection(connection_, run); }; });
    const auto add = [&](const char* flag, std::string& value, const char* variable,
                         const char* about) {
      command.add_option(flag, value, about)
          ->envname(variable)
          ->capture_default_str()
          ->group("Connection");
    };
    add("--config-store", connection_.config_store, "PENTONE_CONFIG_STORE",
        "Its address, or several with commas");
    add("--call-manager", connection_.call_manager, "PENTONE_CALL_MANAGER",
        "Any zone's, to work without the config-store");
    add("--tls-ca", connection_.tls_ca, "PENTONE_TLS_CA",
        "Connects with TLS, trusting this PEM file");
    add("--token-file", connection_.token_file, "PENTONE_TOKEN_FILE", "Holds your token");
    command.add_flag("--json", connection_.json, "Prints JSON, one object a line");
    return command;
  }

  template <class Options>
  using Adder = std::function<CLI::App&(const char* name, const char* help,
                                        absl::Status (*run)(Connection&, const Options&))>;

  // A command with subcommands, which the result adds.
  template <class Options>
  Adder<Options> Group(const char* name, const char* help, const Options& options) {
    CLI::App* group = app_.add_subcommand(name, help)->require_subcommand(1);
    return [this, group, &options](const char* verb, const char* about, auto run) -> CLI::App& {
      return Remote(*group, verb, about,
                    [run, &options](Connection& connection) { return run(connection, options); });
    };
  }

  // An option whose text `read` takes in or refuses.
  static CLI::Option* Parsed(CLI::App& command, const std::string& flag, const char* help,
                             const std::function<absl::Status(const std::string&)>& read) {
    const auto take = [flag, read](const std::string& text) {
      const absl::Status status = read(text);
      if (!status.ok()) throw CLI::ValidationError(flag, runtime::MessageOf(status));
    };
    return command.add_option_function<std::string>(flag, take, help);
  }

  template <class Enum>
  static void AddChoice(CLI::App& command, const char* flag, const char* help, Enum& value) {
    Parsed(command, flag, help, [&value](const std::string& text) {
      const auto parsed = runtime::ParseEnum<Enum>(text);
      value = parsed.value_or(value);
      return parsed.status();
    });
  }

  static void AddPriority(CLI::App& command, v1::Priority& priority) {
    AddChoice(command, "--priority", "background, normal (default), high, urgent or emergency",
              priority);
  }

  static CLI::App& AddDesk(CLI::App& command, std::string& desk) {
    command.add_option("--desk", desk, "By default the site's first")->envname("PENTONE_DESK");
    return command;
  }

  static void AddEncoding(CLI::App& command, std::string& encoding) {
    command.add_option("--encoding", encoding,
                       "For a file that is not Unicode, such as windows-1251");
  }

  static void AddDuration(CLI::App& command, const char* help, absl::Duration& duration) {
    Parsed(command, "--duration", help, [&duration](const std::string& text) {
      const bool valid = absl::ParseDuration(text, &duration) && duration > absl::ZeroDuration();
      return valid ? absl::OkStatus()
                   : absl::InvalidArgumentError("expected a time with its unit, such as 30s");
    });
  }

  static inline const CLI::Range kPositive{1, std::numeric_limits<int>::max(), "POSITIVE"};

  CLI::App app_{"Pentone: dispatch for analogue two-way radio.", "pentone"};
  std::function<int()> action_;
  ConnectionOptions connection_;
};

}  // namespace pentone::cli

#pragma once

#include "command_line.h"
#include "init/init.h"
#include "status_command.h"
#include "token_commands.h"

namespace pentone::cli {

// Declares the commands that set a site up and keep it running.
class AdminCommands : public virtual Commands {
 protected:
  void AddInit() {
    CLI::App& init = Local(app_, "init", "Writes a deployment for Docker Compose, or updates one",
                           [this] { return Init(init_); });
    init.add_option("folder", init_.folder, "Where")->required();
    init.add_option("--site", init_.site,
                    "The site, as YAML; by default the folder's, or the demo's");
    AddEncoding(init, init_.encoding);
    init.add_option("--host", init_.host,
                    "The centre's name or address, for other hosts to reach it");
    init.add_option("--zone", init_.zones, "Adds or moves a zone. A second host has its standby.")
        ->type_name("ID[@HOST[,HOST]]")
        ->allow_extra_args(false);
  }

  void AddTokenCommands() {
    CLI::App& token = *app_.add_subcommand("token", "Manages the tokens")->require_subcommand(1);
    const auto add = [&](const char* name, const char* help, auto run) -> CLI::App& {
      return Remote(token, name, help, [this, run](Connection& connection) {
        token_.token.set_max_priority(priority_);
        token_.token.mutable_zones()->Add(zones_.begin(), zones_.end());
        return run(connection, token_);
      });
    };
    CLI::App& create = add("create", "Makes a token, and shows its secret this once", CreateToken);
    create.add_option("name", *token_.token.mutable_name(), "Who acted, in the journal")
        ->required();
    Parsed(create, "--role", "admin, dispatcher, listener, gateway or service",
           [this](const std::string& text) {
             const auto role = runtime::ParseEnum<v1::Role>(text);
             if (role.ok()) token_.token.set_role(*role);
             return role.status();
           })
        ->required();
    AddPriority(create, priority_);
    create.add_option("--zone", zones_, "Holds it to these zones")
        ->delimiter(',')
        ->allow_extra_args(false);
    create.add_flag_callback(
        "--for-users", [this] { token_.token.set_for_users(true); },
        "For a console: it may act for its users");
    create.add_option("-o,--output", token_.output, "Puts the secret in this new file");
    add("list", "Lists the tokens", ListTokens);
    add("revoke", "Revokes a token, and ends its open calls", RevokeToken)
        .add_option("name", *token_.token.mutable_name(), "Its name")
        ->required();
  }

  void AddHealth() {
    Remote(app_, "health", "Fails unless a program can do its job, or stands by",
           [this](Connection& connection) { return ShowHealth(connection, address_); })
        .add_option("address", address_, "Where it listens")
        ->required();
  }

 private:
  InitOptions init_;
  TokenOptions token_;
  v1::Priority priority_ = v1::PRIORITY_UNSPECIFIED;
  std::vector<std::string> zones_;
  std::string address_;
};

}  // namespace pentone::cli

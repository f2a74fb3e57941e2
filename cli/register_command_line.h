#pragma once

#include "command_line.h"
#include "register_commands.h"

namespace pentone::cli {

// Declares the commands for the registers of old boxes.
class RegisterCommands : public virtual Commands {
 protected:
  void AddRegisterCommands() {
    const auto add = Group("register", "Reads and writes an old box's registers", options_);
    CLI::App& list = add("list", "Shows the registers that have a value", ShowRegisters);
    list.add_flag("--all", options_.all, "Also the empty ones");
    CLI::App& get = add("get", "Shows one register", ShowRegister);
    get.add_option("address", options_.address, "Such as 330, or 75.0 with a rank")->required();
    CLI::App& set = add("set", "Writes registers, in one revision", WriteRegisters);
    set.add_option("pairs", options_.pairs, "ADDRESS VALUE, once or more")->required();
    set.add_option_function<std::string>(
        "--if-value", [this](const std::string& value) { options_.expected = value; },
        "Fails unless the first register still has this value");
    CLI::App& code = add("code", "Sets the code for programming by telephone, from standard input",
                         SetAccessCode);
    code.add_flag("--remove", options_.remove, "Removes it");
    for (CLI::App* command : {&list, &get, &set, &code})
      command->add_option("--box", options_.box, "Its id, if the site has several");
  }

 private:
  RegisterOptions options_;
};

}  // namespace pentone::cli

#pragma once

#include "command_line.h"
#include "import_command.h"

namespace pentone::cli {

// Declares `import` and `export`, with a subcommand for each format.
class ImportCommands : public virtual Commands {
 protected:
  void AddImportCommands() {
    CLI::App* imports =
        app_.add_subcommand("import", "Prints the site for another box's file, as YAML");
    CLI::App* exports = app_.add_subcommand("export", "Prints a site in another box's format");
    for (const FileFormat& format : FileFormats()) {
      CLI::App& import = Local(*imports->require_subcommand(1), format.name, format.about,
                               [this] { return ImportFile(import_); });
      import.add_option("file", import_.file, "- is standard input")->required();
      import.add_option("--site", import_.site, "Merges the file into this site, as YAML");
      AddFormatOptions(import);
      AddOwnOptions(import);
      if (!format.exported) continue;
      CLI::App& dump = Remote(*exports->require_subcommand(1), format.name, format.about,
                              [this](Connection& to) { return ExportFile(to, import_); });
      dump.remove_option(dump.get_option("--json"));
      dump.add_option("site", import_.site, "The site, as YAML; by default the running one");
      AddFormatOptions(dump);
      if (dump.get_name() == "ft635")
        dump.add_option("--box", import_.box, "Its id, in a site with several");
    }
  }

 private:
  void AddFormatOptions(CLI::App& command) {
    command.preparse_callback([this, &command](size_t) { import_.format = command.get_name(); });
    AddEncoding(command, import_.encoding);
    command.add_flag("--full-report", import_.full_report, "Cuts no list in the report short");
  }

  void AddOwnOptions(CLI::App& import) {
    if (import.get_name() == "subscribers") {
      import.add_option("--channels", import_.channels, "What a lone number in that column is")
          ->check(CLI::IsMember({"names", "mask"}));
    } else if (import.get_name() == "ft635" || import.get_name() == "dhr") {
      import.add_option("--box", import_.box, "Its id, in a site with several");
      import.add_option("--channel", import_.channel, "Its radio channel; by default the first");
    } else if (import.get_name() == "bum150") {
      import
          .add_option("--lines", import_.lines, "4 for a BUM-150/4; by default the file shows it")
          ->check(CLI::IsMember({1, 4}));
      import.add_option("--prefix", import_.prefix, "Starts its ids, in a site with several");
    }
  }

  ImportOptions import_;
};

}  // namespace pentone::cli

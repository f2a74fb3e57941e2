// The command line of `pentone`.

#include "admin_command_line.h"
#include "announcement_command_line.h"
#include "audio_commands.h"
#include "call_commands.h"
#include "config_commands.h"
#include "demo/demo.h"
#include "event_commands.h"
#include "import_command_line.h"
#include "link_command_line.h"
#include "phone_command_line.h"
#include "radio_command_line.h"
#include "register_command_line.h"
#include "simulate_command.h"
#include "status_command.h"
#include "tone_commands.h"

namespace pentone::cli {
namespace {

class CommandLine : AdminCommands,
                    AnnouncementCommands,
                    ImportCommands,
                    LinkCommands,
                    PhoneCommands,
                    RadioCommands,
                    RegisterCommands {
 public:
  CommandLine() {
    app_.set_version_flag("--version", PENTONE_VERSION);
    app_.require_subcommand(1);
    AddDemo();
    AddToneCommands(app_, action_);
    AddConfig();
    AddImportCommands();
    AddSimulate();
    AddWatching();
    AddCalls();
    AddAudio();
    AddChannelCommands();
    AddLinkCommands();
    AddMaintenanceCommands();
    AddPhoneCommands();
    AddSpeedDialCommands();
    AddAlarmCommands();
    AddAnnouncementCommands();
    AddMessageCommands();
    AddRegisterCommands();
    AddInit();
    AddTokenCommands();
    AddHealth();
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (argc == 1) std::cerr << app_.help();
      return app_.exit(error) == 0 ? 0 : 2;
    }
    return action_();
  }

 private:
  void AddDemo() {
    CLI::App& demo = Local(app_, "demo", "Runs a whole site with simulated radios",
                           [this] { return RunDemo(demo_); });
    CLI::Option* check =
        demo.add_flag("--check", demo_.check, "Plays a call through, verifies it and exits");
    Parsed(demo, "--usrp", "Puts a USRP peer on channel 1, and silences the simulated radios",
           [this](const std::string& text) { return CheckUsrpOption(demo_.usrp = text); })
        ->type_name("LISTEN,PEER")
        ->excludes(check);
    demo.add_option("--state", demo_.state, "Keeps the database and the logs in this folder")
        ->type_name("DIR");
  }

  void AddConfig() {
    CLI::App& config = *app_.add_subcommand("config", "Manages the site")->require_subcommand(1);
    const auto remote = [&](const char* name, const char* help, auto run) -> CLI::App& {
      return Remote(config, name, help,
                    [this, run](Connection& connection) { return run(connection, config_); });
    };
    CLI::App& check =
        Local(config, "check", "Validates a site file", [this] { return CheckConfig(config_); });
    CLI::App& diff = remote("diff", "Shows what applying a site file would change", DiffConfig);
    CLI::App& apply = remote("apply", "Makes a site file the next revision", ApplyConfig);
    CLI::App& dump = remote("export", "Prints the site as YAML", ExportConfig);
    for (CLI::App* command : {&check, &diff, &apply}) {
      command->add_option("file", config_.file, "The site, as YAML; - is standard input")
          ->required();
      AddEncoding(*command, config_.encoding);
    }
    for (CLI::App* command : {&diff, &apply}) {
      command->add_flag("--keep-subscribers", config_.keep_subscribers,
                        "Keeps the stored directory, and the speed dials unless the file has any");
    }
    for (CLI::App* command : {&diff, &dump}) {
      command->add_option("--revision", config_.revision, "By default the current one")
          ->check(kPositive);
    }
    apply.add_flag("--first", config_.first, "Does nothing if there is a site already");
    apply.add_option("-m,--comment", config_.comment, "For the history");
    apply
        .add_option("--if-revision", config_.if_revision,
                    "Fails unless this is still the current revision")
        ->check(kPositive);
    remote("history", "Lists the revisions, newest first", ShowHistory)
        .add_option("-n,--limit", config_.limit, "How many")
        ->capture_default_str()
        ->check(kPositive);
    remote("rollback", "Makes an earlier revision the next one", RollBackConfig)
        .add_option("revision", config_.revision, "Its number")
        ->required()
        ->check(kPositive);
  }

  void AddSimulate() {
    CLI::App& simulate = Local(app_, "simulate", "Runs the call logic on a script, in virtual time",
                               [this] { return Simulate(simulate_); });
    simulate.add_option("site", simulate_.site, "The site, as YAML")->required();
    simulate
        .add_option("script", simulate_.script,
                    "Lines such as `0s heard 471233`; - is standard input")
        ->required();
    AddEncoding(simulate, simulate_.encoding);
  }

  void AddWatching() {
    AddDesk(Remote(app_, "status", "Shows the zones, the channels, a desk and open alarms",
                   [this](Connection& connection) { return ShowStatus(connection, call_.desk); }),
            call_.desk);
    Remote(app_, "watch", "Prints events as they happen", Watch);
    CLI::App& journal =
        Remote(app_, "journal", "Prints stored events",
               [this](Connection& connection) { return ShowJournal(connection, journal_); });
    journal.add_option("--type", journal_.types, "Only these, such as call_received")
        ->delimiter(',');
    journal.add_option("--zone", journal_.zone, "Only this zone's");
    journal.add_option("--channel", journal_.channel, "Only this channel's");
    journal.add_option("--subscriber", journal_.subscriber, "Only this number's");
    journal.add_option("--desk", journal_.desk, "Only this desk's");
    journal.add_option("--call", journal_.call, "Only those of the call with this id");
    journal.add_option("--since", journal_.since, "A time ago, such as 2h, or a date and time");
    journal.add_option("--until", journal_.until, "Likewise");
    journal.add_option("-n,--limit", journal_.limit, "The newest this many; 0 is all")
        ->capture_default_str()
        ->check(CLI::Range(0, 1'000'000));
    journal.add_flag("-f,--follow", journal_.follow, "Goes on with new ones");
    journal.parse_complete_callback([this] {
      const absl::Status status = CheckJournalOptions(journal_);
      if (!status.ok()) throw CLI::ValidationError(runtime::MessageOf(status));
    });
  }

  void AddCalls() {
    const auto add = [&](const char* name, const char* help, auto run) -> CLI::App& {
      return AddDesk(Remote(app_, name, help,
                            [this, run](Connection& connection) { return run(connection, call_); }),
                     call_.desk);
    };
    CLI::App& call =
        add("call", "Calls a subscriber, and waits for the acknowledgement", PlaceCall);
    call.add_option("number", call_.who, "The subscriber's number")->required();
    call.add_option("--channel", call_.channels,
                    "Where to call a number that is not in the directory")
        ->delimiter(',')
        ->allow_extra_args(false);
    call.add_flag("--fixed", call_.fixed, "Sends the desk's fixed call with this name instead");
    AddPriority(call, call_.priority);
    add("answer", "Answers a ringing call, or accepts an emergency", AnswerCall)
        .add_option("number", call_.who,
                    "A subscriber or a call's id; by default the most pressing");
    add("hangup", "Ends a call", HangUp)
        .add_option("number", call_.who, "A subscriber or a call's id; by default the desk's own");
  }

  void AddAudio() {
    CLI::App& talk = Remote(app_, "talk", "Transmits speech",
                            [this](Connection& connection) { return Talk(connection, talk_); });
    talk.add_option("channel", talk_.channels, "The channel's id, or several with commas between")
        ->required();
    CLI::Option* file = talk.add_option("file", talk_.file,
                                        "An audio file; - is 16-bit 8 kHz PCM on standard input");
    CLI::Option* say =
        talk.add_option("--say", talk_.text, "Text to speak instead")->excludes(file);
    talk.parse_complete_callback([file, say] {
      if (file->empty() && say->empty()) throw CLI::RequiredError("a file or --say");
    });
    AddPriority(AddDesk(talk, talk_.desk), talk_.priority);

    CLI::App& listen =
        Remote(app_, "listen", "Records or plays a channel",
               [this](Connection& connection) { return Listen(connection, listen_); });
    listen.add_option("channel", listen_.channel, "The channel's id")->required();
    listen.add_option("-o,--output", listen_.output,
                      "An audio file; by default 16-bit 8 kHz PCM on standard output");
    AddDuration(listen, "Stops after this long, such as 30s", listen_.duration);
  }

  DemoOptions demo_;
  ConfigOptions config_;
  SimulateOptions simulate_;
  JournalOptions journal_;
  CallOptions call_;
  TalkOptions talk_;
  ListenOptions listen_{.output = "-"};
};

}  // namespace
}  // namespace pentone::cli

int main(int argc, char** argv) {
  try {
    return pentone::cli::CommandLine().Run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

#pragma once

#include "channel_commands.h"
#include "command_line.h"
#include "level_command.h"
#include "serial_command.h"

namespace pentone::cli {

// Declares the commands that work on channels and their equipment.
class RadioCommands : public virtual Commands {
 protected:
  void AddChannelCommands() {
    CLI::App& patch = AddDesk(Add("patch", "Lists, makes or ends patches", Patch), channel_.desk);
    patch.add_option("channels", channel_.channels, "The channels to join")->delimiter(',');
    patch.add_flag("--end", channel_.end, "Ends the patch that has these channels");
    AddPriority(patch, channel_.priority);

    CLI::App& receiver =
        AddDesk(Add("receiver", "Mutes or disables a receiver", SetReceiver), channel_.desk);
    receiver.add_option("channel", channel_.channel, "The channel's id")->required();
    Parsed(receiver, "state", "on, muted (its calls still ring) or disabled",
           [this](const std::string& text) {
             return ParseReceiverMode(channel_.state = text).status();
           })
        ->required();

    CLI::App& profile =
        AddDesk(Add("profile", "Lists or switches a desk's profiles", Profile), channel_.desk);
    CLI::Option* name = profile.add_option("name", channel_.id, "The profile to use");
    profile.add_flag("--none", channel_.end, "Uses no profile")->excludes(name);

    CLI::App& point = Add("point", "Lists or sets inputs and outputs", Point);
    point.add_option("id", channel_.id, "Only this point");
    point.add_option("state", channel_.state, "Sets it")
        ->transform(CLI::IsMember({"on", "off"}, CLI::ignore_case));

    CLI::App& recording = Add("recording", "Fetches a recorded transmission", FetchRecording);
    recording.add_option("id", channel_.id, "As the journal has it")->required();
    recording.add_option("-o,--output", channel_.output,
                         "By default the id and .opus; - is standard output");
  }

  void AddMaintenanceCommands() {
    CLI::App& test = Add("link-test", "Tests the links to the gateways", TestLinks);
    test.add_option("channels", channel_.channels, "By default all")->delimiter(',');
    test.add_option("--probes", channel_.probes, "How many")
        ->capture_default_str()
        ->check(CLI::Range(1, 200));

    CLI::App& tone =
        AddDesk(Add("tone", "Transmits the 1 kHz test tone", SendTestTone), channel_.desk);
    tone.add_option("channel", channel_.channel, "The channel's id")->required();
    AddDuration(tone, "How long, up to 60s; by default 5s", channel_.duration);

    CLI::App& level = Remote(app_, "level", "Meters a channel, or levels its receiver",
                             [this](Connection& connection) { return Level(connection, level_); });
    level.add_option("channel", level_.channel, "The channel's id")->required();
    level.add_flag("--adjust", level_.adjust,
                   "Waits for a 1 kHz tone, and sets the receive gain by it");
    AddDuration(level, "Stops after this long; with --adjust, 30s by default", level_.duration);

    CLI::App& serial =
        Remote(app_, "serial", "Offers a gateway's serial port as a pseudo-terminal",
               [this](Connection& connection) { return Serial(connection, serial_); });
    serial.add_option("channel", serial_.channel, "The channel's id")->required();
    serial.add_option("--link", serial_.link, "Also makes a symbolic link to it")
        ->type_name("PATH");
  }

 private:
  CLI::App& Add(const char* name, const char* help, decltype(Patch) run) {
    return Remote(app_, name, help,
                  [this, run](Connection& connection) { return run(connection, channel_); });
  }

  ChannelOptions channel_;
  LevelOptions level_;
  SerialOptions serial_;
};

}  // namespace pentone::cli

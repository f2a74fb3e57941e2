#pragma once

#include "announcement_commands.h"
#include "command_line.h"

namespace pentone::cli {

// Declares the commands for announcements and loudspeaker lines.
class AnnouncementCommands : public virtual Commands {
 protected:
  void AddAnnouncementCommands() {
    const auto add = Group("announce", "Starts, stops and shows announcements", options_);
    add("status", "Shows the announcements, what each line plays, and the faults",
        ShowAnnouncements);
    v1::StartAnnouncementRequest& start = options_.start;
    const auto add_start = [&](const char* name, const char* help,
                               v1::Announcement::Kind kind) -> CLI::App& {
      return *add(name, help, StartAnnouncement).preparse_callback([&start, kind](size_t) {
        start.set_kind(kind);
      });
    };
    CLI::App& scenario = add_start("scenario", "Starts a scenario", v1::Announcement::SCENARIO);
    scenario.add_option("id", *start.mutable_scenario(), "The scenario's id")->required();
    scenario
        .add_option_function<int>(
            "--rehearse", [&start](int speed) { start.set_rehearsal(speed); },
            "Rehearses it, this many times as fast")
        ->check(CLI::Range(2, 4));
    CLI::App& fire = add_start("fire", "Repeats a fire message", v1::Announcement::FIRE);
    CLI::App& defence =
        add_start("defence", "Repeats a civil-defence message", v1::Announcement::CIVIL_DEFENCE);
    for (CLI::App* command : {&fire, &defence})
      command->add_option("message", *start.mutable_message(), "The message's id")->required();
    CLI::App& bell = add_start("bell", "Plays a bell or a message once", v1::Announcement::BELL);
    bell.add_option("--message", *start.mutable_message(),
                    "bell-1 (default) to bell-4, or any other");
    CLI::App& test =
        add_start("test", "Plays the test message, after a warning", v1::Announcement::TEST);
    CLI::App& page = AddDesk(add("page", "Speaks live", PageTargets), options_.talk.desk);
    for (CLI::App* command : {&fire, &defence, &bell, &test, &page})
      command->add_option("targets", options_.targets, "Lines, areas and groups, with commas")
          ->required();
    CLI::App& speech = *page.add_option_group("Speech")->require_option(1);
    speech.add_option("--file", options_.talk.file, "An audio file; - is 16-bit 8 kHz PCM");
    speech.add_option("--say", options_.talk.text, "Text to speak");

    CLI::App& stop = add("stop", "Stops or cancels an announcement", StopAnnouncement);
    CLI::Option* id = stop.add_option("id", options_.id, "If there are several");
    stop.add_flag("--all", options_.all, "Every one")->excludes(id);
    add("silence", "Silences the faults", SilenceZoneFaults);

    Group("loudspeaker", "Looks after loudspeaker lines", options_)(
        "calibrate", "Takes a line's present state as intact", CalibrateLoudspeaker)
        .add_option("channel", options_.id, "The line's id")
        ->required();
  }

 private:
  AnnouncementOptions options_;
};

}  // namespace pentone::cli

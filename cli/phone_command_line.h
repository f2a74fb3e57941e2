#pragma once

#include "absl/strings/numbers.h"
#include "alarm_commands.h"
#include "command_line.h"
#include "message_commands.h"
#include "phone_commands.h"

namespace pentone::cli {

// Declares the commands for messages, telephones and alarms.
class PhoneCommands : public virtual Commands {
 protected:
  void AddMessageCommands() {
    const auto add = Group("message", "Manages the recordings of voice messages", message_);
    add("list", "Lists the messages, and what each plays", ListMessages);
    CLI::App& upload = add("upload", "Levels a recording, and stores it", UploadMessage);
    CLI::App& get = add("get", "Writes a message's recording to a file", GetMessage);
    CLI::App& remove = add("delete", "Deletes a recording, so that the text plays", DeleteMessage);
    for (CLI::App* command : {&upload, &get, &remove})
      command->add_option("id", message_.id, "The message's id")->required();
    CLI::Option* file =
        upload.add_option("file", message_.file, "MP3, WAV, FLAC or Ogg; - is standard input");
    upload.add_option("--recording", message_.recording, "A transmission, as the journal has it")
        ->excludes(file);
    upload.parse_complete_callback([this] {
      if (message_.file.empty() && message_.recording.empty())
        throw CLI::RequiredError("a file or --recording");
    });
    get.add_option("-o,--output", message_.file, "An audio file; - is 16-bit 16 kHz PCM")
        ->required();
  }

  void AddSpeedDialCommands() {
    const auto add = Group("speed-dial", "Manages the stored telephone numbers", phone_);
    add("list", "Lists them", ListSpeedDials);
    CLI::App& set = add("set", "Adds or changes one", SetSpeedDial);
    AddEntry(set, "entry")->required();
    set.add_option("number", phone_.number, "Punctuation is ignored; P pauses")->required();
    set.add_option_function<std::string>(
        "--name", [this](const std::string& name) { phone_.name = name; }, "What desks show");
    AddEntry(add("delete", "Removes one", DeleteSpeedDial), "entry")->required();
  }

  void AddPhoneCommands() {
    const auto add = Group("phone", "Works the telephone lines", phone_);
    add("status", "Shows the lines, their calls, and day or night", ShowPhones);
    CLI::App& answer = add("answer", "Takes a call to the desk", AnswerPhone);
    CLI::App& dial = add("dial", "Calls a number, and waits for the answer", DialPhone);
    CLI::Option* number = dial.add_option("number", phone_.number, "Spelled as in a speed dial");
    AddEntry(dial, "--speed-dial")->excludes(number);
    dial.add_option("--line", phone_.line, "By default a free one");
    dial.parse_complete_callback([this] {
      if (phone_.number.empty() && !phone_.entry)
        throw CLI::RequiredError("a number or --speed-dial");
    });
    CLI::App& connect = add("connect", "Puts a call through to a radio channel", ConnectPhone);
    connect.add_option("channel", phone_.channel, "The channel's id")->required();
    AddPriority(connect, phone_.priority);
    CLI::App& hangup = add("hangup", "Ends or refuses a call", HangUpPhone);
    for (CLI::App* command : {&answer, &connect, &hangup})
      command->add_option("call", phone_.call, "Its line, number or id, if it is not obvious");
    for (CLI::App* command : {&answer, &dial, &connect, &hangup}) AddDesk(*command, phone_.desk);
    CLI::App& night = add("night", "Switches a telephone patch to night or day", SetNight);
    night.add_option("state", phone_.night, "on is night, and off day")
        ->transform(CLI::IsMember({"on", "off"}, CLI::ignore_case))
        ->required();
    night.add_option("patch", phone_.phone_patch, "Its id, if the site has several");
  }

  void AddAlarmCommands() {
    const auto alarm = Group("alarm", "Lists, acknowledges and closes alarms", alarm_);
    alarm("list", "Lists those that are not closed", ListAlarms)
        .add_flag("--all", alarm_.with_closed, "Also each zone's last 50 that are");
    CLI::App& take = alarm("acknowledge", "Takes an alarm on, ending its calls", AcknowledgeAlarm);
    CLI::App& close = alarm("close", "Closes an acknowledged alarm", CloseAlarm);
    close.add_option("-m,--note", alarm_.note, "What was found and done")->required();
    for (CLI::App* command : {&take, &close})
      AddDesk(*command, alarm_.desk).add_option("id", alarm_.id, "If there are several");

    const auto worker = Group("worker", "Lists lone workers, and switches their polling", alarm_);
    worker("list", "Lists them, each with the last answer", ListWorkers);
    for (CLI::App* command : {&worker("on", "Starts polling a worker", StartPolling),
                              &worker("off", "Stops polling a worker", StopPolling)})
      command->add_option("number", alarm_.id, "The radio's number")->required();

    Group("rule", "Works with the site's rules", alarm_)("run", "Starts a rule", RunRule)
        .add_option("id", alarm_.id, "The rule's id")
        ->required();
  }

 private:
  // CLI11 would read `010` as octal.
  CLI::Option* AddEntry(CLI::App& command, const char* flag) {
    return Parsed(command, flag, "A speed dial, from 0 to 999", [this](const std::string& text) {
      int entry = -1;
      if (!absl::SimpleAtoi(text, &entry) || entry < 0 || entry > 999)
        return absl::InvalidArgumentError("expected a number from 0 to 999");
      phone_.entry = entry;
      return absl::OkStatus();
    });
  }

  MessageOptions message_;
  PhoneOptions phone_;
  AlarmOptions alarm_;
};

}  // namespace pentone::cli

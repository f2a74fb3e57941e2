#pragma once

#include "command_line.h"
#include "link_commands.h"

namespace pentone::cli {

// Declares the commands for links between zones.
class LinkCommands : public virtual Commands {
 protected:
  void AddLinkCommands() {
    const auto add = Group("link", "Opens links between zones, and sends messages", options_);
    CLI::App& list = add("list", "Shows the open links and the unread messages", ListLinks);
    CLI::Option* all = list.add_flag("--all", options_.all, "Also those that have lately ended");
    list.add_flag("--keys", options_.keys, "Shows each zone's keys instead")->excludes(all);

    CLI::App& open = add("open", "Links two channels for speech", OpenLink);
    open.add_option("from", options_.from, "A channel that the desk watches")->required();
    open.add_option("to", options_.channel, "A channel in another zone")->required();

    CLI::App& send = add("send", "Sends a message, and waits for its outcome", SendLinkMessage);
    send.add_option("text", options_.text, "Up to 1,000 characters")->required();
    CLI::App& to = *send.add_option_group("To")->require_option(1);
    to.add_option("--channel", options_.channel, "The desks that watch this channel");
    to.add_option("--zone", options_.zone, "The desks of this zone");
    to.add_flag("--broadcast", options_.all, "The desks of every other zone");
    send.add_option("--from", options_.from, "The zone that sends it; by default the desk's");
    for (CLI::App* command : {&open, &send}) {
      AddPriority(AddDesk(*command, options_.desk), options_.priority);
      AddChoice(*command, "--mode", "simplex, half-duplex or duplex (default)", options_.mode);
    }

    AddDesk(add("close", "Releases a link, or marks a message as read", CloseLink), options_.desk)
        .add_option("id", options_.id, "Its id or one of its channels, if there are several");
    Local(*app_.get_subcommand("link"), "key", "Prints a new key for --link-keys", PrintLinkKey);
  }

 private:
  LinkOptions options_;
};

}  // namespace pentone::cli

#pragma once

namespace pentone::console {

// `console-gateway user set|remove|list`, with `user` as argv[0]. Returns the exit status.
int RunUserCommand(int argc, char** argv);

}  // namespace pentone::console

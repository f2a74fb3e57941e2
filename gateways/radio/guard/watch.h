#pragma once

// What radio-guard does for one gateway.

namespace pentone::radio {

// Where the guard runs. In another container it cannot count on the gateway's sockets, whose
// network is taken down soon after the gateway has died.
enum class GuardPlace { kBesideGateway, kInAnotherContainer };

// Unkeys the transmitters whenever the gateway on this socket freezes, and when it has gone. Then
// it closes the socket and returns.
void WatchGateway(int socket, GuardPlace place);

}  // namespace pentone::radio

// A datagram from a USRP peer.

#include "frame.h"
#include "require.h"
#include "sound/usrp_packet.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using namespace pentone;
  const auto packet = radio::ParseUsrp({data, size});
  if (!packet) return 0;
  fuzz::Require(packet->samples.size() <= radio::kFrameSamples, "a packet has one frame at most");
  fuzz::Require(packet->voice || (!packet->keyed && packet->samples.empty()), "only voice keys");
  if (!packet->voice) return 0;
  const auto again =
      radio::ParseUsrp(radio::FormatUsrp(packet->sequence, packet->keyed, packet->samples));
  fuzz::Require(again && again->sequence == packet->sequence && again->keyed == packet->keyed &&
                    again->samples == packet->samples,
                "a packet reads back");
  return 0;
}

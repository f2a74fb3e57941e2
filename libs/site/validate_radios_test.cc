#include <gmock/gmock.h>

#include "runtime/status.h"
#include "site/validate.h"

namespace pentone::site {
namespace {

std::string RadioProblems(const std::string& yaml) {
  return runtime::MessageOf(ParseSite("zones: [{id: z}]\n" + yaml, "site.yaml").status());
}

std::string WithRadio(const std::string& radio) {
  return "channels: [{id: 1, radio: {" + radio + "}}]";
}

TEST(RadioValidationTest, EachMistakeNamesItsFieldAndItsCause) {
  const std::string card = "alsa: {capture: a, playback: a}, ";
  const std::pair<std::string, std::string> mistakes[] = {
      {WithRadio("alsa: {capture: a}"), "alsa.playback: is required to transmit; or set"},
      {WithRadio("alsa: {capture: a, playback: a, channel: 2}"),
       "channel: is 2, but `channels` is 1"},
      {WithRadio("pcm: {rate: 8000}"), "pcm: needs either `listen` and `peer`, or `receive_pipe`"},
      {WithRadio("pcm: {rate: 8000, receive_pipe: a}"), "transmit_pipe: is required to transmit"},
      {WithRadio("pcm: {rate: 8000, listen: 127.0.0.1:9, peer: 127.0.0.1}"),
       "peer: needs a port to"},
      {WithRadio(card + "keying: {serial: {device: a, line: cts}}"), "line: must be rts or dtr"},
      {WithRadio(card + "keying: {hamlib: {}, inverted: true}"), "inverted: is for serial"},
      {WithRadio(card + "keying: {gpio: {chip: a}}"), "gpio.line: is required"},
      {WithRadio(card + "keying: {}"), "keying: needs one of serial"},
      {WithRadio(card + "carrier: {in_band: {}}"), "in_band: a sound card always gives audio"},
      {WithRadio(card + "carrier: {ctcss: 132}"),
       "132 Hz is not a CTCSS tone; the nearest is 131.8"},
      {WithRadio(card + "transmit_ctcss: -1"), "transmit_ctcss: -1 Hz is not a CTCSS tone"},
      {WithRadio(card + "tunnel: {device: a, baud: 300}"), "baud: must be one of 1200, "},
      {WithRadio(card + "tunnel: {device: a}, keying: {serial: {device: a, line: rts}}"),
       "tunnel.device: a is already used by channels[0].radio.keying.serial.device"},
      {WithRadio(card + "keying: {gpio: {chip: a, line: 0}}") +
           "\npoints: [{id: p, gpio: {chip: a, line: 0}}]",
       "points[0].gpio.line: line 0 of a is already used by channels[0]"},
      {"points: [{id: p, modbus: {address: 127.0.0.1:502}}]",
       "needs one of coil and discrete_input"},
      {"points: [{id: p, output: true, modbus: {address: 127.0.0.1:502, discrete_input: 0}}]",
       "an output needs a coil"},
      {"points: [{id: p, modbus: {address: 127.0.0.1:502, coil: 0, unit: 250}}]", "unit: must be"},
  };
  for (const auto& [yaml, problem] : mistakes)
    EXPECT_THAT(RadioProblems(yaml), testing::HasSubstr(problem));
}

std::string WithLoudspeaker(const std::string& line) {
  return "channels:\n- {id: 1, loudspeaker: {" + line + "}}\n";
}

TEST(LoudspeakerValidationTest, EachMistakeNamesItsFieldAndItsCause) {
  const std::string udp = "pcm: {listen: 127.0.0.1:9, peer: 127.0.0.1:10, ";
  const std::string selects =
      WithLoudspeaker("simulated: {}, select_point: p") + "points: [{id: p, output: true";
  const std::string wire = ", gpio: {chip: a, line: 0}}]";
  const std::pair<std::string, std::string> mistakes[] = {
      {WithLoudspeaker("pcm: {rate: 16000}"),
       "pcm: needs either `listen` and `peer`, or `transmit_pipe`"},
      {WithLoudspeaker("pcm: {rate: 16000, receive_pipe: a}"), "transmit_pipe: is required"},
      {WithLoudspeaker("pcm: {rate: 16000, listen: 127.0.0.1:9, peer: 127.0.0.1}"), "pcm.peer: "},
      {WithLoudspeaker("alsa: {playback: a, channel: 2}"), "channel: is 2, but `channels` is 1"},
      {WithLoudspeaker("alsa: {playback: a}, probe: {}"), "capture: is required for the return"},
      {WithLoudspeaker("pcm: {rate: 48000, transmit_pipe: a}, probe: {}"),
       "receive_pipe: is required for the return"},
      {WithLoudspeaker(udp + "rate: 48000}, probe: {hz: 24000}"),
       "rate: must be more than twice the 24000 Hz"},
      {WithLoudspeaker(udp + "rate: 41000}, probe: {}"), "rate: must be 44100 or more"},
      {WithLoudspeaker(udp + "rate: 48000, format: u8}, probe: {}"),
       "format: 8 bits are too coarse"},
      {WithLoudspeaker(udp + "rate: 16000}") +
           "- {id: 2, radio: {usrp: {listen: 127.0.0.1:9, peer: 127.0.0.1:11}}}",
       "127.0.0.1:9 is already used by channels[0].loudspeaker.pcm.listen"},
      {WithLoudspeaker("alsa: {playback: a, channels: 2, channel: 2}") +
           "- {id: 2, radio: {alsa: {capture: a, playback: a, channels: 2}}}",
       "output 2 of a is already used by channels[0].loudspeaker.alsa.playback"},
      {selects + "}]", "select_point: point p needs a wire"},
      {selects + ", gateway: other" + wire, "point p is on gateway other, and the line on radio"},
      {selects + wire + "\nannouncements: {healthy_points: [p]}",
       "is also a fire, sign or healthy"},
  };
  for (const auto& [yaml, problem] : mistakes)
    EXPECT_THAT(RadioProblems(yaml), testing::HasSubstr(problem));
}

TEST(LoudspeakerValidationTest, TwoLinesMayShareACardButNotItsChannel) {
  const auto both = [](const std::string& second) {
    const std::string card = "probe: {}, alsa: {playback: a, capture: a, channels: 2, channel: ";
    return RadioProblems(WithLoudspeaker(card + "1}") + "- {id: 2, loudspeaker: {" + card + second +
                         "}}}");
  };

  EXPECT_EQ(both("2"), "");
  EXPECT_THAT(both("1"), testing::HasSubstr("input 1 of a is already used"));
}

TEST(RadioValidationTest, TwoRadiosMayShareASerialPortButNotALine) {
  const auto both = [](const std::string& second_line) {
    return RadioProblems(
        "channels:\n"
        "- {id: 1, radio: {file: {}, keying: {serial: {device: a, line: rts}},\n"
        "                  carrier: {serial: {device: a, line: cts}}}}\n"
        "- {id: 2, radio: {file: {}, keying: {serial: {device: a, line: " +
        second_line + "}}}}");
  };

  EXPECT_EQ(both("dtr"), "");
  EXPECT_THAT(both("rts"), testing::HasSubstr("RTS of a is already used"));
}

}  // namespace
}  // namespace pentone::site

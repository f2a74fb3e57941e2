#include "registers/ft635.h"

#include "absl/strings/str_format.h"
#include "runtime/proto_time.h"
#include "tones/tone_set.h"

namespace pentone::registers {
namespace {

using absl::Milliseconds;
using absl::Seconds;
using Messages = std::vector<google::protobuf::Message*>;

std::vector<Row> Ft635Rows() {
  return {
      {{"010"}, "00000000", "Transmit limit outside a call, which the box does not use either"},
      {{"015"}, "12100FFF", "The station's own code", "day.code, night.code"},
      {{"030"}, "EEEEFFFF", "The code for outputs 8 to 15", "remote_control.banks"},
      {{"031"}, "FFFFFFFF", "Its confirmation", "remote_control.banks.confirmation"},
      {{"055"}, "10100000", "Keying times", "radio.lead_time, radio.tail_time"},
      {{"056"}, "00300000", "Carrier by voice; a wire must be set up anew", "radio.carrier.voice"},
      {{"059"}, "11110100", "Serial output"},
      {{"080"}, "01810112", "The decoder's limits and inputs"},
      {{"081"},
       "01810500",
       "Decoder lock, with 400 ms added; tone set; number of tones",
       "tones.echo_time, tones.standard, day.code"},
      {{"082"}, "07707000", "Tone lengths", "tones.first_tone, tones.tone_length"},
      {Span(95, 96), "00000000 11111111",
       "Which contacts are inputs, which here follows from their use"},
      {{"097"}, "00000000", "Outputs that follow a call", "transmitting_point, in_call_point"},
      {Span(108, 141), "00000000", "What the inputs do", "night_point, busy_point"},
      {{"310"},
       "00000000",
       "Transmit limit; 000 gives the default, as there always is one",
       "transmit_timeout"},
      {Span(320, 329), "12399FFF 123FFFFF 88FFFFFF EEEEFFFF", "The decoders' codes",
       "rules, dialling.allowed"},
      {Span(330, 339), "51110000 52045000 53309000 00000000", "What the decoders do",
       "rules, dialling.allowed"},
      {{"357"},
       "EFEF0000",
       "Clear and end keys; the beep after a begin code in keys",
       "clear_key, end_key, rules"},
      {Span(358, 359), "00000000", "Begin and end code in keys", "rules, dialling.allowed"},
      {{"360"}, "00000000", "Waiting for a clear channel, which Pentone always does"},
      {Span(361, 362), "121FF001 EEEEEEE0", "The code that a caller completes, by day and by night",
       "day, night"},
      {{"363"}, "0F0F0000", "How that code is sent", "day, night"},
      {{"365"},
       "03004500",
       "Longest call and longest silence",
       "limits.max_duration, limits.silence"},
      {{"366"},
       "04510000",
       "Longest turn of the telephone; simplex or duplex",
       "limits.telephone_turn, switching"},
      {{"367"},
       "04503000",
       "Longest turn of the radio; dial tone; rings",
       "limits.radio_turn, wait_for_dial_tone, rings"},
      {{"368"}, "04500000", "Longest ringing", "limits.ringing"},
      {{"369"},
       "00000000",
       "Delay of the beep; the two announcements",
       "dialling.confirm_delay, caller_message, on_air_message"},
      {{"380"}, "41405000", "Tolerance for progress tones"},
      {Span(381, 399),
       "11004000 11005000 20400400 00400400 20500500 00500500 20240240 00240240 20160480 00160480 "
       "FFFFFFFF",
       "Progress tones", "cadences"},
      {Span(600, 605), "00200020 00200020 00008000 00006000 00008000 00006000",
       "Times and levels of keys that are sent"},
      {{"606"},
       "A4200128",
       "Twist of a radio's keys; A gives the defaults",
       "tones.dtmf_twist_down, tones.dtmf_twist_up"},
      {{"607"}, "A4200128", "Detection of keys on the line"},
      {Span(610, 611), "12080200 00200020", "Pulse dialling"},
      {Span(614, 616), "05500128 00301200 16210100", "The analogue line's detectors and impedance"},
      {{"617"}, "00000000", "Speech delay; 000 gives the default", "line.speech_delay"},
      {{"618"}, "20051010", "Voice switch for the radio"},
      {{"619"},
       "20051010",
       "Hold time of the telephone's voice switch, with 600 ms added",
       "line.voice_hold"},
      {Span(620, 625), "00032768 00032768 00010000 00010000 00000000 00006400", "Analogue levels"},
      {{"627"}, "06000000", "The line's input level"},
      {{"669"}, "00000000", "Noise gates"},
  };
}

Field OfRadio(const char* name) {
  return {[](Settings& box) {
            return box.channel.has_radio() ? Messages{box.channel.mutable_radio()} : Messages{};
          },
          name};
}
Field OfChannel(const char* name) {
  return {[](Settings& box) { return Messages{&box.channel}; }, name};
}
Field OfTones(const char* name) {
  return {[](Settings& box) { return Messages{box.channel.mutable_tones()}; }, name};
}
Field OfDialling(const char* name) {
  return {[](Settings& box) { return Messages{box.patch.mutable_dialling()}; }, name};
}
Field OfLine(const char* name) {
  return {[](Settings& box) { return Messages{box.line.mutable_line()}; }, name};
}
Field OfTrunk(const char* name) {
  return {[](Settings& box) { return Messages{&box.trunk}; }, name};
}

Mapping VoiceCarrier() {
  const Digits source{"056", 1};
  const Digits hang{"056", 3, 2};
  return {{"056"},
          {},
          [=](Writing& box) {
            if (!box.channel.has_radio())
              return box.Note("056", "the channel has no `radio` settings");
            if (source.Number(box, 5) != 2) return;
            *box.channel.mutable_radio()->mutable_carrier()->mutable_voice()->mutable_hang_time() =
                runtime::ToProto(std::max(hang.Number(box), 2) * Milliseconds(10));
          },
          [=](Settings& box, Image& image) {
            const v1::Carrier& carrier = box.channel.radio().carrier();
            if (!carrier.has_voice()) return source.Put(image, 0);
            hang.Put(image, runtime::FromProto(carrier.voice().hang_time()) / Milliseconds(10));
          }};
}

// Changing the tone set leaves the lengths as they are, in the box too.
Mapping ToneLengths() {
  const Digits first{"082", 1, 2};
  const Digits others{"082", 3};
  return {{"082"},
          {"081"},
          [=](Writing& box) {
            v1::ToneSettings& tones = *box.channel.mutable_tones();
            const absl::Duration length = others.Number(box) * Milliseconds(10);
            const absl::Duration lead = first.Number(box) * Milliseconds(10);
            if (std::min(length, lead) < tones::kMinToneDuration)
              box.Fail("082", "a tone must last 20 ms or more");
            *tones.mutable_tone_length() = runtime::ToProto(length);
            *tones.mutable_first_tone() = runtime::ToProto(lead);
            if (lead == length) tones.clear_first_tone();
          },
          [=](Settings& box, Image& image) {
            const v1::ToneSettings& tones = box.channel.tones();
            first.Put(image, runtime::FromProto(tones.first_tone()) / Milliseconds(10));
            others.Put(image, runtime::FromProto(tones.tone_length()) / Milliseconds(10));
          }};
}

// `number` is that of the box's text.
Mapping Announcement(size_t place, int number, const char* words) {
  const Digits on{"369", place};
  const auto current = [number](const v1::PhonePatch& patch) {
    return number == 1 && patch.has_caller_message() ? patch.caller_message()
                                                     : patch.on_air_message();
  };
  return {{"369"},
          {},
          [=](Writing& box) {
            std::string message = on.Number(box, 2) == 0 ? "" : current(box.patch);
            if (on.Number(box, 2) != 0 && message.empty()) message = box.Message(number, words);
            // The other must not follow this one.
            if (!box.patch.has_caller_message())
              box.patch.set_caller_message(box.patch.on_air_message());
            number == 1 ? box.patch.set_caller_message(message)
                        : box.patch.set_on_air_message(message);
          },
          [=](Settings& box, Image& image) { on.Put(image, current(box.patch).empty() ? 0 : 1); }};
}

void WriteCadences(Writing& box) {
  static const Image kFactory = FactoryValues(v1::Box::FT635);
  const Addresses table = Span(381, 399);
  box.trunk.clear_cadences();
  if (std::ranges::all_of(table,
                          [&](const auto& each) { return box.Value(each) == kFactory.at(each); }))
    return;
  for (size_t i = 0; i < table.size(); ++i) {
    const std::string& address = table[i];
    const char kind = box.Value(address)[0];
    if (kind == 'F') continue;
    if (kind > '2') return box.Fail(address, "its first digit may be 0, 1, 2 or F");
    if (kind == '0') {
      if (i == 0 || box.Value(address).substr(1, 6) != box.Value(table[i - 1]).substr(1, 6))
        box.Note(address, "a tone is known by its first period alone");
      continue;
    }
    v1::Cadence& cadence = *box.trunk.add_cadences();
    cadence.set_tone(kind == '1' ? v1::PROGRESS_TONE_RINGING : v1::PROGRESS_TONE_BUSY);
    *cadence.mutable_on() =
        runtime::ToProto(Digits{address, 2, 3}.Number(box, 300) * Milliseconds(10));
    *cadence.mutable_off() = runtime::ToProto(Digits{address, 5, 3}.Number(box) * Milliseconds(10));
  }
  if (box.trunk.cadences().empty())
    box.Note(table[0], "with none, the usual tones are still known");
}

void ReadCadences(Settings& box, Image& image) {
  std::vector<std::string> values;
  for (const v1::Cadence& cadence : box.trunk.cadences()) {
    const std::string times =
        absl::StrFormat("%03d%03d0", runtime::FromProto(cadence.on()) / Milliseconds(10),
                        runtime::FromProto(cadence.off()) / Milliseconds(10));
    values.push_back((cadence.tone() == v1::PROGRESS_TONE_BUSY ? "2" : "1") + times);
    if (cadence.tone() == v1::PROGRESS_TONE_BUSY) values.push_back("0" + times);
  }
  size_t next = 0;
  for (const std::string& address : Span(381, 399)) {
    Digits{address, 1, 8}.Put(image, next < values.size() ? values[next++] : "FFFFFFFF");
  }
}

Mapping Twist() {
  const Digits most{"606", 1};
  return {{"606"},
          {},
          [=](Writing& box) {
            v1::ToneSettings& tones = *box.channel.mutable_tones();
            tones.clear_dtmf_twist_down();
            tones.clear_dtmf_twist_up();
            const int db = most.Number(box);
            if (db == 10) return;
            if (db == 0 || db > 12) box.Note("606", "no more than 12 dB is accepted");
            tones.set_dtmf_twist_down(db == 0 ? 12 : std::min(db, 12));
            tones.set_dtmf_twist_up(tones.dtmf_twist_down());
          },
          [=](Settings& box, Image& image) {
            const v1::ToneSettings& tones = box.channel.tones();
            most.Put(image, tones.dtmf_twist_down() == tones.dtmf_twist_up()
                                ? absl::StrFormat("%X", static_cast<int>(tones.dtmf_twist_up()))
                                : "A");
          }};
}

Mapping SpeechDelay() {
  const Digits delay{"617", 1, 3};
  Mapping mapping = NumberMapping(delay, OfLine("speech_delay"), {Milliseconds(1), {}, true});
  mapping.write = [=, write = mapping.write](Writing& box) {
    const int milliseconds = delay.Number(box);
    if (milliseconds == 0 || milliseconds >= 60) return write(box);
    box.Note("617", "speech is delayed by 60 ms at least");
    *box.line.mutable_line()->mutable_speech_delay() = runtime::ToProto(Milliseconds(60));
  };
  return mapping;
}

std::vector<Mapping> Ft635Mappings() {
  const std::vector<std::string> keys = {"0", "1", "2", "3", "4", "5", "6", "7",
                                         "8", "9", "A", "B", "C", "D", "*", "#"};
  return {
      NumberMapping({"055", 1, 2}, OfRadio("lead_time"), {Milliseconds(10)}),
      NumberMapping({"055", 3, 2}, OfRadio("tail_time"), {Milliseconds(10)}),
      VoiceCarrier(),
      // Audio takes longer over a network than in the box, here and in 619.
      NumberMapping({"081", 4}, OfTones("echo_time"), {Milliseconds(100), Milliseconds(400)}),
      ChoiceMapping({"081", 5}, OfTones("standard"), {"zvei1", "ccir", "zvei2", "eea", "zvei3"}),
      ToneLengths(),
      NumberMapping({"310", 1, 3}, OfChannel("transmit_timeout"), {Seconds(1), {}, true}),
      Ft635OutputBank(),
      Ft635OutputFunctions(),
      Ft635InputFunctions(),
      Ft635Decoders(),
      Ft635KeyCodes(),
      Ft635Answering(),
      ChoiceMapping({"357", 1}, OfDialling("clear_key"), keys),
      ChoiceMapping({"357", 2}, OfDialling("end_key"), keys),
      ChoiceMapping({"357", 3}, OfDayAndNight("clear_key"), keys),
      ChoiceMapping({"357", 4}, OfDayAndNight("end_key"), keys),
      ChoiceMapping({"361", 8}, OfDayAndNight("end_with_hash"), {"false", "true"}),
      NumberMapping({"365", 1, 4}, OfLimits("max_duration"), {Seconds(1)}),
      NumberMapping({"365", 5, 2}, OfLimits("silence"), {Seconds(1)}),
      NumberMapping({"366", 1, 3}, OfLimits("telephone_turn"), {Seconds(1)}),
      ChoiceMapping({"366", 5}, OfPatch("switching"), {"voice", "duplex", "carrier"}),
      NumberMapping({"367", 1, 3}, OfLimits("radio_turn"), {Seconds(1)}),
      ChoiceMapping({"367", 4}, OfTrunk("wait_for_dial_tone"), {"false", "true"}),
      NumberMapping({"367", 5}, OfDayAndNight("rings")),
      NumberMapping({"368", 1, 3}, OfLimits("ringing"), {Seconds(1)}),
      NumberMapping({"369", 2}, OfDialling("confirm_delay"), {Milliseconds(100)}),
      Announcement(3, 1, "Please wait. The radio has been called."),
      Announcement(4, 2, "This call is on the radio, where others can hear it."),
      {Span(381, 399), {}, WriteCadences, ReadCadences},
      Twist(),
      SpeechDelay(),
      NumberMapping({"619", 7, 2}, OfLine("voice_hold"), {Milliseconds(10), Milliseconds(600)}),
  };
}

}  // namespace

Addresses Span(int first, int last) {
  Addresses addresses;
  for (int number = first; number <= last; ++number)
    addresses.push_back(absl::StrFormat("%03d", number));
  return addresses;
}

const Model& Ft635Model() {
  static const Model kModel = {Ft635Rows(), Ft635Mappings()};
  return kModel;
}

}  // namespace pentone::registers

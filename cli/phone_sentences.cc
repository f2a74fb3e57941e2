#include "phone_sentences.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "output.h"
#include "runtime/proto_time.h"

namespace pentone::cli {
namespace {

std::string TelephoneSentence(const v1::Event& event, const std::string& party) {
  const std::string number = event.number().empty() ? "an unknown number" : event.number();
  const std::string line = Labelled(" on line ", event.line());
  const std::string reason = InWords(event.reason());
  switch (event.type()) {
    case v1::Event::MESSAGE_STORED:
      return event.user() + " stored a recording" + SecondsOf(" of ", event) + " for the message " +
             event.message();
    case v1::Event::MESSAGE_DELETED:
      return event.user() + " deleted the recording of the message " + event.message();
    case v1::Event::MESSAGE_PLAYED:
      return "played the message " + event.message();
    case v1::Event::MESSAGE_NOT_PLAYED:
      return "gave up the message " + event.message() + ": " + event.detail();
    case v1::Event::BOX_PROGRAMMED:
      return "programming by " + number + ": " + reason + Labelled(", ", event.detail());
    case v1::Event::ACCESS_CODE_SET:
      return event.user() + (event.reason() == "ON" ? " set" : " removed") +
             " the access code of box " + event.detail();
    case v1::Event::PHONE_CALL_RECEIVED:
      return "telephone call from " + number + Labelled(" to ", event.called_number()) + line;
    case v1::Event::PHONE_CALL_PLACED:
      return "dialling " + number + line +
             (!event.alarm().empty() ? " for an alarm"
              : party.empty()        ? Labelled(" for desk ", event.desk())
                                     : " for " + party);
    case v1::Event::PHONE_CALL_CONNECTED:
      if (!event.alarm().empty()) return number + " answered for an alarm";
      return number + " is through to " +
             (event.channel().empty() || event.channel() == event.line()
                  ? "desk " + event.desk()
                  : "channel " + event.channel() + Labelled(", radio ", party));
    case v1::Event::PHONE_CALL_ENDED:
      return "telephone call with " + number + line + " ended" + SecondsOf(" after ", event) +
             ": " + reason + Labelled(" by ", event.by()) + Labelled(", ", event.detail());
    case v1::Event::PHONE_CALL_REFUSED:
      return "placed no telephone call" + Labelled(" to ", event.number()) +
             Labelled(" for ", event.code()) + ": " + reason;
    case v1::Event::PHONE_MODE_CHANGED:
      return "telephone patch " + event.detail() + " switched to " + reason +
             Labelled(" by ", event.user());
    default:
      return "";
  }
}

std::string AlarmSentence(const v1::Event& event, const std::string& party) {
  const std::string alarm = event.detail() + Labelled(" of ", party);
  const std::string rule = "rule " + (event.detail().empty() ? event.rule() : event.detail());
  switch (event.type()) {
    case v1::Event::ALARM_RAISED:
      return "ALARM: " + alarm + Labelled(", by rule ", event.rule());
    case v1::Event::ALARM_REPEATED:
      return "ALARM again: " + alarm;
    case v1::Event::ALARM_STALLED:
      return "NOBODY REACHED for " + alarm + ": " +
             (event.reason() == "EXHAUSTED" ? "every number was tried" : event.note());
    case v1::Event::ALARM_ACKNOWLEDGED:
      return alarm + " was acknowledged by " + event.by();
    case v1::Event::ALARM_CLOSED:
      return alarm + " was closed" + Labelled(" by desk ", event.desk()) + ": " + event.note();
    case v1::Event::RULE_STARTED:
      return rule + " started" + Labelled(" by ", event.user());
    case v1::Event::RULE_CANCELLED:
      return rule + " was called off: " + InWords(event.reason());
    case v1::Event::POLLING_SWITCHED:
      return "polling of " + party + " is " + InWords(event.reason()) +
             Labelled(", set by ", event.user());
    case v1::Event::POLL_ANSWERED:
      return party + " answered the poll";
    case v1::Event::POLL_MISSED:
      return party + " missed the poll";
    case v1::Event::MEMO_RECORDED:
      return "the voice memo is now " + event.recording();
    case v1::Event::CONTROL_REFUSED:
      return "refused " + event.code() + ": " + event.detail();
    default:
      return "";
  }
}

}  // namespace

std::string PhoneOrAlarmSentence(const v1::Event& event) {
  const std::string party = FormatParty(event.subscriber(), event.subscriber_name());
  return TelephoneSentence(event, party) + AlarmSentence(event, party);
}

}  // namespace pentone::cli

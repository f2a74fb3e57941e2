#include "registers/model.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "runtime/field_limits.h"
#include "site/scalar.h"

namespace pentone::registers {
namespace {

using google::protobuf::Message;

const google::protobuf::FieldDescriptor& Descriptor(const Message& message, const Field& field) {
  return *message.GetDescriptor()->FindFieldByName(field.name);
}

// An empty text clears it.
void SetField(Writing& writing, const std::string& address, const Field& field,
              const std::string& text) {
  for (Message* message : field.in(writing)) {
    const auto& descriptor = Descriptor(*message, field);
    message->GetReflection()->ClearField(message, &descriptor);
    if (text.empty()) continue;
    const absl::Status status = site::PutScalar(*message, descriptor, text);
    if (!status.ok()) writing.Fail(address, status.message());
    // The others' limits are no concern here, and slow to check.
    const std::unique_ptr<Message> alone(message->New());
    site::PutScalar(*alone, descriptor, text).IgnoreError();
    for (const runtime::Problem& problem : runtime::CheckLimits(*alone)) {
      if (problem.field == field.name) writing.Fail(address, field.name, ": ", problem.message);
    }
  }
}

std::string TextOf(Settings& settings, const Field& field) {
  const std::vector<Message*> messages = field.in(settings);
  return messages.empty() ? ""
                          : site::ScalarText(*messages[0], Descriptor(*messages[0], field), -1);
}

}  // namespace

Addresses operator+(Addresses a, const Addresses& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

std::string Digits::In(const Image& image) const {
  return first == 0 ? image.at(address) : image.at(address).substr(first - 1, count);
}

void Digits::Put(Image& image, const std::string& text) const {
  if (first == 0) {
    image[address] = text;
  } else if (text.size() <= count && std::ranges::all_of(text, absl::ascii_isxdigit)) {
    image[address].replace(first - 1, count, std::string(count - text.size(), '0') + text);
  }
}

void Digits::Put(Image& image, int64_t number) const {
  Put(image, first > 0 && count == 1 ? absl::StrFormat("%X", number) : absl::StrCat(number));
}

int Digits::Number(Writing& writing, int most) const {
  const std::string text = In(writing.image);
  int number = 0;
  const bool is_number = first > 0 && count == 1 ? absl::SimpleHexAtoi(text, &number)
                                                 : std::ranges::all_of(text, absl::ascii_isdigit) &&
                                                       absl::SimpleAtoi(text, &number);
  if (is_number && number <= most) return number;
  const std::string places = first == 0 ? ""
                             : count == 1
                                 ? absl::StrCat(" at place ", first)
                                 : absl::StrCat(" at places ", first, " to ", first + count - 1);
  writing.Fail(address, runtime::Quote(text), places,
               is_number ? absl::StrCat(" is above ", most) : " is no decimal number");
  return 0;
}

Mapping NumberMapping(const Digits& digits, const Field& field, Scale scale) {
  const bool timed = scale.unit != absl::ZeroDuration();
  return {{digits.address},
          field.also,
          [=](Writing& writing) {
            const int number = digits.Number(writing);
            SetField(writing, digits.address, field,
                     number == 0 && scale.zero_is_default ? ""
                     : timed ? absl::FormatDuration(scale.offset + number * scale.unit)
                             : absl::StrCat(number));
          },
          [=](Settings& settings, Image& image) {
            absl::Duration time;
            if (!timed) return digits.Put(image, TextOf(settings, field));
            if (absl::ParseDuration(TextOf(settings, field), &time))
              digits.Put(image, (time - scale.offset) / scale.unit);
          }};
}

Mapping ChoiceMapping(const Digits& digits, const Field& field,
                      const std::vector<std::string>& values) {
  return {{digits.address},
          field.also,
          [=](Writing& writing) {
            SetField(writing, digits.address, field,
                     values[digits.Number(writing, static_cast<int>(values.size()) - 1)]);
          },
          [=](Settings& settings, Image& image) {
            const auto found = std::ranges::find(values, TextOf(settings, field));
            if (found != values.end()) digits.Put(image, found - values.begin());
          }};
}

Field OfPatch(const char* name) {
  return {[](Settings& settings) { return std::vector<Message*>{&settings.patch}; }, name};
}

Field OfLimits(const char* name) {
  return {[](Settings& settings) { return std::vector<Message*>{settings.patch.mutable_limits()}; },
          name};
}

Field OfDayAndNight(const char* name) {
  return {[](Settings& settings) {
            std::vector<Message*> both = {settings.patch.mutable_day()};
            if (settings.patch.has_night()) both.push_back(settings.patch.mutable_night());
            return both;
          },
          name};
}

}  // namespace pentone::registers

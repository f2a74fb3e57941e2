// The code that an FT 635 sends for a caller.

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "registers/ft635.h"

namespace pentone::registers {
namespace {

// The registers of the day or the night.
struct Shift {
  Digits mask;
  Digits format;
  Digits link;
};

const Shift kDay = {{"361", 1, 7}, {"363", 1}, {"363", 2}};
const Shift kNight = {{"362", 1, 7}, {"363", 3}, {"363", 4}};
const Digits kOwnCode = {"015", 1, 8};
const Digits kToneCount = {"081", 6};
constexpr char kNoNight[] = "EEEEEEE";

// The pattern, which is empty if no code is sent; or nothing for an unknown format.
std::optional<std::string> CodeOf(const Shift& shift, const Image& image) {
  const std::string mask = absl::StrReplaceAll(shift.mask.In(image), {{"F", "K"}});
  const std::string own = kOwnCode.In(image);
  const char format = shift.format.In(image)[0];
  if (format == 'F') return "";
  if (format == '0' || format == '8') return mask.substr(0, format == '0' ? 5 : 4);
  if (format >= '3' && format <= '5')
    return mask.substr(0, 5) + own.substr('7' - format, format - '2');
  const int count = kToneCount.In(image)[0] - '0';
  if (count < 3 || count > 7) return std::nullopt;
  const std::string link = shift.link.In(image) == "F" ? " " : shift.link.In(image);
  if (format == '1') return mask.substr(0, count) + link + own.substr(0, count);
  if (format == '2') return own.substr(0, count) + link + mask.substr(0, count);
  return format == '9' ? std::optional(mask.substr(0, count)) : std::nullopt;
}

void WriteShift(Writing& box, const Shift& shift, v1::Answering& answering) {
  const std::optional<std::string> code = CodeOf(shift, box.image);
  if (!code) {
    return box.Fail(
        "363", "format ", shift.format.In(box.image),
        " is none of 0 to 5, 8, 9 and F, or it needs 3 to 7 tones at place 6 of register 081");
  }
  if (absl::StrContains(*code, 'F'))
    box.Fail("015", "it has fewer digits than register 363 sends of it");
  answering.set_code(*code);
  answering.set_mode(code->empty()                   ? v1::Answering::STRAIGHT_THROUGH
                     : absl::StrContains(*code, 'K') ? v1::Answering::OVERDIAL
                                                     : v1::Answering::FIXED_CODE);
}

void WriteAnswering(Writing& box) {
  WriteShift(box, kDay, *box.patch.mutable_day());
  if (box.Value("362")[7] == '1')
    box.Note("362", "night is not switched on by this, but by a code, an input or a dispatcher");
  if (!box.patch.has_night()) *box.patch.mutable_night() = box.patch.day();
  const bool as_by_day =
      kNight.mask.In(box.image) == kNoNight && kNight.format.In(box.image) != "F";
  WriteShift(box, as_by_day ? kDay : kNight, *box.patch.mutable_night());
  if (box.patch.night().SerializeAsString() == box.patch.day().SerializeAsString())
    box.patch.clear_night();
}

void ReadShift(const Shift& shift, const std::string& code, Image& image) {
  if (CodeOf(shift, image) == code) return;
  if (code.empty()) return shift.format.Put(image, "F");
  const auto put_mask = [&](const std::string& mask, const char* format) {
    shift.mask.Put(image, (absl::StrReplaceAll(mask, {{"K", "F"}}) + "0000000").substr(0, 7));
    shift.format.Put(image, format);
  };
  const size_t size = code.size();
  const bool linked =
      size >= 7 && size % 2 == 1 && !absl::StrContains("0123456789K", code[size / 2]);
  if (linked) {
    const std::string first = code.substr(0, size / 2);
    const std::string second = code.substr(size / 2 + 1);
    const bool own_first = absl::StrContains(second, 'K') || kOwnCode.In(image).starts_with(first);
    put_mask(own_first ? second : first, own_first ? "2" : "1");
    Digits{"015", 1, size / 2}.Put(image, own_first ? first : second);
    shift.link.Put(image, code[size / 2] == ' ' ? "F" : code.substr(size / 2, 1));
    return kToneCount.Put(image, static_cast<int64_t>(size / 2));
  }
  if (size > 5 && size <= 8 && code.find('K', 5) == std::string::npos) {
    put_mask(code.substr(0, 5), absl::StrCat(size - 3).c_str());
    return Digits{"015", 11 - size, size - 5}.Put(image, code.substr(5));
  }
  put_mask(code, size == 5 ? "0" : size == 4 ? "8" : "9");
  if (size != 4 && size != 5) kToneCount.Put(image, static_cast<int64_t>(size));
}

void ReadAnswering(Settings& box, Image& image) {
  ReadShift(kDay, box.patch.day().code(), image);
  if (box.patch.night().code() != box.patch.day().code())
    return ReadShift(kNight, box.patch.night().code(), image);
  kNight.mask.Put(image, kNoNight);
  kNight.format.Put(image, "0");
}

}  // namespace

Mapping Ft635Answering() { return {Span(361, 363), {"015", "081"}, WriteAnswering, ReadAnswering}; }

}  // namespace pentone::registers

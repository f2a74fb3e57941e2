#pragma once

// How a box's registers are defined. For libs/registers alone.

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "registers/registers.h"
#include "registers/settings.h"

namespace pentone::registers {

using Addresses = std::vector<std::string>;
// By address.
using Notes = std::multimap<std::string, std::string>;

// Registers of one kind.
struct Row {
  Addresses addresses;
  // For each address in turn, with spaces between. The last stands for the rest.
  const char* factory;
  const char* meaning;
  // What they map to. With none, they have no effect.
  const char* settings = "";
};

// Values being carried over to settings.
struct Writing : Settings {
  Writing(v1::Site& site, const v1::Box& box, const Image& image)
      : Settings(site, box), image(image) {}

  const std::string& Value(const std::string& address) const { return image.at(address); }

  // The value is good for the box, and Pentone does something else with it.
  template <class... Parts>
  void Note(const std::string& address, const Parts&... parts) {
    notes.emplace(address, absl::StrCat(parts...));
  }

  // The value makes no sense.
  template <class... Parts>
  void Fail(const std::string& address, const Parts&... parts) {
    if (!culprit.empty()) return;
    culprit = address;
    failure = absl::StrCat(parts...);
  }

  const Image& image;
  Notes notes;
  std::string culprit;
  std::string failure;
};

// Some registers, or some of their digits, and the settings that follow from them.
struct Mapping {
  // Those that show the settings.
  Addresses registers;
  // Others that `write` looks at.
  Addresses also;
  // Changes nothing if the settings are so already.
  std::function<void(Writing&)> write;
  // Changes the image to suit settings that are Plain(). It need only guess: its result counts only
  // if writing that would change nothing.
  std::function<void(Settings&, Image&)> read;
};

struct Model {
  std::vector<Row> rows;
  // A mapping comes after those whose registers or settings it looks at.
  std::vector<Mapping> mappings;
};

const Model& ModelOf(v1::Box::Model model);

Addresses operator+(Addresses a, const Addresses& b);

// Places in a register, from 1. With none, all of it.
struct Digits {
  std::string address;
  size_t first = 0;
  size_t count = 1;

  std::string In(const Image& image) const;
  // Pads a number with zeros, and leaves one that does not fit out.
  void Put(Image& image, const std::string& text) const;
  void Put(Image& image, int64_t number) const;
  // A single digit may be hex. It fails the writing if it is no number up to `most`.
  int Number(Writing& writing, int most = 99'999) const;
};

// A setting by its name in each of these messages. With none, the register is only stored.
struct Field {
  std::function<std::vector<google::protobuf::Message*>(Settings&)> in;
  const char* name;
  // The registers that decide whether there are any.
  Addresses also;
};

// The setting is `offset` and so many `unit`s, or with no unit the number itself.
struct Scale {
  absl::Duration unit;
  absl::Duration offset;
  // Zero stands for Pentone's default.
  bool zero_is_default = false;
};

Mapping NumberMapping(const Digits& digits, const Field& field, Scale scale = {});
// The number picks one of the values, as they are spelled in a site file.
Mapping ChoiceMapping(const Digits& digits, const Field& field,
                      const std::vector<std::string>& values);

// Fields of the telephone patch and its parts.
Field OfPatch(const char* name);
Field OfLimits(const char* name);
Field OfDayAndNight(const char* name);

}  // namespace pentone::registers

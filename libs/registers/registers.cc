#include "registers/registers.h"

#include <set>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "registers/dhr.h"
#include "registers/ft635.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/diff.h"
#include "site/validate.h"

namespace pentone::registers {
namespace {

// What a box's registers show of its settings.
class View {
 public:
  // `part` is from PartFor(). `memory` is where the search for each value begins.
  View(const v1::Site& part, const v1::Box& box, const Image& memory)
      : image(FactoryValues(box.model())),
        part_(part),
        box_(box),
        plain_(Plain(part)),
        bytes_(part.SerializeAsString()) {
    for (const auto& [address, value] : memory) image[address] = value;
    const std::vector<Mapping>& mappings = ModelOf(box.model()).mappings;
    Settings settings(plain_, box);
    // What each mapping was last found right with.
    std::vector<std::optional<Image>> checked(mappings.size());
    std::vector<Notes> noted(mappings.size());
    for (size_t i = 0; i < mappings.size(); ++i) {
      if (!Fits(mappings[i], image, noted[i])) {
        Image guess = image;
        if (mappings[i].read) mappings[i].read(settings, guess);
        if (guess == image || !Fits(mappings[i], guess, noted[i])) continue;
        image = std::move(guess);
      }
      checked[i] = InputsOf(mappings[i]);
    }
    // A later guess may have changed what an earlier mapping looks at.
    for (size_t i = 0; i < mappings.size(); ++i) {
      std::string why;
      if (checked[i] != InputsOf(mappings[i]) && !Fits(mappings[i], image, noted[i], &why))
        lost[&mappings[i]] = why;
      notes.merge(noted[i]);
    }
  }

  // Why the register has no value, or nothing.
  std::string Trouble(const std::string& address) const {
    for (const auto& [mapping, why] : lost) {
      if (std::ranges::count(mapping->registers, address) > 0) return why;
    }
    return "";
  }

  Image image;
  Notes notes;
  // The mappings whose settings no values give, and the first such setting.
  std::map<const Mapping*, std::string> lost;

 private:
  Image InputsOf(const Mapping& mapping) const {
    Image inputs;
    for (const std::string& address : mapping.registers + mapping.also)
      inputs[address] = image.at(address);
    return inputs;
  }

  // Whether writing the values would change no setting.
  bool Fits(const Mapping& mapping, const Image& values, Notes& noted,
            std::string* why = nullptr) const {
    v1::Site trial = part_;
    Writing writing(trial, box_, values);
    mapping.write(writing);
    noted = writing.notes;
    if (!writing.culprit.empty()) {
      if (why != nullptr) *why = "register " + writing.culprit + ": " + writing.failure;
      return false;
    }
    if (trial.SerializeAsString() == bytes_) return true;
    trial = Plain(trial);
    if (site::Same(trial, plain_)) return true;
    if (why == nullptr) return false;
    std::vector<std::string> lines = site::Diff(trial, plain_);
    lines.resize(std::min<size_t>(lines.size(), 3));
    *why = "it cannot express these settings: " + absl::StrJoin(lines, "; ");
    return lines.empty();
  }

  const v1::Site& part_;
  const v1::Box& box_;
  v1::Site plain_;
  const std::string bytes_;
};

// A site file may have anything there.
Image MemoryOf(const v1::Box& box) {
  Image memory;
  for (const v1::Box::Memory& kept : box.memory()) {
    const absl::StatusOr<std::string> address = ParseAddress(box.model(), kept.address());
    if (!address.ok()) continue;
    const absl::StatusOr<std::string> value = ParseValue(box.model(), *address, kept.value());
    if (value.ok()) memory[*address] = *value;
  }
  return memory;
}

// 9 before 10, and 70.9 before 70.10.
bool ComesBefore(const std::string& a, const std::string& b) {
  const auto key = [](const std::string& address) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(address, '.');
    return std::tuple(parts.first.size(), parts.first, parts.second.size(), parts.second);
  };
  return key(a) < key(b);
}

// Those that share a mapping with it.
std::set<std::string> NeighboursOf(const std::string& address, const Model& model) {
  std::set<std::string> neighbours;
  for (const Mapping& mapping : model.mappings) {
    const Addresses all = mapping.registers + mapping.also;
    if (std::ranges::count(all, address) > 0) neighbours.insert(all.begin(), all.end());
  }
  return neighbours;
}

// Keeps little more than makes the registers show `wanted`.
void Remember(v1::Site& site, v1::Box& box, const Image& wanted) {
  const v1::Site part = PartFor(site, box);
  const Image factory = FactoryValues(box.model());
  Image memory;
  for (bool grew = true; grew;) {
    grew = false;
    const View view(part, box, memory);
    for (const auto& [address, value] : wanted) {
      const auto shown = view.image.find(address);
      if (shown == view.image.end() ? value.empty() : shown->second == value) continue;
      if (memory.emplace(address, value).second) {
        grew = true;
        continue;
      }
      // It is being guessed over, as it does not give the settings without the others.
      for (const std::string& other : NeighboursOf(address, ModelOf(box.model()))) {
        if (wanted.at(other) != factory.at(other))
          grew |= memory.emplace(other, wanted.at(other)).second;
      }
    }
  }
  std::erase_if(memory, [&](const auto& kept) {
    return factory.contains(kept.first) && factory.at(kept.first) == kept.second;
  });
  box.clear_memory();
  for (const auto& [address, value] : memory) {
    box.add_memory()->set_address(address);
    box.mutable_memory()->rbegin()->set_value(value);
  }
  std::ranges::sort(*box.mutable_memory(), ComesBefore, &v1::Box::Memory::address);
}

}  // namespace

const Model& ModelOf(v1::Box::Model model) {
  return model == v1::Box::DHR ? DhrModel() : Ft635Model();
}

absl::StatusOr<const v1::Box*> FindBox(const v1::Site& site, const std::string& id) {
  if (id.empty() && site.boxes_size() == 1) return &site.boxes(0);
  if (const v1::Box* box = site::FindById(site.boxes(), id)) return box;
  if (site.boxes().empty())
    return absl::NotFoundError(
        "the site has no `boxes`, and so no registers: see `pentone import`");
  const std::string known = absl::StrJoin(
      site.boxes(), ", ", [](std::string* out, const v1::Box& box) { *out += box.id(); });
  return absl::NotFoundError(id.empty()
                                 ? "name one of the site's boxes: " + known
                                 : "the site has no box " + runtime::Quote(id) + ", but " + known);
}

Image FactoryValues(v1::Box::Model model) {
  Image image;
  for (const Row& row : ModelOf(model).rows) {
    const std::vector<std::string> values = absl::StrSplit(row.factory, ' ');
    for (size_t i = 0; i < row.addresses.size(); ++i)
      image[row.addresses[i]] = values[std::min(i, values.size() - 1)];
  }
  return image;
}

std::vector<v1::Register> Read(const v1::Site& site, const v1::Box& box) {
  const v1::Site part = PartFor(site, box);
  const View view(part, box, MemoryOf(box));
  std::map<std::string, const Row*> rows;
  for (const Row& row : ModelOf(box.model()).rows) {
    for (const std::string& address : row.addresses) rows[address] = &row;
  }
  std::vector<v1::Register> registers;
  for (const auto& [address, value] : view.image) {
    v1::Register& shown = registers.emplace_back();
    shown.set_address(address);
    shown.set_value(value);
    shown.set_state(v1::Register::UNDEFINED);
    if (!rows.contains(address)) continue;
    shown.set_meaning(rows[address]->meaning);
    shown.set_settings(rows[address]->settings);
    shown.set_state(shown.settings().empty() ? v1::Register::NO_EFFECT : v1::Register::MAPPED);
    if (const std::string trouble = view.Trouble(address); !trouble.empty()) {
      shown.set_state(v1::Register::INEXPRESSIBLE);
      shown.clear_value();
      shown.add_notes(trouble);
      continue;
    }
    for (auto [note, end] = view.notes.equal_range(address); note != end; ++note) {
      if (std::ranges::count(shown.notes(), note->second) == 0) shown.add_notes(note->second);
    }
  }
  std::ranges::sort(registers, ComesBefore, &v1::Register::address);
  return registers;
}

absl::StatusOr<v1::Site> Write(v1::Site site, const std::string& box_id, const Image& values,
                               std::string* culprit) {
  v1::Box& box = *FindMutable(*site.mutable_boxes(), box_id);
  const v1::Site part = PartFor(site, box);
  const View before(part, box, MemoryOf(box));
  Image image = before.image;
  for (const auto& [address, value] : values) image[address] = value;
  const auto is_written = [&](const std::string& address) { return values.contains(address); };
  const auto is_changed = [&](const std::string& address) {
    return image.at(address) != before.image.at(address);
  };
  const auto blame = [&](const std::string& address, const absl::Status& status) {
    if (culprit != nullptr) *culprit = address;
    return runtime::Within("register " + address, status);
  };
  for (const Mapping& mapping : ModelOf(box.model()).mappings) {
    const auto written = std::ranges::find_if(mapping.registers, is_written);
    const auto lost = before.lost.find(&mapping);
    if (written == mapping.registers.end()) {
      if (lost != before.lost.end() || std::ranges::none_of(mapping.also, is_changed)) continue;
    } else if (lost != before.lost.end() && !std::ranges::all_of(mapping.registers, is_written)) {
      return blame(*written,
                   absl::FailedPreconditionError(
                       lost->second + ". Writing it would lose them, so change the site instead"));
    }
    Writing writing(site, box, image);
    mapping.write(writing);
    if (!writing.culprit.empty())
      return blame(writing.culprit, absl::InvalidArgumentError(writing.failure));
  }
  const absl::Status valid = runtime::ToStatus(site::Validate(site));
  if (!valid.ok()) return runtime::Within("these registers give a site that is not valid", valid);
  Remember(site, box, image);
  if (const auto problems = runtime::CheckLimits(box); !problems.empty())
    return runtime::ToStatus(problems);
  return site;
}

}  // namespace pentone::registers

#pragma once

// For libs/registers alone.

#include <algorithm>
#include <string>

#include "pentone/v1/site.pb.h"

namespace pentone::registers {

// The item with that id, which is added if there is none.
template <class Item>
Item& FindOrAdd(google::protobuf::RepeatedPtrField<Item>& items, const std::string& id) {
  const auto found = std::ranges::find(items, id, &Item::id);
  if (found != items.end()) return *found;
  items.Add()->set_id(id);
  return *items.rbegin();
}

// Null if there is none.
template <class Item>
Item* FindMutable(google::protobuf::RepeatedPtrField<Item>& items, const std::string& id) {
  const auto found = std::ranges::find(items, id, &Item::id);
  return found == items.end() ? nullptr : &*found;
}

template <class Item, class Fits>
void EraseIf(google::protobuf::RepeatedPtrField<Item>& items, const Fits& fits) {
  items.erase(std::remove_if(items.begin(), items.end(), fits), items.end());
}

template <class Item>
void EraseId(google::protobuf::RepeatedPtrField<Item>& items, const std::string& id) {
  EraseIf(items, [&](const Item& item) { return item.id() == id; });
}

// The typed settings that one box stands for.
class Settings {
 public:
  Settings(v1::Site& site, const v1::Box& box);

  // The id of something of the box's own, such as `depot-input-3`.
  std::string Id(const std::string& name) const { return box_ + "-" + name; }
  // The number in such an id after `name`, or -1.
  int NumberIn(const std::string& id, const std::string& name) const;

  // Each adds it unless the site has it, and returns its id.
  std::string Point(const std::string& name, bool output, bool inverted = false);
  std::string Message(int number, const std::string& text);
  bool IsInverted(const std::string& point) const;

  // The channel's; or null, unless `add`.
  v1::RemoteControl* Control(bool add);
  // Empty where there is none.
  std::string SpeedDial(int entry) const;

  v1::Site& site;
  v1::PhonePatch& patch;
  v1::Channel& channel;
  v1::Channel& line;
  v1::Trunk& trunk;

 private:
  const std::string box_;
};

// Only what the box's registers can show, which is quick to copy however large the site is.
v1::Site PartFor(const v1::Site& site, const v1::Box& box);

// With its defaults, and with one spelling for all settings that mean the same.
v1::Site Plain(const v1::Site& site);

}  // namespace pentone::registers

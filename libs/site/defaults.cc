#include "site/defaults.h"

#include "runtime/field_limits.h"
#include "site/scalar.h"

namespace pentone::site {
namespace {

void FillPresets(google::protobuf::Message& message) {
  const auto* reflection = message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const auto* field = message.GetDescriptor()->field(i);
    if (IsScalar(*field)) {
      const std::string& preset = runtime::SettingOf(*field).preset();
      if (preset.empty() || reflection->HasField(message, field)) continue;
      PutScalar(message, *field, preset).IgnoreError();  // A unit test reads every preset.
    } else if (!field->is_repeated()) {
      if (reflection->HasField(message, field)) {
        FillPresets(*reflection->MutableMessage(&message, field));
      }
    } else if (!field->is_map()) {
      for (int index = 0; index < reflection->FieldSize(message, field); ++index) {
        FillPresets(*reflection->MutableRepeatedMessage(&message, field, index));
      }
    }
  }
}

}  // namespace

v1::Site WithDefaults(v1::Site site) {
  site.mutable_calls();
  site.mutable_recordings();
  site.mutable_link_test();
  for (v1::Channel& channel : *site.mutable_channels()) {
    channel.mutable_tones();
    if (channel.zone().empty() && site.zones_size() == 1) channel.set_zone(site.zones(0).id());
  }
  for (v1::Point& point : *site.mutable_points()) {
    if (point.zone().empty() && site.zones_size() == 1) point.set_zone(site.zones(0).id());
  }
  FillPresets(site);
  return site;
}

}  // namespace pentone::site

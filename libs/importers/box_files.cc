#include "importers/box_files.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "importers/csv.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/diff.h"
#include "site/validate.h"

namespace pentone::importers {
namespace {

std::string ModelName(v1::Box::Model model) {
  return absl::AsciiStrToLower(v1::Box::Model_Name(model));
}

bool CanBePatched(const v1::Channel& channel) {
  return site::IsBaseStation(channel) && site::CanTransmit(channel);
}

absl::StatusOr<std::string> ChannelForBox(v1::Site& site, const Options& options, Report& report) {
  if (const v1::Channel* named = site::FindById(site.channels(), options.channel)) {
    if (CanBePatched(*named)) return named->id();
    return absl::InvalidArgumentError("--channel: " + named->id() +
                                      " is no radio channel with a transmitter");
  }
  const auto first = std::ranges::find_if(site.channels(), CanBePatched);
  if (options.channel.empty() && first != site.channels().end()) {
    report.Mapped("the radio", "channel " + first->id() + "; --channel names another");
    return first->id();
  }
  if (first != site.channels().end())
    return absl::NotFoundError("--channel: the site has no channel " +
                               runtime::Quote(options.channel));
  if (site.desks().empty()) site.add_desks()->set_id("main");
  v1::Channel& channel = *site.add_channels();
  channel.set_id(options.channel.empty() ? "radio" : options.channel);
  if (site.zones_size() > 1) channel.set_zone(site.zones(0).id());
  channel.mutable_radio()->mutable_usrp()->set_listen("127.0.0.1:34001");
  channel.mutable_radio()->mutable_usrp()->set_peer("127.0.0.1:32001");
  report.ToDo("channel " + channel.id(), "say in `radio` how the base station is wired");
  return channel.id();
}

// One of the zone that is in no telephone patch, or else a new one.
std::string LineForBox(v1::Site& site, const std::string& box, const std::string& zone,
                       Report& report) {
  const auto in_zone = [&](const auto& item) {
    return site.zones_size() == 1 || item.zone() == zone;
  };
  for (const v1::Channel& line : site.channels()) {
    const auto has_it = [&](const v1::PhonePatch& patch) {
      return std::ranges::count(patch.lines(), line.id()) > 0;
    };
    if (!line.has_line() || !in_zone(line) || std::ranges::any_of(site.phone_patches(), has_it))
      continue;
    report.Mapped("the telephone line", "channel " + line.id());
    return line.id();
  }
  if (std::ranges::none_of(site.trunks(), in_zone)) {
    v1::Trunk& trunk = *site.add_trunks();
    trunk.set_id(box + "-trunk");
    trunk.set_zone(zone);
    trunk.set_server("127.0.0.1:5070");
    report.ToDo("trunk " + trunk.id(), "give `listen` and `server` for your exchange or adapter");
  } else {
    report.ToDo("channel " + box + "-line", "give its `number`, if the trunk has several");
  }
  v1::Channel& line = *site.add_channels();
  line.set_id(box + "-line");
  line.set_zone(zone);
  line.mutable_line()->set_trunk(std::ranges::find_if(site.trunks(), in_zone)->id());
  return line.id();
}

absl::Status AddBox(v1::Site& site, v1::Box::Model model, const std::string& id,
                    const Options& options, Report& report) {
  if (site::FindById(site.phone_patches(), id) == nullptr) {
    const absl::StatusOr<std::string> channel = ChannelForBox(site, options, report);
    if (!channel.ok()) return channel.status();
    const std::string line =
        LineForBox(site, id, site::FindById(site.channels(), *channel)->zone(), report);
    v1::PhonePatch& patch = *site.add_phone_patches();
    patch.set_id(id);
    patch.add_lines(line);
    patch.add_channels(*channel);
  }
  v1::Box& box = *site.add_boxes();
  box.set_id(id);
  box.set_model(model);
  box.set_phone_patch(id);
  const absl::Status valid = runtime::ToStatus(site::Validate(site));
  return valid.ok() ? valid
                    : runtime::Within("the box cannot be added; --box gives it another id", valid);
}

}  // namespace

absl::StatusOr<const v1::Box*> BoxOf(const v1::Site& site, v1::Box::Model model,
                                     const Options& options) {
  if (!options.box.empty()) {
    const v1::Box* box = site::FindById(site.boxes(), options.box);
    if (box == nullptr || box->model() == model) return box;
    return absl::InvalidArgumentError("--box: " + box->id() + " is no " + ModelName(model));
  }
  if (std::ranges::count(site.boxes(), model, &v1::Box::model) > 1)
    return absl::InvalidArgumentError("the site has several such boxes: name one with --box");
  const auto found = std::ranges::find(site.boxes(), model, &v1::Box::model);
  return found == site.boxes().end() ? nullptr : &*found;
}

std::string Unquoted(absl::string_view cell) {
  cell = TrimBlanks(cell);
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return WholeNumber(cell);
  return WholeNumber(
      TrimBlanks(absl::StrReplaceAll(cell.substr(1, cell.size() - 2), {{"\"\"", "\""}})));
}

absl::Status RegisterFile::Add(int line, const std::string& typed_address,
                               const std::string& typed_value) {
  const absl::StatusOr<std::string> address = registers::ParseAddress(model_, typed_address);
  if (!address.ok()) return LineError(options_, line, runtime::MessageOf(address.status()));
  const absl::StatusOr<std::string> value = registers::ParseValue(model_, *address, typed_value);
  if (!value.ok())
    return LineError(options_, line,
                     absl::StrCat("register ", *address, ": ", value.status().message()));
  if (values_.contains(*address) && values_[*address] != *value)
    report_.NotUnderstood(
        absl::StrCat("line ", lines_[*address]),
        absl::StrCat("line ", line, " gives register ", *address, " another value"));
  values_[*address] = *value;
  lines_[*address] = line;
  return absl::OkStatus();
}

void RegisterFile::Skip(int line, const std::string& text) {
  if (std::ranges::any_of(text, absl::ascii_isalnum))
    report_.NotUnderstood(absl::StrCat("line ", line), "skipped, as it sets no register");
}

absl::Status RegisterFile::Apply(registers::Image unlisted, v1::Site& site) {
  const absl::StatusOr<const v1::Box*> known = BoxOf(site, model_, options_);
  if (!known.ok()) return known.status();
  const std::string id = *known != nullptr      ? (*known)->id()
                         : options_.box.empty() ? ModelName(model_)
                                                : options_.box;
  // The directory is no concern of registers, and may be large.
  google::protobuf::RepeatedPtrField<v1::Subscriber> directory;
  directory.Swap(site.mutable_subscribers());
  const v1::Site before = site;
  if (*known == nullptr) PENTONE_RETURN_IF_ERROR(AddBox(site, model_, id, options_, report_));
  for (const auto& [address, value] : values_) unlisted[address] = value;
  std::string culprit;
  absl::StatusOr<v1::Site> written = registers::Write(site, id, unlisted, &culprit);
  if (!written.ok()) {
    return lines_.contains(culprit)
               ? LineError(options_, lines_[culprit], runtime::MessageOf(written.status()))
               : runtime::Within(options_.file, written.status());
  }
  site = *std::move(written);
  ReportOn(before, site, *site::FindById(site.boxes(), id));
  site.mutable_subscribers()->Swap(&directory);
  return absl::OkStatus();
}

void RegisterFile::ReportOn(const v1::Site& before, const v1::Site& site, const v1::Box& box) {
  for (const v1::Register& each : registers::Read(site, box)) {
    for (const std::string& note : each.notes()) report_.NotUnderstood(each.address(), note);
    if (!values_.contains(each.address())) continue;
    if (each.state() == v1::Register::MAPPED) report_.Mapped(each.address(), each.settings());
    if (each.state() == v1::Register::NO_EFFECT) report_.NoEffect(each.address(), each.meaning());
    if (each.state() == v1::Register::UNDEFINED)
      report_.NotUnderstood(each.address(), "kept, but the manual does not define it");
  }
  for (const v1::Point& point : site.points()) {
    if (site::FindById(before.points(), point.id()) == nullptr)
      report_.ToDo(point.id(), "give the point its wire");
  }
  for (const v1::VoiceMessage& message : site.messages()) {
    if (site::FindById(before.messages(), message.id()) == nullptr)
      report_.ToDo(message.id(), "upload the message's recording, or check its text");
  }
  for (const v1::SpeedDial& old : before.speed_dials()) {
    const auto now = std::ranges::find(site.speed_dials(), old.entry(), &v1::SpeedDial::entry);
    if (now == site.speed_dials().end() || now->number() != old.number())
      report_.ToDo(absl::StrCat("speed dial ", old.entry()),
                   "check that the site no longer needs " + old.number());
  }
  if (std::ranges::count(
          site::FindById(site.phone_patches(), box.phone_patch())->dialling().allowed(), "...") > 0)
    report_.ToDo("dialling.allowed",
                 "a begin code lets radios dial any number, as the box did: narrow it if you can");
  for (const runtime::Problem& warning : site::Warnings(site))
    report_.ToDo(warning.field, warning.message);
}

}  // namespace pentone::importers

#include "importers/format.h"

#include <algorithm>

#include "importers/box_files.h"
#include "importers/bum150.h"
#include "importers/subscribers.h"
#include "runtime/status.h"
#include "site/text.h"
#include "site/validate.h"

namespace pentone::importers {

const std::vector<Format>& Formats() {
  static const std::vector<Format> kFormats = {
      {.name = "ft635",
       .about = "An FT 635 telephone patch's registers and speed dials",
       .read = ReadFt635,
       .write = WriteFt635},
      {.name = "dhr",
       .about = "A D.H.R. interface's addresses, as commands or as a table",
       .read = ReadDhr},
      {.name = "bum150",
       .about = "A BUM-150 amplifier's BUM150.TXT, or its memory card's folder",
       .read = ReadBum150,
       .names_in_folder = {"BUM150.TXT", "BUM100.TXT"}},
      {.name = "subscribers",
       .about = "The directory as CSV: number, name, channels",
       .read = ReadSubscribers,
       .write = WriteSubscribers,
       .max_bytes = site::kMaxTextFileBytes},
  };
  return kFormats;
}

const Format* FindFormat(const std::string& name) {
  const auto found = std::ranges::find(Formats(), name, &Format::name);
  return found == Formats().end() ? nullptr : &*found;
}

absl::StatusOr<v1::Site> Import(const Format& format, const std::string& text,
                                const Options& options, v1::Site site, Report& report) {
  if (site.zones().empty()) site.add_zones()->set_id("main");
  PENTONE_RETURN_IF_ERROR(format.read(text, options, site, report));
  const absl::Status valid = runtime::ToStatus(site::Validate(site));
  if (valid.ok()) return site;
  return absl::InvalidArgumentError(
      absl::StrCat(options.file, ": the site would not be valid with this:\n", valid.message()));
}

absl::Status LineError(const Options& options, int line, const std::string& what) {
  return absl::InvalidArgumentError(absl::StrCat(options.file, ":", line, ": ", what));
}

}  // namespace pentone::importers

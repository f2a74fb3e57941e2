#pragma once

// The files of other equipment, which become a site or are written from one.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "importers/report.h"
#include "pentone/v1/site.pb.h"

namespace pentone::importers {

struct Options {
  // The file's name, for messages.
  std::string file;
  // If the user gave the file's folder: the paths of the files in it.
  std::optional<std::vector<std::string>> folder;
  // For `subscribers`: `names` or `mask`, if the user has said what a lone number of a channel is.
  std::string channels;
  // For `bum150`: 1 or 4, if the user has said how many lines the model has.
  int lines = 0;
  // For `bum150`: what the ids of its lines, points and messages start with.
  std::string prefix;
  // For `ft635` and `dhr`: the box's id, and the radio channel of a new one.
  std::string box;
  std::string channel;
};

struct Format {
  const char* name;
  // For `--help`.
  const char* about;
  // Merges `text`, which is UTF-8 with `\n` line ends, into `site`. That is a valid site, or one
  // with nothing but a zone. It reads no files.
  absl::Status (*read)(const std::string& text, const Options& options, v1::Site& site,
                       Report& report);
  // The file for a valid site, as it was written. Null if the format is only read.
  absl::StatusOr<std::string> (*write)(const v1::Site& site, const Options& options,
                                       Report& report) = nullptr;
  // A larger file is refused unread.
  size_t max_bytes = 1 << 20;
  // If a folder may stand for the file: what the file is called there, in capitals.
  std::vector<std::string> names_in_folder;
};

const std::vector<Format>& Formats();

// Null if there is none of that name.
const Format* FindFormat(const std::string& name);

// `site`, which is valid or empty, with `text` merged into it. The result is valid.
absl::StatusOr<v1::Site> Import(const Format& format, const std::string& text,
                                const Options& options, v1::Site site, Report& report);

// INVALID_ARGUMENT, as `FILE:LINE: what`. Lines count from 1.
absl::Status LineError(const Options& options, int line, const std::string& what);

}  // namespace pentone::importers

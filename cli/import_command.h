#pragma once

// `pentone import` and `pentone export`

#include <string>
#include <vector>

#include "connection.h"

namespace pentone::cli {

struct ImportOptions {
  std::string format;
  std::string file;
  std::string site;
  std::string encoding;
  bool full_report = false;
  // See importers::Options.
  std::string channels;
  int lines = 0;
  std::string prefix;
  std::string box;
  std::string channel;
};

struct FileFormat {
  const char* name;
  const char* about;
  bool exported;
};

std::vector<FileFormat> FileFormats();

absl::Status ImportFile(const ImportOptions& options);
// From `options.site`, or without that from the running site.
absl::Status ExportFile(Connection& connection, const ImportOptions& options);

}  // namespace pentone::cli

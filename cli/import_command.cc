#include "import_command.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "config_commands.h"
#include "importers/format.h"
#include "output.h"
#include "runtime/status.h"
#include "site/yaml.h"
#include "user_text.h"

namespace pentone::cli {
namespace {

constexpr size_t kMaxFilesInFolder = 10'000;

// Where the format's file is: at `path`, or in the folder that this names. A folder without
// one stands for an empty file.
absl::StatusOr<importers::Options> FindImportFile(const importers::Format& format,
                                                  const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (format.names_in_folder.empty() || !fs::is_directory(path, error)) return {{.file = path}};
  std::vector<std::string> files;
  std::vector<std::string> found;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    files.push_back(entry.path());
    if (files.size() > kMaxFilesInFolder) {
      return absl::InvalidArgumentError(
          absl::StrCat(path, ": has more files than the limit of ", kMaxFilesInFolder));
    }
    const std::string name = absl::AsciiStrToUpper(entry.path().filename().string());
    if (std::ranges::count(format.names_in_folder, name) > 0) found.push_back(entry.path());
  }
  if (error) return absl::UnavailableError(absl::StrCat(path, ": ", error.message()));
  std::ranges::sort(files);
  std::ranges::sort(found);
  if (found.size() > 1) {
    return absl::InvalidArgumentError("there are " + absl::StrJoin(found, " and ") +
                                      ": keep only one of them in the folder");
  }
  return {{.file = found.empty() ? path : found[0], .folder = files}};
}

absl::Status Deliver(const std::string& text, const importers::Report& report,
                     const ImportOptions& options) {
  std::cout << text << std::flush;
  if (!std::cout) return absl::DataLossError("cannot write to standard output");
  Tell(report.Text(options.full_report));
  return absl::OkStatus();
}

absl::StatusOr<v1::Site> SiteToExport(Connection& connection, const ImportOptions& options) {
  if (!options.site.empty()) return ReadUserSite(options.site, options.encoding);
  absl::StatusOr<v1::GetSiteResponse> stored = FetchSite(connection, 0, true);
  if (!stored.ok()) return stored.status();
  return std::move(*stored->mutable_site());
}

}  // namespace

std::vector<FileFormat> FileFormats() {
  std::vector<FileFormat> formats;
  for (const importers::Format& format : importers::Formats())
    formats.push_back({format.name, format.about, format.write != nullptr});
  return formats;
}

absl::Status ImportFile(const ImportOptions& options) {
  if (options.file == "-" && options.site == "-")
    return absl::InvalidArgumentError("only one of the file and --site can be standard input");
  const importers::Format& format = *importers::FindFormat(options.format);
  absl::StatusOr<importers::Options> source = FindImportFile(format, options.file);
  if (!source.ok()) return source.status();
  source->channels = options.channels;
  source->lines = options.lines;
  source->prefix = options.prefix;
  source->box = options.box;
  source->channel = options.channel;
  const absl::StatusOr<std::string> text =
      source->folder && source->file == options.file
          ? ""
          : ReadUserText(source->file, options.encoding, format.max_bytes);
  if (!text.ok()) return text.status();
  absl::StatusOr<v1::Site> site =
      options.site.empty() ? v1::Site() : ReadUserSite(options.site, options.encoding);
  if (!site.ok()) return site.status();
  importers::Report report;
  site = importers::Import(format, *text, *source, *std::move(site), report);
  if (!site.ok()) return site.status();
  const std::string yaml = site::WriteYaml(*site);
  if (yaml.size() <= site::kMaxTextFileBytes) return Deliver(yaml, report, options);
  return absl::InvalidArgumentError(
      absl::StrCat(source->file, ": the site's YAML would be larger than the limit of ",
                   site::kMaxTextFileBytes >> 20, " MiB: shorten the names"));
}

absl::Status ExportFile(Connection& connection, const ImportOptions& options) {
  const absl::StatusOr<v1::Site> site = SiteToExport(connection, options);
  if (!site.ok()) return site.status();
  importers::Report report;
  const absl::StatusOr<std::string> text =
      importers::FindFormat(options.format)
          ->write(*site, {.file = options.site, .box = options.box}, report);
  if (!text.ok()) return text.status();
  return Deliver(*text, report, options);
}

}  // namespace pentone::cli

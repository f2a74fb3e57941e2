#pragma once

// The column of channels in a table of subscribers. A cell lists ids or names, or is a bit mask of
// the site's first five radio channels.

#include <map>
#include <string>
#include <vector>

#include "importers/subscriber_table.h"

namespace pentone::importers {

class ChannelCells {
 public:
  using Ids = std::vector<std::string>;

  // A site without radio channels gets those that Read() meets. It must outlive this.
  explicit ChannelCells(v1::Site& site);

  // Settles from the whole column whether a lone number is a mask or a channel. Call it first.
  absl::Status Survey(const SubscriberTable& table, const Options& options, Report& report);

  absl::StatusOr<Ids> Read(const std::string& cell);

  // The channels that Read() has added to the site.
  const Ids& added() const { return added_; }

 private:
  absl::StatusOr<Ids> AsMask(int mask) const;
  absl::StatusOr<Ids> AsNames(const std::string& cell) const;
  absl::StatusOr<std::string> Find(const std::string& name) const;
  absl::StatusOr<Ids> ReadAnew(const std::string& cell);
  absl::Status Add(const std::string& name);
  void Index(const v1::Channel& channel);

  v1::Site& site_;
  Ids radios_;
  // By id or name, in lower case.
  std::map<std::string, Ids> known_;
  bool adding_ = false;
  bool masks_ = false;
  // A lone number that cannot be read in the column's way may be read in the other.
  bool lenient_ = true;
  Ids added_;
  std::map<std::string, absl::StatusOr<Ids>> read_;
};

// The cell that means these channels of `site`, in any table and without a flag.
std::string ChannelCell(const v1::Subscriber& subscriber, const v1::Site& site);

}  // namespace pentone::importers

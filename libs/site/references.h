#pragma once

// Checks of what one setting says about another. For libs/site alone.

#include <map>
#include <optional>
#include <string>

#include "site/findings.h"
#include "site/pattern.h"

namespace pentone::site {

// Each check adds a finding if it fails, and then gives nothing. An empty text passes, and gives
// nothing too.
class References {
 public:
  // `site` has its defaults.
  References(const v1::Site& site, Findings& findings);

  // A radio channel that is no further receiver. It is required.
  const v1::Channel* Radio(const std::string& field, const std::string& id);
  const v1::Channel* Line(const std::string& field, const std::string& id);
  // With no `zone`, any will do.
  void Point(const std::string& field, const std::string& id, const std::string& zone, bool output);
  void SameZone(const std::string& field, const v1::Channel* channel, const std::string& zone);

  // A pattern that the channel, if there is one, can decode.
  std::optional<Pattern> Heard(const std::string& field, const std::string& text,
                               const v1::Channel* channel);
  // A pattern that it can send. It has no `K`, or else `address_digits` of them.
  std::optional<Pattern> Sent(const std::string& field, const std::string& text,
                              const v1::Channel* channel, std::optional<int> address_digits);
  void Decodes(const std::string& field, const v1::Channel* channel, bool dtmf);
  void Transmits(const std::string& field, const v1::Channel* channel);
  void AddressDigits(const std::string& field, const std::optional<Pattern>& pattern, int digits);

  const v1::Channel* FindChannel(const std::string& id) const;

 private:
  Findings& findings_;
  std::map<std::string, const v1::Channel*> channels_;
  std::map<std::string, const v1::Point*> points_;
};

}  // namespace pentone::site

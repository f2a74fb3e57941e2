// Two patterns and a code that is heard, a line each.

#include "absl/strings/str_split.h"
#include "require.h"
#include "site/pattern.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using pentone::fuzz::Require;
  using pentone::site::Pattern;
  std::vector<std::string> lines = absl::StrSplit(absl::string_view(data, size), '\n');
  lines.resize(3);
  for (const auto alphabet :
       {Pattern::Alphabet::kFiveTone, Pattern::Alphabet::kDtmf, Pattern::Alphabet::kHex}) {
    const auto first = Pattern::Parse(lines[0], alphabet);
    const auto second = Pattern::Parse(lines[1], alphabet);
    if (!first.ok() || !second.ok()) continue;
    Require(first->Covers(*first), "a pattern covers itself");
    Require(first->Overlaps(*second) == second->Overlaps(*first), "overlapping is mutual");
    Require(!first->Covers(*second) || first->Overlaps(*second), "what covers, overlaps");
    const auto heard = Pattern::BurstsOf(lines[2]);
    const auto address = first->Match(heard, Pattern::Extent::kPrefix);
    Require(!first->Match(heard) || address, "a whole match is also a match of the start");
    if (!address) continue;
    Require(std::ssize(*address) == first->address_digits(), "an address fills the K places");
    Require(!first->Fill(*address).empty(), "an address gives a code");
  }
  return 0;
}

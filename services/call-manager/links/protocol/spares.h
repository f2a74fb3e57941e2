#pragma once

#include <optional>
#include <string>
#include <vector>

#include "links/protocol/channel_plan.h"

namespace pentone::links {

// One end's swaps of poor frequencies for spares, during one link. Every frame has the whole list,
// so the next one makes up for a notice that is lost.
class Spares {
 public:
  explicit Spares(int frequencies) : listening_(frequencies, '\0'), records_(frequencies) {}

  // The other end sends on this frequency now. Returns the spare to listen on.
  int Expect(int frequency);
  // Its frame has come, with its own list.
  void Heard(const std::string& list);

  // For LinkFrame.spares.
  std::string List() const { return swapped_ ? listening_ : ""; }
  // The spare that the other end listens on.
  int ToSendOn(int frequency) const;

 private:
  struct Record {
    int misses = 0;
    bool worked = false;
  };

  void Miss(int frequency);

  std::string listening_;
  std::string sending_;
  std::vector<Record> records_;
  std::optional<int> expected_;
  int misses_in_a_row_ = 0;
  bool swapped_ = false;
};

}  // namespace pentone::links

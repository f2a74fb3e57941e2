#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/time/time.h"

namespace pentone::relay {

// Puts 20 ms Opus packets, untouched, into an Ogg Opus file (RFC 7845).
class OggOpusWriter {
 public:
  // `comments` are such as `TITLE=text`.
  OggOpusWriter(int serial, const std::vector<std::string>& comments);
  ~OggOpusWriter();

  // `lost` frames are missing before it, which a player then conceals.
  void Add(const std::string& packet, uint64_t lost = 0);
  // The next whole pages. They end before the latest packet, which may yet prove to be the last.
  std::string TakePages();
  // The rest of the file. There must have been a packet.
  std::string Finish();

  int64_t frames() const { return frames_; }

 private:
  struct Stream;

  void Put(const std::string& packet, int64_t frames, bool last);

  std::unique_ptr<Stream> stream_;
  std::string pages_;
  std::string latest_;
  int64_t frames_ = 0;
};

// The first audio packets of such a file, up to `most`.
std::vector<std::string> ReadOggOpus(const std::string& file, size_t most);

// Makes a file that was cut short whole: drops a broken last page, and marks the one before as the
// end. Returns how long it plays, which is zero if it has no audio.
absl::Duration MendOggOpus(std::string& file);

}  // namespace pentone::relay

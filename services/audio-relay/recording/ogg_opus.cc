#include "recording/ogg_opus.h"

#include <ogg/ogg.h>

#include <cstring>

#include "runtime/frame_clock.h"

namespace pentone::relay {
namespace {

// The least delay of any Opus encoder, at 48 kHz.
constexpr uint32_t kPreSkip = 120;
constexpr unsigned char kEndOfStream = 0x04;
constexpr int kPageFlagsAt = 5;

std::string LittleEndian(size_t value, int bytes) {
  std::string text;
  for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> (8 * i));
  return text;
}

std::string Counted(const std::string& text) { return LittleEndian(text.size(), 4) + text; }

}  // namespace

struct OggOpusWriter::Stream {
  ogg_stream_state state;
};

OggOpusWriter::OggOpusWriter(int serial, const std::vector<std::string>& comments)
    : stream_(std::make_unique<Stream>()) {
  ogg_stream_init(&stream_->state, serial);
  // Version 1 and one channel; the pre-skip and the input's rate; no gain, and the plain mapping.
  Put("OpusHead\x01\x01" + LittleEndian(kPreSkip, 2) + LittleEndian(8000, 4) + LittleEndian(0, 3),
      0, false);
  std::string tags = "OpusTags" + Counted("Pentone") + LittleEndian(comments.size(), 4);
  for (const std::string& comment : comments) tags += Counted(comment);
  Put(tags, 0, false);
  pages_ = TakePages();
}

OggOpusWriter::~OggOpusWriter() { ogg_stream_clear(&stream_->state); }

void OggOpusWriter::Add(const std::string& packet, uint64_t lost) {
  if (frames_ > 0) Put(latest_, frames_, false);
  // One frame of no bytes: fullband CELT, 20 ms.
  for (; lost > 0; --lost) Put("\xF8", ++frames_, false);
  latest_ = packet;
  ++frames_;
}

std::string OggOpusWriter::TakePages() {
  for (ogg_page page; ogg_stream_flush(&stream_->state, &page) != 0;) {
    pages_.append(reinterpret_cast<const char*>(page.header), page.header_len);
    pages_.append(reinterpret_cast<const char*>(page.body), page.body_len);
  }
  return std::exchange(pages_, {});
}

std::string OggOpusWriter::Finish() {
  Put(latest_, frames_, true);
  return TakePages();
}

void OggOpusWriter::Put(const std::string& packet, int64_t frames, bool last) {
  ogg_iovec_t bytes{const_cast<char*>(packet.data()), packet.size()};
  ogg_stream_iovecin(&stream_->state, &bytes, 1, last ? 1 : 0,
                     frames * static_cast<int64_t>(runtime::kSampleClockPerFrame));
}

std::vector<std::string> ReadOggOpus(const std::string& file, size_t most) {
  constexpr int kHeaderPackets = 2;
  ogg_sync_state sync;
  ogg_sync_init(&sync);
  ogg_stream_state stream;
  ogg_stream_init(&stream, 0);
  const auto size = static_cast<long>(file.size());
  std::memcpy(ogg_sync_buffer(&sync, size + 1), file.data(), file.size());
  ogg_sync_wrote(&sync, size);
  std::vector<std::string> packets;
  for (ogg_page page; packets.size() < most && ogg_sync_pageout(&sync, &page) > 0;) {
    if (ogg_page_bos(&page) != 0) ogg_stream_reset_serialno(&stream, ogg_page_serialno(&page));
    ogg_stream_pagein(&stream, &page);
    for (ogg_packet packet; packets.size() < most && ogg_stream_packetout(&stream, &packet) > 0;) {
      if (packet.packetno >= kHeaderPackets)
        packets.emplace_back(reinterpret_cast<const char*>(packet.packet), packet.bytes);
    }
  }
  ogg_stream_clear(&stream);
  ogg_sync_clear(&sync);
  return packets;
}

absl::Duration MendOggOpus(std::string& file) {
  ogg_sync_state sync;
  ogg_sync_init(&sync);
  const auto size = static_cast<long>(file.size());
  std::memcpy(ogg_sync_buffer(&sync, size + 1), file.data(), file.size());
  ogg_sync_wrote(&sync, size);
  ogg_page last{};
  size_t end = 0;
  for (ogg_page page; ogg_sync_pageseek(&sync, &page) > 0; last = page)
    end += page.header_len + page.body_len;
  int64_t samples = 0;
  if (end > 0) {
    last.header[kPageFlagsAt] |= kEndOfStream;
    ogg_page_checksum_set(&last);
    std::memcpy(&file[end - last.body_len - last.header_len], last.header, last.header_len);
    samples = std::max<int64_t>(0, ogg_page_granulepos(&last));
  }
  file.resize(end);
  ogg_sync_clear(&sync);
  return absl::Seconds(samples) / runtime::kSampleClockRate;
}

}  // namespace pentone::relay

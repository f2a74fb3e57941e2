#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "guard/guard.h"
#include "ports/debouncer.h"
#include "ports/port.h"

namespace pentone::radio {

// What is known of a line. Its polarity has been taken into account.
struct WireState {
  // An input as last read, and an output as last set or, until then, as found.
  std::optional<bool> on;
  std::string fault;
  // The last order that the device has carried out.
  uint64_t order = 0;

  bool operator==(const WireState&) const = default;
};

// Keeps the lines of one Port as they should be: opens it, writes outputs until that has worked,
// reads inputs, and starts over when the device fails. A line that keys a radio is on only while
// the guard knows how to turn it off.
class PortDriver {
 public:
  struct Line {
    Line(const Pin& at, absl::Duration read_every, bool keys_a_radio, absl::Duration debounce)
        : pin(at), interval(read_every), keys(keys_a_radio), debouncer(debounce) {}

    const Pin pin;
    const absl::Duration interval;
    const bool keys;
    // What is read from it counts. Set before the line is added.
    bool read_back = !keys;
    Debouncer debouncer;
    // Written by the line's owner. An order is a count times two, plus one for on; 0 is none.
    std::atomic<uint64_t> order = 0;
    std::atomic<bool> removed = false;

    // The rest is the driver's.
    WireState state;
    uint64_t written = 0;
    int undone = 0;
    absl::Duration next_read;
    absl::Duration next_write;
    std::shared_ptr<void> will;
  };
  using Report = std::function<void(const std::shared_ptr<Line>&, const WireState&)>;

  PortDriver(decltype(PinAddress::open) open, std::shared_ptr<Guard> guard)
      : open_(std::move(open)), guard_(std::move(guard)) {}
  ~PortDriver() { Close(); }

  // Safe on any thread.
  void Add(std::shared_ptr<Line> line);
  // Likewise. Changes all the time unless the device hangs.
  uint64_t progress() const { return progress_; }

  // Does what is due and reports the lines that changed. Returns how long to wait for the next
  // pass, unless a line gets an order before that; infinite when no line is left.
  absl::Duration Pass(absl::Duration now, const Report& report);

 private:
  std::vector<std::shared_ptr<Line>> Lines();
  absl::Status Write(Line& line, absl::Duration now, WireState& state);
  absl::Status Read(Line& line, absl::Duration now, WireState& state);
  void Close();

  const decltype(PinAddress::open) open_;
  const std::shared_ptr<Guard> guard_;
  std::unique_ptr<Port> port_;
  std::atomic<uint64_t> progress_ = 0;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Line>> lines_;  // Guarded by mutex_.
};

}  // namespace pentone::radio

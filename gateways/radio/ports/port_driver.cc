#include "ports/port_driver.h"

#include <algorithm>

#include "runtime/status.h"

namespace pentone::radio {

constexpr absl::Duration kRetryPort = absl::Milliseconds(250);
constexpr int kMostUndone = 3;

void PortDriver::Add(std::shared_ptr<Line> line) {
  const std::lock_guard lock(mutex_);
  lines_.push_back(std::move(line));
}

// A keying line stays after its removal until it is known to be off, unless another has its pin.
std::vector<std::shared_ptr<PortDriver::Line>> PortDriver::Lines() {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<Line>> kept;
  for (const auto& line : lines_) {
    const auto replaces = [&](const auto& other) {
      return !other->removed && other->pin == line->pin;
    };
    if (!line->removed ||
        (line->keys && line->state.on == true && std::ranges::none_of(lines_, replaces))) {
      kept.push_back(line);
    } else {
      line->will.reset();
    }
  }
  return lines_ = kept;
}

absl::Duration PortDriver::Pass(absl::Duration now, const Report& report) {
  const std::vector<std::shared_ptr<Line>> lines = Lines();
  if (lines.empty()) return absl::InfiniteDuration();
  std::vector<Pin> pins;
  pins.reserve(lines.size());
  for (const auto& line : lines) pins.push_back(line->pin);
  const auto update = [&](const std::shared_ptr<Line>& line, const WireState& state) {
    if (std::exchange(line->state, state) != state) report(line, state);
  };

  absl::Status lost;
  if (port_ == nullptr) {
    auto opened = open_(pins);
    lost = opened.status();
    if (opened.ok()) port_ = *std::move(opened);
  }
  if (lost.ok()) port_->Prepare(pins);
  absl::Duration due = now + kRetryPort;
  for (size_t i = 0; i < lines.size() && lost.ok(); ++i, ++progress_) {
    WireState state = lines[i]->state;
    absl::Status status = Write(*lines[i], now, state);
    if (status.ok()) status = Read(*lines[i], now, state);
    if (!status.ok()) state.fault = runtime::MessageOf(status);
    if (!absl::IsFailedPrecondition(status)) lost = status;
    update(lines[i], state);
    due = std::min(due, std::max(lines[i]->next_read, lines[i]->next_write));
  }
  ++progress_;
  if (lost.ok()) return due - now;

  Close();
  for (const auto& line : lines) update(line, {line->state.on, runtime::MessageOf(lost)});
  return kRetryPort;
}

absl::Status PortDriver::Write(Line& line, absl::Duration now, WireState& state) {
  const uint64_t order = line.order;
  if (order == line.written) return absl::OkStatus();
  const bool on = order % 2 == 1;
  if (line.keys && on) {
    // From here on it may be keyed, whatever the device answers.
    state.on = true;
    if (line.written == 0) PENTONE_RETURN_IF_ERROR(port_->Set(line.pin, line.pin.inverted));
    if (const auto off = port_->OffCommand(line.pin)) line.will = guard_->Leave(*off);
  }
  line.next_write = now + kRetryPort;
  PENTONE_RETURN_IF_ERROR(port_->Set(line.pin, on != line.pin.inverted));
  line.next_write = now;
  if (!on) line.will.reset();
  line.written = order;
  state = {on, line.undone < kMostUndone ? "" : state.fault, order};
  return absl::OkStatus();
}

absl::Status PortDriver::Read(Line& line, absl::Duration now, WireState& state) {
  if (now < line.next_read) return absl::OkStatus();
  const absl::StatusOr<bool> high = port_->Get(line.pin);
  line.next_read = now + (high.ok() && !line.keys ? line.interval : kRetryPort);
  // A keying line is read only to see that its device is there: somebody may be at the radio.
  if (!line.read_back)
    return absl::IsFailedPrecondition(high.status()) ? absl::OkStatus() : high.status();
  if (!high.ok()) return high.status();
  const bool on = *high != line.pin.inverted;
  if (line.written == 0) {
    state = {line.debouncer.Take(on, now)};
  } else if (on == state.on) {
    line.undone = 0;
    state.fault.clear();
  } else {
    // The device has restarted, or somebody else writes to it.
    line.written = 0;
    line.undone = std::min(line.undone + 1, kMostUndone);
    if (line.undone == kMostUndone) state.fault = "the output does not stay as it is set";
  }
  return absl::OkStatus();
}

void PortDriver::Close() {
  std::unique_lock lock(mutex_);
  const std::vector<std::shared_ptr<Line>> lines = lines_;
  lock.unlock();
  for (const auto& line : lines) {
    // A server that hangs may still carry out what it was sent, so the last of that must be off.
    if (line->will != nullptr) {
      if (const auto off = port_->OffCommand(line->pin)) off->Run();
    }
    line->will.reset();
    line->written = 0;
    line->next_read = line->next_write = absl::ZeroDuration();
  }
  port_.reset();
}

}  // namespace pentone::radio

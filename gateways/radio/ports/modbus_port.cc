// The contacts of a Modbus TCP device. A pin's bank is its unit id, plus kInputBank for a discrete
// input, and its number is its address.

#include <modbus.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "ports/pins.h"
#include "runtime/address.h"

namespace pentone::radio {
namespace {

constexpr int kInputBank = 256;
constexpr std::chrono::seconds kSilentUnitRest(10);

using ModbusContext = std::unique_ptr<modbus_t, void (*)(modbus_t*)>;

class ModbusPort final : public Port {
 public:
  ModbusPort(std::string name, ModbusContext context)
      : name_(std::move(name)), context_(std::move(context)) {}

  void Prepare(std::span<const Pin> pins) override {
    read_.clear();
    wanted_.clear();
    for (const Pin& pin : pins) wanted_.emplace(pin.bank, pin.number);
  }

  absl::Status Set(const Pin& pin, bool high) override {
    read_.erase({pin.bank, pin.number});
    return Request(pin, [&] { return modbus_write_bit(context_.get(), pin.number, high ? 1 : 0); });
  }

  absl::StatusOr<bool> Get(const Pin& pin) override {
    const Contact contact(pin.bank, pin.number);
    if (read_.contains(contact)) return read_[contact];
    // Neighbours come in the same request. If one of them does not exist, this one is asked alone.
    int count = 1;
    while (count < MODBUS_MAX_READ_BITS && wanted_.contains({pin.bank, pin.number + count}))
      ++count;
    absl::Status status = Read(pin, count);
    if (count > 1 && absl::IsFailedPrecondition(status)) status = Read(pin, 1);
    if (!status.ok()) return status;
    return read_[contact];
  }

 private:
  using Contact = std::pair<int, int>;

  absl::Status Read(const Pin& first, int count) {
    std::vector<uint8_t> bits(count);
    const auto read = first.bank >= kInputBank ? modbus_read_input_bits : modbus_read_bits;
    absl::Status status =
        Request(first, [&] { return read(context_.get(), first.number, count, bits.data()); });
    for (int i = 0; status.ok() && i < count; ++i)
      read_[{first.bank, first.number + i}] = bits[i] != 0;
    return status;
  }

  absl::Status Request(const Pin& pin, const std::function<int()>& request) {
    const auto now = std::chrono::steady_clock::now();
    const int unit = pin.bank % kInputBank;
    int error = ETIMEDOUT;
    if (now >= silent_until_[unit]) {
      modbus_set_slave(context_.get(), unit);
      if (request() >= 0) return absl::OkStatus();
      error = errno;
      if (error == ETIMEDOUT) silent_until_[unit] = now + kSilentUnitRest;
    }
    // Behind a Modbus gateway, one dead unit must not take the others with it.
    const bool others_answer = std::ranges::any_of(wanted_, [&](const Contact& other) {
      return now >= silent_until_[other.first % kInputBank];
    });
    if ((error >= EMBXILFUN && error <= EMBXGTAR) || (error == ETIMEDOUT && others_answer)) {
      return absl::FailedPreconditionError(absl::StrCat(name_, ", unit ", unit, ", address ",
                                                        pin.number, ": ", modbus_strerror(error)));
    }
    return absl::UnavailableError(absl::StrCat(name_, ": ", modbus_strerror(error)));
  }

  const std::string name_;
  ModbusContext context_;
  std::set<Contact> wanted_;
  std::map<Contact, bool> read_;
  std::map<int, std::chrono::steady_clock::time_point> silent_until_;
};

absl::StatusOr<std::unique_ptr<Port>> ConnectModbus(const std::string& text,
                                                    const std::string& name) {
  const auto address = runtime::Address::Parse(text);
  if (!address.ok()) return address.status();
  std::string host = address->host();
  std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
  ModbusContext context(modbus_new_tcp_pi(host.c_str(), std::to_string(address->port()).c_str()),
                        [](modbus_t* open) {
                          modbus_close(open);
                          modbus_free(open);
                        });
  if (context == nullptr || modbus_set_response_timeout(context.get(), 1, 0) != 0 ||
      modbus_connect(context.get()) != 0) {
    return absl::UnavailableError(absl::StrCat(name, ": cannot connect"));
  }
  return std::make_unique<ModbusPort>(name, std::move(context));
}

}  // namespace

PinAddress PinOf(const v1::ModbusPoint& point) {
  const std::string name = "Modbus device " + point.address();
  return {
      name,
      [text = point.address(), name](std::span<const Pin>) { return ConnectModbus(text, name); },
      point.has_coil() ? Pin{point.unit(), point.coil()}
                       : Pin{point.unit() + kInputBank, point.discrete_input()},
      absl::Milliseconds(25)};
}

}  // namespace pentone::radio

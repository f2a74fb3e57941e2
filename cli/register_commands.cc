#include "register_commands.h"

#include <unistd.h>

#include <array>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "output.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

template <class Registers>
void PrintRegisters(const Registers& registers, bool json) {
  Table rows = {{"REGISTER", "VALUE", "SETTINGS", "MEANING"}};
  for (const v1::Register& each : registers) {
    if (json) Print(ToJson(each));
    rows.push_back({each.address(),
                    each.state() == v1::Register::INEXPRESSIBLE ? "?" : each.value(),
                    each.settings().empty() ? InWords(v1::Register::State_Name(each.state()))
                                            : each.settings(),
                    each.meaning()});
  }
  if (json) return;
  PrintTable(rows);
  // Many registers can share one cause.
  std::string last;
  for (const v1::Register& each : registers) {
    for (const std::string& note : each.notes()) {
      if (std::exchange(last, note) != note) Warn("register " + each.address() + ": " + note);
    }
  }
}

absl::StatusOr<v1::Register> FetchRegister(Connection& connection, const std::string& box,
                                           const std::string& address) {
  v1::GetRegisterRequest request;
  request.set_box(box);
  request.set_address(address);
  return connection.store().Await<v1::Register>(request);
}

}  // namespace

absl::Status ShowRegisters(Connection& connection, const RegisterOptions& options) {
  v1::ListRegistersRequest request;
  request.set_box(options.box);
  const auto all = connection.store().Await<v1::ListRegistersResponse>(request);
  if (!all.ok()) return all.status();
  std::vector<v1::Register> shown(all->registers().begin(), all->registers().end());
  if (!options.all)
    std::erase_if(shown,
                  [](const auto& each) { return each.value().empty() && each.notes().empty(); });
  PrintRegisters(shown, connection.json());
  return absl::OkStatus();
}

absl::Status ShowRegister(Connection& connection, const RegisterOptions& options) {
  const absl::StatusOr<v1::Register> found =
      FetchRegister(connection, options.box, options.address);
  if (!found.ok()) return found.status();
  PrintRegisters(std::array{*found}, connection.json());
  return absl::OkStatus();
}

absl::Status WriteRegisters(Connection& connection, const RegisterOptions& options) {
  if (options.pairs.size() % 2 != 0)
    return absl::InvalidArgumentError("register " + runtime::Quote(options.pairs.back()) +
                                      " has no value: give '' for an empty one");
  v1::SetRegistersRequest request;
  request.set_box(options.box);
  request.set_request_id(runtime::RandomId());
  for (size_t i = 0; i < options.pairs.size(); i += 2) {
    v1::Register& wanted = *request.add_registers();
    wanted.set_address(options.pairs[i]);
    wanted.set_value(options.pairs[i + 1]);
  }
  if (options.expected) {
    const absl::StatusOr<v1::Register> now =
        FetchRegister(connection, options.box, options.pairs[0]);
    if (!now.ok()) return now.status();
    if (!absl::EqualsIgnoreCase(now->value(), *options.expected))
      return absl::AbortedError("register " + now->address() + " is " +
                                runtime::Quote(now->value()) + " now");
    request.mutable_registers(0)->set_etag(now->etag());
  }
  const auto written =
      connection.store().Await<v1::SetRegistersResponse>(request, absl::Seconds(60));
  if (!written.ok()) return written.status();
  if (connection.json()) {
    Print(ToJson(*written));
    return absl::OkStatus();
  }
  PrintRegisters(written->registers(), false);
  for (const std::string& change : written->changes()) PrintSafely(change);
  Print(absl::StrCat(written->changes().empty() ? "no setting changed: " : "",
                     "the site is at revision ", written->revision()));
  return absl::OkStatus();
}

absl::Status SetAccessCode(Connection& connection, const RegisterOptions& options) {
  v1::SetAccessCodeRequest request;
  request.set_box(options.box);
  if (!options.remove) {
    if (isatty(STDIN_FILENO) != 0) std::cerr << "Access code: " << std::flush;
    std::array<char, 64> line{};
    std::cin.getline(line.data(), line.size());
    request.set_code(std::string(absl::StripAsciiWhitespace(line.data())));
    if (request.code().empty())
      return absl::InvalidArgumentError("standard input has no access code");
  }
  PENTONE_RETURN_IF_ERROR(connection.store().Await<google::protobuf::Empty>(request).status());
  Print(connection.json() ? "{}"
        : options.remove
            ? "the access code is removed"
            : "the access code is set; it works while the box has `phone_programming`");
  return absl::OkStatus();
}

}  // namespace pentone::cli

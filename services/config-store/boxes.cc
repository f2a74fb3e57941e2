#include "boxes.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "journal.h"
#include "registers/registers.h"
#include "revisions.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "runtime/tokens.h"
#include "site/diff.h"
#include "site/validate.h"

namespace pentone::store {
namespace {

using Programmed = v1::ProgramBoxResponse;

constexpr size_t kShortestAccessCode = 6;
constexpr int kWrongCodesAllowed = 3;
constexpr size_t kRegistersInAComment = 5;

struct StoredBox {
  v1::Site site;
  v1::Box box;
};

absl::StatusOr<StoredBox> ReadBox(Transaction& tx, const std::string& id, int64_t revision = 0) {
  const absl::StatusOr<StoredSite> stored = ReadSite(tx, revision);
  if (!stored.ok()) return stored.status();
  const absl::StatusOr<const v1::Box*> box = registers::FindBox(stored->site, id);
  if (!box.ok()) return box.status();
  return StoredBox{stored->site, **box};
}

std::vector<v1::Register> RegistersWithEtags(const v1::Site& site, const v1::Box& box) {
  std::vector<v1::Register> all = registers::Read(site, box);
  for (v1::Register& each : all) {
    const std::string& shown =
        each.state() == v1::Register::INEXPRESSIBLE ? each.notes(0) : each.value();
    each.set_etag(EtagOf(shown));
  }
  return all;
}

// An address that is not defined, and has no value, is not listed.
v1::Register RegisterAt(const std::vector<v1::Register>& all, const std::string& address) {
  const auto found = std::ranges::find(all, address, &v1::Register::address);
  if (found != all.end()) return *found;
  v1::Register empty;
  empty.set_address(address);
  empty.set_state(v1::Register::UNDEFINED);
  return empty;
}

std::string CommentFor(const v1::SetRegistersRequest& request) {
  if (std::cmp_greater(request.registers_size(), kRegistersInAComment))
    return absl::StrCat("Set ", request.registers_size(), " registers");
  return "Set register " +
         absl::StrJoin(request.registers(), ", ", [](std::string* out, const v1::Register& each) {
           absl::StrAppend(out, each.address(), " to ",
                           each.value().empty() ? "nothing" : each.value());
         });
}

absl::StatusOr<registers::Image> ValuesToWrite(const v1::Site& site, const v1::Box& box,
                                               const v1::SetRegistersRequest& request) {
  const std::vector<v1::Register> current = RegistersWithEtags(site, box);
  registers::Image values;
  for (const v1::Register& wanted : request.registers()) {
    const auto address = registers::ParseAddress(box.model(), wanted.address());
    if (!address.ok()) return address.status();
    const auto value = registers::ParseValue(box.model(), *address, wanted.value());
    if (!value.ok()) return runtime::Within("register " + *address, value.status());
    if (!values.emplace(*address, *value).second)
      return absl::InvalidArgumentError("register " + *address + " is given twice");
    if (!wanted.etag().empty() && wanted.etag() != RegisterAt(current, *address).etag())
      return absl::AbortedError("register " + *address +
                                " has changed since it was read: read it again");
  }
  return values;
}

std::vector<std::string> NewWarnings(const v1::Site& before, const v1::Site& after) {
  const std::vector<runtime::Problem> known = site::Warnings(before);
  std::vector<std::string> lines;
  for (const auto& [field, message] : site::Warnings(after)) {
    if (std::ranges::count(known, field, &runtime::Problem::field) == 0)
      lines.push_back(absl::StrCat(field, ": ", message));
  }
  return lines;
}

Programmed Outcome(Programmed::Outcome outcome, const std::string& detail,
                   const std::string& value = "") {
  Programmed response;
  response.set_outcome(outcome);
  response.set_detail(detail);
  response.set_value(value);
  return response;
}

Programmed TryAccessCode(Transaction& tx, const v1::ProgramBoxRequest& request) {
  const std::string box = "box " + request.box();
  const pqxx::result rows = tx.Run(
      "SELECT salt, sha256, failures, locked_until > clock_timestamp() FROM access_codes WHERE box "
      "= $1",
      request.box());
  if (rows.empty()) return Outcome(Programmed::SWITCHED_OFF, box + " has no access code");
  if (rows[0][3].as<bool>())
    return Outcome(Programmed::LOCKED, box + " is locked after wrong codes");
  const bool right =
      runtime::HashOfSecret(rows[0][0].c_str() + request.access_code()) == rows[0][1].c_str();
  const int failures = right ? 0 : rows[0][2].as<int>() + 1;
  tx.Run(R"sql(
    UPDATE access_codes SET failures = $2,
      locked_until = CASE WHEN $3 THEN clock_timestamp() + interval '15 minutes' ELSE locked_until END
    WHERE box = $1)sql",
         request.box(), failures, failures >= kWrongCodesAllowed);
  return right ? Outcome(Programmed::OPENED, box)
               : Outcome(Programmed::WRONG_CODE, "a wrong code for " + box);
}

absl::StatusOr<Programmed> CarryOut(Transaction& tx, const v1::Box& box,
                                    const v1::ProgramBoxRequest& request) {
  const absl::StatusOr<registers::Command> command =
      registers::ParseCommand(box.model(), request.keys());
  if (!command.ok()) return command.status();
  const std::string about = "box " + box.id() + ", register " + command->address;
  if (!command->value) {
    v1::GetRegisterRequest get;
    get.set_box(box.id());
    get.set_address(command->address);
    const absl::StatusOr<v1::Register> read = GetRegister(tx, get);
    if (!read.ok()) return read.status();
    if (read->state() == v1::Register::INEXPRESSIBLE)
      return absl::FailedPreconditionError(about + ": " + read->notes(0));
    return Outcome(Programmed::READ, about, read->value());
  }
  v1::SetRegistersRequest set;
  set.set_box(box.id());
  set.set_request_id(request.request_id());
  set.add_registers()->set_address(command->address);
  set.mutable_registers(0)->set_value(*command->value);
  PENTONE_RETURN_IF_ERROR(SetRegisters(tx, set, "telephone " + request.number()).status());
  return Outcome(Programmed::WRITTEN, about + ": " + *command->value, *command->value);
}

}  // namespace

absl::StatusOr<v1::Register> GetRegister(Transaction& tx, const v1::GetRegisterRequest& request) {
  const absl::StatusOr<StoredBox> stored = ReadBox(tx, request.box());
  if (!stored.ok()) return stored.status();
  const auto address = registers::ParseAddress(stored->box.model(), request.address());
  if (!address.ok()) return address.status();
  v1::Register found = RegisterAt(RegistersWithEtags(stored->site, stored->box), *address);
  if (found.etag().empty())
    return absl::NotFoundError("box " + stored->box.id() + " has no register " + *address);
  return found;
}

absl::StatusOr<v1::ListRegistersResponse> ListRegisters(Transaction& tx,
                                                        const v1::ListRegistersRequest& request) {
  const absl::StatusOr<StoredBox> stored = ReadBox(tx, request.box());
  if (!stored.ok()) return stored.status();
  v1::ListRegistersResponse response;
  for (v1::Register& each : RegistersWithEtags(stored->site, stored->box))
    *response.add_registers() = std::move(each);
  return response;
}

absl::StatusOr<v1::SetRegistersResponse> SetRegisters(Transaction& tx,
                                                      const v1::SetRegistersRequest& request,
                                                      const std::string& user) {
  v1::SetRegistersResponse response;
  std::vector<std::string> warnings;
  const auto revision =
      Revise(tx, {user, CommentFor(request), request.request_id()},
             [&](v1::Site& site, int64_t) -> absl::StatusOr<bool> {
               const absl::StatusOr<const v1::Box*> box = registers::FindBox(site, request.box());
               if (!box.ok()) return box.status();
               const absl::StatusOr<registers::Image> values = ValuesToWrite(site, **box, request);
               if (!values.ok()) return values.status();
               absl::StatusOr<v1::Site> written = registers::Write(site, (*box)->id(), *values);
               if (!written.ok()) return written.status();
               const std::vector<std::string> changes = site::Diff(site, *written);
               for (const std::string& line : changes) {
                 if (line.find("boxes[") != 2) response.add_changes(line);
               }
               warnings = NewWarnings(site, *written);
               site = *std::move(written);
               return !changes.empty();
             });
  if (!revision.ok()) return revision.status();
  const absl::StatusOr<StoredBox> stored = ReadBox(tx, request.box(), revision->number());
  if (!stored.ok()) return stored.status();
  const std::vector<v1::Register> all = RegistersWithEtags(stored->site, stored->box);
  for (const v1::Register& wanted : request.registers())
    *response.add_registers() = RegisterAt(
        all, registers::ParseAddress(stored->box.model(), wanted.address()).value_or(""));
  for (const std::string& warning : warnings) response.mutable_registers(0)->add_notes(warning);
  response.set_revision(revision->number());
  return response;
}

absl::StatusOr<google::protobuf::Empty> SetAccessCode(Transaction& tx,
                                                      const v1::SetAccessCodeRequest& request,
                                                      const std::string& user) {
  const std::string& code = request.code();
  if (!code.empty() &&
      (code.size() < kShortestAccessCode || !std::ranges::all_of(code, absl::ascii_isdigit)))
    return absl::InvalidArgumentError("code: an access code has 6 to 16 digits");
  Take(tx, Lock::kSite);
  const absl::StatusOr<StoredBox> stored = ReadBox(tx, request.box());
  if (!stored.ok()) return stored.status();
  tx.Run("DELETE FROM access_codes WHERE box = $1", stored->box.id());
  const std::string salt = runtime::RandomId();
  if (!code.empty())
    tx.Run("INSERT INTO access_codes VALUES ($1, $2, $3)", stored->box.id(), salt,
           runtime::HashOfSecret(salt + code));
  v1::AppendEventsRequest journal;
  v1::Event& event = *journal.add_events();
  event.set_id(runtime::RandomId());
  event.set_type(v1::Event::ACCESS_CODE_SET);
  *event.mutable_time() = runtime::ToProto(absl::Now());
  event.set_user(user);
  event.set_detail(stored->box.id());
  event.set_reason(code.empty() ? "OFF" : "ON");
  PENTONE_RETURN_IF_ERROR(AppendEvents(tx, journal).status());
  return google::protobuf::Empty();
}

absl::StatusOr<Programmed> ProgramBox(Transaction& tx, const v1::ProgramBoxRequest& request) {
  Take(tx, Lock::kSite);
  const absl::StatusOr<StoredBox> stored = ReadBox(tx, request.box());
  if (!stored.ok()) return stored.status();
  if (!stored->box.phone_programming())
    return Outcome(Programmed::SWITCHED_OFF, "box " + request.box() + " has no phone_programming");
  Programmed access = TryAccessCode(tx, request);
  if (access.outcome() != Programmed::OPENED || request.keys().empty()) return access;
  const absl::StatusOr<Programmed> done = CarryOut(tx, stored->box, request);
  return done.ok() ? *done : Outcome(Programmed::REFUSED, runtime::MessageOf(done.status()));
}

}  // namespace pentone::store

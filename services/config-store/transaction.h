// libpqxx, as far as Pentone uses it. Debian 12 has version 6 and Debian 13 has version 7, which
// differ in how a statement takes its parameters and in how they hold bytes.

#pragma once

#include <google/protobuf/message.h>

#include <stdexcept>
#include <string>

// GCC 14 takes the nullptr_t that stands for NULL in libpqxx for a value that was never set.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <pqxx/pqxx>
#pragma GCC diagnostic pop

namespace pentone::store {

#if PQXX_VERSION_MAJOR < 7
using Bytes = pqxx::binarystring;
inline Bytes ToBytes(const std::string& text) { return Bytes(text); }
inline Bytes ToBytes(const pqxx::field& column) { return Bytes(column); }
#else
using Bytes = std::basic_string<std::byte>;
inline Bytes ToBytes(const std::string& text) { return Bytes(pqxx::binary_cast(text)); }
inline Bytes ToBytes(const pqxx::field& column) { return column.as<Bytes>(); }
#endif

// A bytea parameter.
inline Bytes Serialized(const google::protobuf::Message& message) {
  return ToBytes(message.SerializeAsString());
}

// Reads a bytea column. Throws if it does not hold such a message.
inline void ParseColumn(const pqxx::field& column, google::protobuf::Message& message) {
  const Bytes bytes = ToBytes(column);
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    throw std::runtime_error("a stored " + message.GetDescriptor()->name() + " is damaged");
}

// Rolls back when it is destroyed, unless it was committed. Every method throws if it fails.
class Transaction {
 public:
  explicit Transaction(pqxx::connection& connection) : work_(connection) {}

  // Without parameters, `sql` may have several statements.
  pqxx::result Run(const std::string& sql) { return work_.exec(sql); }

  template <class... Parameters>
  pqxx::result Run(const std::string& sql, const Parameters&... parameters) {
#if PQXX_VERSION_MAJOR * 100 + PQXX_VERSION_MINOR < 710
    return work_.exec_params(sql, parameters...);
#else
    return work_.exec(sql, pqxx::params(parameters...));
#endif
  }

  // For a statement that gives exactly one row.
  template <class... Parameters>
  pqxx::row Row(const std::string& sql, const Parameters&... parameters) {
    const pqxx::result rows = Run(sql, parameters...);
    if (rows.size() != 1) throw std::runtime_error("a query gave no row, or more than one");
    return rows[0];
  }

  // As an SQL literal.
  std::string Quote(const std::string& text) const { return work_.quote(text); }

  void Commit() { work_.commit(); }

 private:
  pqxx::work work_;
};

}  // namespace pentone::store

#pragma once

// The registers of the site's boxes, and the access codes for programming them by telephone.

#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

absl::StatusOr<v1::Register> GetRegister(Transaction& tx, const v1::GetRegisterRequest& request);

absl::StatusOr<v1::ListRegistersResponse> ListRegisters(Transaction& tx,
                                                        const v1::ListRegistersRequest& request);

absl::StatusOr<v1::SetRegistersResponse> SetRegisters(Transaction& tx,
                                                      const v1::SetRegistersRequest& request,
                                                      const std::string& user);

absl::StatusOr<google::protobuf::Empty> SetAccessCode(Transaction& tx,
                                                      const v1::SetAccessCodeRequest& request,
                                                      const std::string& user);

// A wrong code is no error, as its count must be committed.
absl::StatusOr<v1::ProgramBoxResponse> ProgramBox(Transaction& tx,
                                                  const v1::ProgramBoxRequest& request);

}  // namespace pentone::store

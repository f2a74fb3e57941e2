#pragma once

namespace pentone::runtime {

// The names that every server's standard gRPC health service answers for.

// It can do its job.
inline constexpr char kHealthCheck[] = "";
// It takes calls, though something that it needs may be down.
inline constexpr char kReadinessCheck[] = "ready";
// It is well, and takes no calls while another leads.
inline constexpr char kStandbyCheck[] = "standby";

}  // namespace pentone::runtime

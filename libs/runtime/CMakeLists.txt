# What needs no gRPC, and so may be linked by the deterministic cores.
pentone_library(runtime_core
  SOURCES address.cc auth.cc clock.cc door.cc field_limits.cc files.cc health.cc log.cc metrics.cc
          names.cc port_proxy.cc tokens.cc
  DEPS api absl::statusor absl::strings absl::str_format absl::time)
target_link_libraries(runtime_core
  PRIVATE spdlog::spdlog PkgConfig::libsodium  ${PROMETHEUS_CORE})

# Beast is slow to compile and to lint, so it has a target that depends on no message of the API.
add_library(runtime_web OBJECT web_server.cc)
target_include_directories(runtime_web PRIVATE ${PROJECT_SOURCE_DIR}/libs)
target_link_libraries(runtime_web PRIVATE Boost::headers PkgConfig::openssl)
target_compile_options(runtime_web PRIVATE -O1)

pentone_library(runtime
  SOURCES completion_queue.cc endpoints.cc event_loop.cc peer.cc program.cc pump.cc server.cc
          workers.cc
  DEPS runtime_core Threads::Threads)
target_link_libraries(runtime PRIVATE ${GRPC_REFLECTION} PkgConfig::grpc++ absl::synchronization
                                      runtime_web)
target_compile_definitions(runtime PUBLIC PENTONE_VERSION="${PROJECT_VERSION}")

pentone_test(runtime_test SOURCES auth_test.cc runtime_test.cc DEPS runtime_core)

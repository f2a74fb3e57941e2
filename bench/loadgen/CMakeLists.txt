add_executable(bench-load-generator
  dispatchers.cc generator.cc mumble.cc programme.cc traffic.cc zone_peers.cc)
target_link_libraries(bench-load-generator PRIVATE audio runtime site absl::flat_hash_map
                                                   PkgConfig::openssl)

add_executable(bench-bare-relay bare_relay.cc)
target_link_libraries(bench-bare-relay PRIVATE runtime absl::flat_hash_map)

set_target_properties(bench-load-generator bench-bare-relay PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                      ${PROJECT_BINARY_DIR}/bench)

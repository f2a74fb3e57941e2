add_executable(bench-phone-talk-off EXCLUDE_FROM_ALL talk_off.cc)
target_link_libraries(bench-phone-talk-off PRIVATE phone_core)
set_target_properties(bench-phone-talk-off PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                      ${PROJECT_BINARY_DIR}/bench)

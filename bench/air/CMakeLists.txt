add_executable(bench-air EXCLUDE_FROM_ALL experiments.cc)
target_link_libraries(bench-air PRIVATE link_protocol)

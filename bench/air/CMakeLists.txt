add_executable(bench-air experiments.cc)
target_link_libraries(bench-air PRIVATE link_protocol)

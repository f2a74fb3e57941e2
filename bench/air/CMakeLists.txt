add_executable(bench-air experiments.cc)
target_link_libraries(bench-air PRIVATE link_protocol)
set_target_properties(bench-air PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

# How the project declares libraries and unit tests.

# pentone_library(NAME SOURCES file... [DEPS target...])
# A library under libs/ is included as "NAME/file.h". Any other is included relative to its own
# folder, and only by targets that link it, which keeps each service's headers from the others.
function(pentone_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;DEPS" ${ARGN})
  add_library(${name} STATIC ${ARG_SOURCES})
  target_link_libraries(${name} PUBLIC ${ARG_DEPS})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH parent)
  if(parent STREQUAL "${PROJECT_SOURCE_DIR}/libs")
    target_include_directories(${name} PUBLIC ${parent})
  else()
    target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  endif()
endfunction()

add_custom_target(unit_tests)

# pentone_test(NAME SOURCES file... [DEPS target...])
# One GoogleTest program, which is one CTest test with the label "unit". It runs in the project root.
function(pentone_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;DEPS" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_DEPS} GTest::gmock_main ${RAPIDCHECK})
  target_compile_options(${name} PRIVATE -O0 -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unit)
  add_dependencies(unit_tests ${name})
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 900 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

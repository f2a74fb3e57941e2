add_subdirectory(page)

add_custom_command(
  OUTPUT page.pb.cc page.pb.h
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} -I ${PROJECT_SOURCE_DIR}/proto
          --cpp_out ${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/page.proto
  DEPENDS page.proto
  COMMENT "Generating page.proto")
add_library(console_wire STATIC page.pb.cc)
target_link_libraries(console_wire PUBLIC api)
target_include_directories(console_wire SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(console_wire PRIVATE -O1 -w)

pentone_library(console_core
  SOURCES accounts.cc attempts.cc desk_audio.cc desk_watch.cc directory.cc page.cc page_calls.cc
          peers.cc sign_ins.cc site_text.cc site_watch.cc users.cc
  DEPS console_wire runtime site PkgConfig::libsodium)

add_executable(console-gateway assets.cc front_door.cc main.cc user_command.cc)
target_link_libraries(console-gateway PRIVATE console_core site_follower)
add_dependencies(console-gateway console_page)
target_compile_definitions(console-gateway PRIVATE PENTONE_PAGE_FOLDER="${page_folder}")
# In a batch, it would not be compiled again when the page changes.
set_source_files_properties(assets.cc PROPERTIES OBJECT_DEPENDS "${page_files}"
                            SKIP_UNITY_BUILD_INCLUSION ON)

pentone_test(console_test SOURCES console_test.cc DEPS console_core)
set_property(TEST console_test APPEND PROPERTY LABELS console)

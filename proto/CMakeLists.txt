# The API's messages. libs/runtime calls methods through their descriptors, so C++ needs no stubs.

file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} pentone/v1/*.proto)
set(sources "")
foreach(proto ${protos})
  string(REGEX REPLACE "proto$" "pb" stem ${CMAKE_CURRENT_BINARY_DIR}/${proto})
  add_custom_command(
    OUTPUT ${stem}.cc ${stem}.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out ${CMAKE_CURRENT_BINARY_DIR}
            ${CMAKE_CURRENT_SOURCE_DIR}/${proto}
    DEPENDS ${proto}
    COMMENT "Generating ${proto}")
  list(APPEND sources ${stem}.cc)
endforeach()

add_library(api STATIC ${sources})
set_target_properties(api PROPERTIES UNITY_BUILD OFF)
target_link_libraries(api PUBLIC protobuf::libprotobuf)
target_include_directories(api SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(api PRIVATE -O1 -w)

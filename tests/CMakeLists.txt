# End-to-end tests: real processes, a real PostgreSQL and real peers, driven by pytest.

set(stubs ${CMAKE_CURRENT_BINARY_DIR}/stubs)
file(GLOB protos CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/pentone/v1/*.proto)
add_custom_command(
  OUTPUT ${stubs}/pentone/v1/site_pb2.py
  COMMAND ${CMAKE_COMMAND} -E make_directory ${stubs}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --python_out ${stubs} --grpc_out ${stubs}
          --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin ${protos}
  DEPENDS ${protos}
  COMMENT "Generating the Python stubs")
add_custom_target(python_stubs ALL DEPENDS ${stubs}/pentone/v1/site_pb2.py)

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file ${files})
  cmake_path(GET file STEM name)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider ${file}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  # The tests of one capability have its name after `test_`, and as a label. `failover` also has
  # the rest of what running a site takes.
  string(REGEX REPLACE "^test_(deployment|security)" test_failover capability ${name})
  string(REGEX REPLACE "^test_import" test_registers capability ${capability})
  string(REGEX MATCH "^test_(radio|console|failover|phone|alarms|announcements|registers|links)"
         matched ${capability})
  set_tests_properties(${name} PROPERTIES LABELS "end-to-end;${CMAKE_MATCH_1}" TIMEOUT 900
    ENVIRONMENT "PENTONE_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};PYTHONPATH=${stubs}")
endforeach()
set_property(TEST test_console_announcements APPEND PROPERTY LABELS announcements)

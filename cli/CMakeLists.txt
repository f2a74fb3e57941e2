add_subdirectory(tones)

set(demo_yaml ${PROJECT_SOURCE_DIR}/examples/demo.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${demo_yaml})
file(READ ${demo_yaml} demo_site)
configure_file(demo/demo_site.h.in demo_site.h @ONLY)

add_executable(pentone
  alarm_commands.cc announcement_commands.cc link_commands.cc
  message_commands.cc phone_commands.cc phone_sentences.cc
  audio_commands.cc call_commands.cc channel_commands.cc config_commands.cc connection.cc
  event_commands.cc level_command.cc main.cc output.cc script.cc script_verbs.cc serial_command.cc
  register_commands.cc simulate_command.cc status_command.cc talker.cc token_commands.cc
  verbs/alarm_verbs.cc verbs/announcement_verbs.cc verbs/link_verbs.cc
  verbs/desk_verbs.cc verbs/phone_verbs.cc verbs/world_verbs.cc
  init/certificates.cc init/compose_file.cc init/init.cc init/layout.cc init/services.cc
  demo/check.cc demo/demo.cc demo/local_site.cc demo/postgres.cc demo/process.cc demo/stand_in.cc
  import_command.cc user_text.cc)
target_include_directories(pentone PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(pentone PRIVATE audio call_core cli_tones importers runtime site PkgConfig::openssl)

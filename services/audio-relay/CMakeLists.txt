pentone_library(relay_core
  SOURCES calibration.cc channel.cc client_stream.cc control_stream.cc gateway_stream.cc lines.cc
          link_tests.cc pacer.cc playout.cc points.cc relay.cc routes.cc serial_stream.cc talk.cc
          vote.cc recording/archive.cc recording/ogg_opus.cc speech/library.cc
  DEPS audio site absl::flat_hash_map PkgConfig::ogg)

add_executable(audio-relay main.cc other_relays.cc recording/recorder.cc speech/disk_shelf.cc)
target_link_libraries(audio-relay PRIVATE relay_core site_follower)

pentone_test(audio_relay_test
  SOURCES equipment_test.cc pacer_test.cc receivers_test.cc relay_test.cc routes_test.cc
          recording/archive_test.cc speech/library_test.cc
  DEPS relay_core)

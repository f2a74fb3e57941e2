pentone_library(site
  SOURCES config.cc defaults.cc diff.cc messages.cc pattern.cc scalar.cc signalling.cc
          targets.cc telephone.cc text.cc time_of_day.cc validate.cc validate_alarms.cc
          validate_announcements.cc validate_phones.cc references.cc
          validate_calls.cc validate_channels.cc validate_loudspeakers.cc
          validate_radios.cc validate_wires.cc warnings.cc yaml_reader.cc yaml_tree.cc
          yaml_writer.cc
  DEPS runtime_core tones)
target_link_libraries(site PRIVATE PkgConfig::yaml-0.1)

pentone_library(site_follower SOURCES follower.cc DEPS site runtime)

pentone_test(site_test
  SOURCES pattern_test.cc site_file_test.cc validate_channels_test.cc validate_radios_test.cc
  DEPS site)

add_executable(config-store
  database.cc journal.cc main.cc messages.cc migrations.cc retention.cc revisions.cc sites.cc
  boxes.cc scenarios.cc speed_dials.cc subscribers.cc tokens.cc watches.cc zones.cc)
target_link_libraries(config-store PRIVATE audio registers runtime site PkgConfig::libpqxx)

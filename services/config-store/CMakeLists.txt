add_executable(config-store
  database.cc journal.cc main.cc migrations.cc retention.cc revisions.cc sites.cc subscribers.cc
  tokens.cc watches.cc zones.cc)
target_link_libraries(config-store PRIVATE runtime site PkgConfig::libpqxx)

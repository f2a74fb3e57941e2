# The protocol of the links between zones, which knows nothing of a zone but the arbiter.
pentone_library(link_protocol
  SOURCES core/floor.cc links/protocol/callee.cc links/protocol/caller.cc
          links/protocol/channel_plan.cc links/protocol/incoming_speech.cc
          links/protocol/keys.cc links/protocol/link_end.cc
          links/protocol/node.cc links/protocol/occupancy.cc links/protocol/parts.cc
          links/protocol/seal.cc links/protocol/spares.cc links/protocol/transceiver.cc
          links/air/simulated_air.cc
  DEPS runtime_core)
target_link_libraries(link_protocol PRIVATE PkgConfig::libsodium)
set_target_properties(link_protocol PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

# The deterministic core. It links no gRPC.
pentone_library(call_core
  SOURCES core/beep_transmission.cc core/channel.cc core/context.cc core/calendar.cc
          core/faults.cc core/playout.cc core/points.cc core/rule_table.cc
          core/sounds.cc core/transmission.cc
          alarms/alarm_book.cc alarms/alarm_call.cc alarms/automation.cc alarms/escalation.cc
          alarms/memos.cc alarms/poller.cc alarms/protection.cc alarms/remote_control.cc
          alarms/workers.cc
          announcements/alarm_inputs.cc announcements/amplifier.cc announcements/announcements.cc
          announcements/board.cc announcements/fault_contacts.cc announcements/playlist.cc
          announcements/radio_announcer.cc
          calls/acknowledgements.cc calls/call_book.cc calls/call_facts.cc calls/call_rules.cc
          calls/desk_state.cc calls/incoming.cc calls/outgoing.cc calls/profiles.cc
          calls/sessions.cc calls/site_calls.cc calls/site_routes.cc calls/talkers.cc
          channels/emergencies.cc channels/health.cc channels/patches.cc channels/receivers.cc
          channels/repeater.cc channels/repeaters.cc channels/test_tones.cc
          links/call_links.cc links/crossing.cc links/desk_links.cc links/intruders.cc
          links/link_book.cc links/link_facts.cc links/link_requests.cc links/phone_links.cc
          links/pool.cc
          phone/air_leg.cc phone/answering.cc phone/desk_phone.cc phone/exchange.cc
          phone/line_leg.cc phone/modes.cc phone/paging.cc phone/phone_call.cc
          phone/phone_routes.cc phone/programming.cc phone/radio_dialling.cc phone/supervision.cc
          simulation/simulated_lines.cc simulation/simulated_relay.cc simulation/simulation.cc
          zone.cc zone_requests.cc
  DEPS link_protocol site)

pentone_library(call_storage
  SOURCES server/election.cc server/outbox.cc server/recorder.cc DEPS call_core PkgConfig::sqlite3)

add_executable(call-manager
  main.cc server/commands.cc server/following.cc server/journal_drain.cc server/link_key_file.cc
  server/link_medium.cc server/other_zones.cc server/queries.cc server/running_zone.cc
  server/standbys.cc)
target_link_libraries(call-manager PRIVATE call_storage site_follower)

pentone_test(call_manager_test
  SOURCES calls/call_rules_test.cc calls/incoming_test.cc calls/outgoing_test.cc
          calls/profiles_test.cc calls/sessions_test.cc channels/patches_test.cc
          channels/receivers_test.cc channels/repeater_test.cc core/floor_test.cc
          core/points_test.cc server/election_test.cc server/storage_test.cc
  DEPS call_storage)

pentone_test(phone_calls_test
  SOURCES phone/answering_test.cc phone/conversation_test.cc phone/desk_phone_test.cc
          phone/programming_test.cc phone/radio_dialling_test.cc
  DEPS call_core)
set_property(TEST phone_calls_test APPEND PROPERTY LABELS phone)

pentone_test(alarm_logic_test
  SOURCES alarms/alarm_test.cc alarms/automation_test.cc alarms/polling_test.cc
          alarms/random_sites_test.cc
  DEPS call_core)
set_property(TEST alarm_logic_test APPEND PROPERTY LABELS alarms)

pentone_test(announcement_logic_test
  SOURCES announcements/faults_test.cc announcements/inputs_test.cc announcements/lines_test.cc
          announcements/scenario_test.cc
  DEPS call_core)
set_property(TEST announcement_logic_test APPEND PROPERTY LABELS announcements)

pentone_test(link_protocol_test
  SOURCES links/air/air_test.cc links/protocol/calling_test.cc links/protocol/properties_test.cc
  DEPS link_protocol)
pentone_test(link_logic_test SOURCES links/zones_test.cc DEPS call_core)
set_property(TEST link_protocol_test link_logic_test APPEND PROPERTY LABELS links)

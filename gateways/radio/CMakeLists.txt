pentone_library(radio_core
  SOURCES clarity.cc device_thread.cc modulator.cc radio_channel.cc receiver.cc serial_tunnels.cc
          transmitter.cc wired_points.cc
          carrier/carrier.cc carrier/ctcss_carrier.cc carrier/voice_carrier.cc
          carrier/wire_carrier.cc guard/guard.cc keying/keying.cc
          loudspeaker/calibration.cc loudspeaker/line_probe.cc loudspeaker/loudspeaker_line.cc
          loudspeaker/loudspeaker_lines.cc loudspeaker/probe_tone.cc loudspeaker/simulated_line.cc
          ports/cm108_port.cc ports/gpio_port.cc ports/modbus_port.cc ports/port_driver.cc
          ports/pty_port.cc ports/rigctld_port.cc ports/serial_port.cc ports/terminal.cc
          ports/wire.cc
          sound/alsa_device.cc sound/alsa_pcm.cc sound/file_device.cc sound/pcm_layout.cc
          sound/pcm_pipes.cc sound/pcm_stream.cc sound/pcm_udp.cc sound/simulated_radios.cc
          sound/udp_peer.cc sound/usrp_device.cc sound/usrp_packet.cc
  DEPS audio runtime site PkgConfig::alsa PkgConfig::libmodbus)

# The gateway starts it from its own folder.
add_executable(radio-guard guard/guard_main.cc guard/watch.cc)
target_link_libraries(radio-guard PRIVATE Threads::Threads)

add_executable(radio-gateway main.cc)
target_link_libraries(radio-gateway PRIVATE radio_core site_follower)
add_dependencies(radio-gateway radio-guard)

pentone_test(radio_gateway_test
  SOURCES receiver_test.cc transmitter_test.cc guard/guard_test.cc ports/ports_test.cc
          sound/formats_test.cc
  DEPS radio_core)
target_compile_definitions(radio_gateway_test
  PRIVATE PENTONE_GUARD_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/radio-guard")
add_dependencies(radio_gateway_test radio-guard)

pentone_test(loudspeaker_test
  SOURCES loudspeaker/line_probe_test.cc loudspeaker/loudspeaker_line_test.cc
  DEPS radio_core)

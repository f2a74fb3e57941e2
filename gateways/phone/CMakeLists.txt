pentone_library(phone_core
  SOURCES line.cc line_call.cc switchboard.cc
          sip/account.cc sip/addresses.cc sip/endpoint.cc sip/endpoint_requests.cc sip/media.cc
          sip/network_text.cc sip/registration.cc sip/rtp.cc sip/sip_call.cc sip/sip_thread.cc
          sip/transports.cc
          speech/conversation.cc speech/key_filter.cc speech/key_presses.cc speech/key_sender.cc
          speech/party_audio.cc
  DEPS audio runtime_core tones PkgConfig::libre PkgConfig::spandsp Threads::Threads)

add_executable(phone-gateway main.cc)
target_link_libraries(phone-gateway PRIVATE phone_core site_follower)

# `pentone demo` starts it.
add_executable(simulated-caller simulated_caller.cc)
target_link_libraries(simulated-caller PRIVATE phone_core)

pentone_test(phone_gateway_test SOURCES sip/formats_test.cc speech/speech_test.cc DEPS phone_core)

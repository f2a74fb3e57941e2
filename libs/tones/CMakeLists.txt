pentone_library(tones
  SOURCES burst_ends.cc burst_judge.cc burst_timing.cc burst_tones.cc ctcss_detector.cc
          decoder.cc detector.cc dtmf_detector.cc dtmf_key.cc
          encoder.cc five_tone_detector.cc history.cc kernels.cc key_watch.cc
          long_tone_detector.cc mdc_detector.cc mdc_packet.cc progress_detector.cc spectrum.cc
          spelling.cc tone_bank.cc tone_set.cc tone_tracker.cc
  DEPS absl::status absl::statusor absl::strings absl::str_format absl::time PkgConfig::libhwy)

pentone_test(tones_test
  SOURCES ctcss_test.cc decoder_test.cc dtmf_test.cc five_tone_test.cc long_tone_test.cc
          mdc_test.cc progress_test.cc test_signals.cc tone_set_test.cc
  DEPS audio tones)
# Highway includes a file again for each instruction set.
set_target_properties(tones PROPERTIES UNITY_BUILD OFF)

pentone_library(audio
  SOURCES concealment.cc drift.cc jitter_buffer.cc
          file_reader.cc file_writer.cc opus.cc resampler.cc signals.cc speech.cc voice_message.cc
  DEPS absl::status absl::statusor absl::strings absl::str_format absl::time absl::cleanup
       PkgConfig::opus PkgConfig::sndfile PkgConfig::soxr PkgConfig::speexdsp)

pentone_test(audio_test SOURCES audio_test.cc jitter_buffer_test.cc voice_message_test.cc DEPS audio)

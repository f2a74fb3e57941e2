# For scripts/sanitize. It applies to the folders that are added after it, which leaves out the code
# that protoc writes.

option(PENTONE_SANITIZE "Check memory and undefined behaviour at run time" OFF)
if(PENTONE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # Optimising the checks takes longer than running them, except in signal processing.
  set(hot "$<IN_LIST:$<TARGET_PROPERTY:NAME>,tones$<SEMICOLON>audio>")
  add_compile_options(${sanitizers} -D_GLIBCXX_ASSERTIONS -g1 "$<IF:${hot},-O1,-O0>")
  add_link_options(${sanitizers})
endif()

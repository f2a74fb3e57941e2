add_executable(pentone-entrypoint main.cc)

# Libraries. scripts/packages.txt lists the Debian packages that provide them.

find_package(Threads REQUIRED)
find_package(absl REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(GTest REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(spdlog REQUIRED)

# Each becomes the target PkgConfig::<name>.
foreach(name alsa grpc++ libhwy libmodbus libpqxx libre libsodium ogg opus re2 sndfile soxr spandsp
             speexdsp sqlite3 uchardet yaml-0.1)
  pkg_check_modules(${name} REQUIRED IMPORTED_TARGET ${name})
endforeach()

pkg_check_modules(openssl REQUIRED IMPORTED_TARGET openssl)
find_program(ESBUILD esbuild REQUIRED NO_CMAKE_ENVIRONMENT_PATH NO_SYSTEM_ENVIRONMENT_PATH)

find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)
find_library(PROMETHEUS_CORE prometheus-cpp-core REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

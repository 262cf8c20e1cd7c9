# Every library comes from the system's packages.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(LibXml2 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
find_package(pugixml REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)

# Debian's cctz has neither a CMake package nor a pkg-config file.
find_path(cctz_INCLUDE_DIR cctz/time_zone.h REQUIRED)
find_library(cctz_LIBRARY cctz REQUIRED)
add_library(cctz::cctz UNKNOWN IMPORTED)
set_target_properties(cctz::cctz PROPERTIES
  IMPORTED_LOCATION ${cctz_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${cctz_INCLUDE_DIR})
if(APPLE)
  target_link_libraries(cctz::cctz INTERFACE "-framework CoreFoundation")
endif()

pkg_check_modules(deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
# Debian's CMake package for libzip demands its command-line tools as well.
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)

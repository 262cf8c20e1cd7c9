# One libFuzzer program for each parser. A build without sanitizers only compiles them, so that they stay true.
file(GLOB targets CONFIGURE_DEPENDS *.cpp)
list(FILTER targets EXCLUDE REGEX "/harness\\.cpp$")

# Each defines the same entry point.
set(CMAKE_UNITY_BUILD OFF)

add_library(fuzz_harness OBJECT harness.cpp)
target_link_libraries(fuzz_harness PUBLIC taskhaul_converters)

if(TASKHAUL_SANITIZE MATCHES fuzzer)
  foreach(source IN LISTS targets)
    get_filename_component(name ${source} NAME_WE)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
elseif(NOT TASKHAUL_SANITIZE)
  target_sources(fuzz_harness PRIVATE ${targets})
endif()

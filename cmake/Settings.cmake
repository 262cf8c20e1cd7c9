# Compiler settings that hold for every target.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Most of a source's compiling goes to the standard headers, so each folder is compiled as one unit.
option(CMAKE_UNITY_BUILD "Compile each folder's sources together" ON)

# Designated initialisers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # When it optimises, GCC gives these for correct uses of std::string and std::optional.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  # It takes the sources of a unit for headers, where private types would be a mistake.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(TASKHAUL_WERROR)
  add_compile_options(-Werror)
endif()

# -O3 builds slower, and runs no faster.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
# Finding a record's field counts bits, which x86 has done in one instruction since 2008.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mpopcnt)
endif()

if(TASKHAUL_PORTABLE)
  add_compile_definitions(TASKHAUL_PORTABLE)
endif()

if(TASKHAUL_SANITIZE)
  add_compile_options(-fsanitize=${TASKHAUL_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TASKHAUL_SANITIZE})
endif()

# The installed library: the interface in include/taskhaul, with every part inside it and hidden.

add_library(taskhaul_library SHARED)
taskhaul_sources(taskhaul_library ${CMAKE_CURRENT_SOURCE_DIR})
add_library(taskhaul::taskhaul ALIAS taskhaul_library)
set_property(GLOBAL APPEND PROPERTY TASKHAUL_PARTS library)

# Its structs may gain members in a minor release, so the binary interface is named after both.
set_target_properties(taskhaul_library PROPERTIES
  OUTPUT_NAME taskhaul
  EXPORT_NAME taskhaul
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(taskhaul_library PUBLIC cxx_std_20)
target_include_directories(taskhaul_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_definitions(taskhaul_library PRIVATE TASKHAUL_VERSION="${PROJECT_VERSION}")
target_link_libraries(taskhaul_library PRIVATE taskhaul_converters)

if(NOT APPLE)
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(taskhaul_library PRIVATE LINKER:--version-script=${exports})
  set_target_properties(taskhaul_library PROPERTIES LINK_DEPENDS ${exports})
endif()

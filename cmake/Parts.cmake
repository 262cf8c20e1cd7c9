# taskhaul_part(FOLDER [USES target...] [SHARES target...])
# Makes the static library taskhaul_NAME of the sources under FOLDER, where NAME is the folder's
# last component. USES are private to it; SHARES appear in its headers.
function(taskhaul_part folder)
  cmake_parse_arguments(PART "" "" "USES;SHARES" ${ARGN})
  get_filename_component(name ${folder} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(taskhaul_${name} STATIC ${sources})
  target_include_directories(taskhaul_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(taskhaul_${name} PRIVATE ${PART_USES} PUBLIC ${PART_SHARES})
  set_property(GLOBAL APPEND PROPERTY TASKHAUL_PARTS ${folder})
endfunction()

# taskhaul_format(NAME [USES target...] [SHARES target...])
# Makes a part of formats/NAME and adds it to taskhaul_formats, which the converters link.
add_library(taskhaul_formats INTERFACE)
function(taskhaul_format name)
  taskhaul_part(formats/${name} ${ARGN})
  target_link_libraries(taskhaul_${name} PUBLIC taskhaul_common)
  target_link_libraries(taskhaul_formats INTERFACE taskhaul_${name})
endfunction()

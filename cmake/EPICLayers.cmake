# epic_add_layer(<folder> [USES <folder>...] SOURCES <file>...)
#
# Makes the present folder of src the object library epic_<folder>, and a part of libepic. The build fails if
# one of its files includes a header from a folder that it does not use.
function(epic_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;SOURCES")
  file(GLOB files CONFIGURE_DEPENDS *.cpp *.hpp)
  set(checker ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/EPICCheckLayer.cmake)
  list(JOIN arg_USES , uses)
  add_custom_command(
    OUTPUT includes.checked
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} -DUSES=${uses} -P ${checker}
    COMMAND ${CMAKE_COMMAND} -E touch includes.checked
    DEPENDS ${files} ${checker}
    COMMENT "Checking the includes of src/${name}"
    VERBATIM)

  add_library(epic_${name} OBJECT ${arg_SOURCES} includes.checked)
  target_link_libraries(epic_${name} PUBLIC epic_headers)
  set_target_properties(epic_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_sources(epic PRIVATE $<TARGET_OBJECTS:epic_${name}>)
endfunction()

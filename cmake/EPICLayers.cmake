include(${CMAKE_CURRENT_LIST_DIR}/EPICNodes.cmake)
get_target_property(trilinos_directories EPIC::trilinos INTERFACE_INCLUDE_DIRECTORIES)
epic_find_further_nodes(${trilinos_directories} ${Trilinos_INCLUDE_DIRS})

# epic_add_objects(<target> <file>... [ON_EACH_NODE <file>...])
#
# An object library that is a part of libepic. The files that depend on the node are compiled again for each
# further one, as <target>_<space>.
function(epic_add_objects target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" ON_EACH_NODE)
  add_library(${target} OBJECT ${arg_UNPARSED_ARGUMENTS} ${arg_ON_EACH_NODE})
  target_link_libraries(${target} PUBLIC epic_headers)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_sources(epic PRIVATE $<TARGET_OBJECTS:${target}>)
  if(arg_ON_EACH_NODE)
    foreach(space IN LISTS EPIC_FURTHER_NODES)
      epic_add_objects(${target}_${space} ${arg_ON_EACH_NODE})
      epic_compile_for_node(${target}_${space} ${space})
      target_compile_options(${target}_${space} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_OPTIONS>)
    endforeach()
  endif()
endfunction()

# epic_add_layer(<folder> [USES <folder>...] SOURCES <file>... [ON_EACH_NODE <file>...])
#
# Makes the present folder of src the object library epic_<folder>. The build fails if one of its files includes
# a header from a folder that it does not use.
function(epic_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;SOURCES;ON_EACH_NODE")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp *.hpp)
  set(checker ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/EPICCheckLayer.cmake)
  list(JOIN arg_USES , uses)
  add_custom_command(
    OUTPUT includes.checked
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} -DUSES=${uses} -P ${checker}
    COMMAND ${CMAKE_COMMAND} -E touch includes.checked
    DEPENDS ${files} ${checker}
    COMMENT "Checking the includes of src/${name}"
    VERBATIM)
  epic_add_objects(epic_${name} ${arg_SOURCES} includes.checked ON_EACH_NODE ${arg_ON_EACH_NODE})
endfunction()

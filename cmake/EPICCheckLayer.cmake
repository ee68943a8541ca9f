# cmake -DFOLDER=<path> -DUSES=<folder>,... -P EPICCheckLayer.cmake
#
# Fails if a file in the folder includes a header from another folder of src than those given.
cmake_minimum_required(VERSION 3.23)

get_filename_component(own ${FOLDER} NAME)
string(REPLACE , ";" allowed "${own},${USES}")
get_filename_component(parent ${FOLDER} DIRECTORY)
file(GLOB_RECURSE files ${FOLDER}/*.cpp ${FOLDER}/*.hpp)
foreach(file IN LISTS files)
  file(STRINGS ${file} includes REGEX "^#include [\"<](\\.\\./)*[a-z]+/")
  foreach(line IN LISTS includes)
    string(REGEX MATCH "([a-z]+)/" unused "${line}")
    if(IS_DIRECTORY ${parent}/${CMAKE_MATCH_1} AND NOT CMAKE_MATCH_1 IN_LIST allowed)
      message(FATAL_ERROR "${file} may use only its own folder and these: ${USES}. It has ${line}")
    endif()
  endforeach()
endforeach()

# pip cannot install what the wheel is built against, so name all that is missing at once.
set(missing "")
find_package(Trilinos QUIET CONFIG)
if(NOT Trilinos_FOUND)
  list(APPEND missing trilinos-all-dev libopenmpi-dev openmpi-bin libopenblas-serial-dev libptscotch-dev libscotch-dev
       libmumps-dev)
endif()

find_package(Python QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  list(APPEND missing python3-dev)
endif()

set(headers archive.h zlib.h fast_float/fast_float.h matio.h pugixml.hpp utf8proc.h nlohmann/json.hpp yaml-cpp/yaml.h)
set(packages libarchive-dev zlib1g-dev libfast-float-dev libmatio-dev libpugixml-dev libutf8proc-dev nlohmann-json3-dev
             libyaml-cpp-dev)
foreach(header package IN ZIP_LISTS headers packages)
  unset(header_directory)
  find_path(header_directory ${header} NO_CACHE)
  if(NOT header_directory)
    list(APPEND missing ${package})
  endif()
endforeach()

if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "epic-trilinos is built against libraries that were not found. On Debian or Ubuntu, run\n"
                      "  sudo apt-get install ${missing}\n"
                      "Elsewhere, put their prefixes in the environment variable CMAKE_PREFIX_PATH.")
endif()

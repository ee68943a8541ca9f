# epic_find_further_nodes(<directory>...)
#
# Sets EPIC_FURTHER_NODES to the execution spaces that Tpetra instantiates beside its default, from the
# TpetraCore_config.h in one of the directories. Only a host's space can be among them.
function(epic_find_further_nodes)
  find_file(config TpetraCore_config.h PATHS ${ARGN} NO_DEFAULT_PATH NO_CACHE)
  set(nodes "")
  if(config)
    # In the order in which Tpetra chooses its default.
    set(names SYCL HIP CUDA OPENMP PTHREAD SERIAL)
    set(spaces SYCL HIP Cuda OpenMP Threads Serial)
    foreach(name space IN ZIP_LISTS names spaces)
      file(STRINGS ${config} instantiated REGEX "^#define HAVE_TPETRA_INST_${name}$")
      if(instantiated)
        list(APPEND nodes ${space})
      endif()
    endforeach()
    list(POP_FRONT nodes)
  endif()
  set(EPIC_FURTHER_NODES ${nodes} PARENT_SCOPE)
endfunction()

# Makes the target's code that of a further node. See src/kernels/EPIC_Node.hpp.
function(epic_compile_for_node target space)
  string(TOLOWER ${space} name)
  target_compile_definitions(${target} PRIVATE EPIC_NODE=${name}_node EPIC_NODE_SPACE=${space})
endfunction()

# Tells the file that chooses among the nodes which there are.
function(epic_announce_further_nodes source)
  foreach(space IN LISTS EPIC_FURTHER_NODES)
    string(TOUPPER ${space} name)
    set_property(SOURCE ${source} APPEND PROPERTY COMPILE_DEFINITIONS EPIC_HAVE_${name}_NODE)
  endforeach()
endfunction()

# The library, its headers and the files behind find_package(EPIC). The command installs itself.
include(CMakePackageConfigHelpers)

set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/EPIC)

install(TARGETS epic epic_headers EXPORT EPICTargets)
install(DIRECTORY src/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/epic FILES_MATCHING PATTERN *.hpp)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/epic-trilinos RENAME copyright)
install(EXPORT EPICTargets NAMESPACE EPIC:: DESTINATION ${config_directory})

# The package looks for MUMPS and PT-Scotch where this build found them.
get_target_property(library_type epic TYPE)
set(direct_library_hints "")
foreach(name IN ITEMS MUMPS PTSCOTCH)
  if(EPIC_WITH_${name})
    get_target_property(files EPIC::${name} INTERFACE_LINK_LIBRARIES)
    list(TRANSFORM files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE hints)
    list(APPEND hints ${EPIC_${name}_INCLUDE_DIR})
    list(REMOVE_DUPLICATES hints)
    string(APPEND direct_library_hints "  set(EPIC_${name}_HINTS \"${hints}\")\n")
    if(EPIC_${name}_LIBRARIES)
      string(APPEND direct_library_hints "  set(EPIC_${name}_LIBRARIES \"${files}\" CACHE STRING \"\")\n")
    endif()
  endif()
endforeach()

configure_file(cmake/EPICConfig.cmake.in package/EPICConfig.cmake @ONLY)
write_basic_package_version_file(package/EPICConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/EPICConfig.cmake ${PROJECT_BINARY_DIR}/package/EPICConfigVersion.cmake
              cmake/EPICDirectLibraries.cmake cmake/EPICTrilinos.cmake DESTINATION ${config_directory})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME epic-trilinos)
  set(CPACK_PACKAGE_CONTACT "The EPIC for Trilinos authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "The epic command, and the library and headers of Anasazi::EPICSolMgr, for the\nsmallest eigenpairs of large sparse symmetric pencils.")
  # dpkg-shlibdeps finds what the command loads. The list adds what a program that links the library needs:
  # Trilinos' CMake files name Scotch's libraries, on which its own package does not depend.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "trilinos-all-dev (>= ${Trilinos_VERSION}), libopenmpi-dev, openmpi-bin, libptscotch-dev, libscotch-dev")
  if(EPIC_WITH_MUMPS)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libmumps-dev")
  endif()
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas-serial-dev)
  include(CPack)
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

get_filename_component(glpk_folder ${glpk_LIBRARY} DIRECTORY)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/schedbound)

# Relative folders are found from the .pc file's own place, so that the installed tree can move.
set(pc_prefix ${CMAKE_INSTALL_PREFIX})
if(NOT IS_ABSOLUTE ${CMAKE_INSTALL_LIBDIR})
  file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${pc_to_prefix}")
endif()
foreach(folder LIBDIR INCLUDEDIR)
  set(pc_${folder} ${CMAKE_INSTALL_${folder}})
  if(NOT IS_ABSOLUTE ${pc_${folder}})
    set(pc_${folder} "\${prefix}/${pc_${folder}}")
  endif()
endforeach()
foreach(name schedbound schedbound-shared)
  configure_file(${name}.pc.in ${name}.pc @ONLY)
endforeach()
configure_package_config_file(schedboundConfig.cmake.in schedboundConfig.cmake
                              INSTALL_DESTINATION ${cmake_folder}
                              PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(schedboundConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS schedbound_core schedbound_shared)
set_target_properties(schedbound_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
# Beside libschedbound.so, -lschedbound means that. This folder has the static library alone.
set(static_link ${CMAKE_CURRENT_BINARY_DIR}/static/libschedbound.a)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/static)
file(CREATE_LINK ../libschedbound.a ${static_link} SYMBOLIC)
install(FILES ${static_link} DESTINATION ${CMAKE_INSTALL_LIBDIR}/schedbound-static)
install(FILES ${PROJECT_SOURCE_DIR}/src/include/schedbound.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/schedbound.pc
              ${CMAKE_CURRENT_BINARY_DIR}/schedbound-shared.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/schedboundConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/schedboundConfigVersion.cmake
        DESTINATION ${cmake_folder})
if(SCHEDBOUND_WITHOUT_MPI)
  return()
endif()

install(TARGETS schedbound)
install(FILES ${PROJECT_BINARY_DIR}/schedbound.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES schedbound.bash RENAME schedbound
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/slurm ${PROJECT_SOURCE_DIR}/examples
        DESTINATION ${CMAKE_INSTALL_DATADIR}/schedbound USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The schedbound developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
if(MPI_IS_OPEN_MPI)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libglpk-dev")
else()
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "mpich, libglpk-dev")
endif()
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

get_filename_component(glpk_folder ${glpk_LIBRARY} DIRECTORY)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/schedbound)
file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
configure_file(schedbound.pc.in schedbound.pc @ONLY)
configure_package_config_file(schedboundConfig.cmake.in schedboundConfig.cmake
                              INSTALL_DESTINATION ${cmake_folder}
                              PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(schedboundConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS schedbound_core)
install(FILES ${PROJECT_SOURCE_DIR}/src/include/schedbound.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/schedbound.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/schedboundConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/schedboundConfigVersion.cmake
        DESTINATION ${cmake_folder})
if(SCHEDBOUND_CORE_ONLY)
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
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libglpk-dev")
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)

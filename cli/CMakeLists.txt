sources_in(cli_sources .)
add_executable(schedbound ${cli_sources})
set_target_properties(schedbound PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(schedbound PRIVATE schedbound_mpi)
# An installed program still finds the libraries of the modules that it was built with.
set_target_properties(schedbound PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

add_custom_command(TARGET schedbound POST_BUILD
                   COMMAND schedbound help --man > ${PROJECT_BINARY_DIR}/schedbound.1)

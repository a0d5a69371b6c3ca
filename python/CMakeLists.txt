# The extension module of the Python package, which pip builds through scikit-build-core. Any other
# build only declares it, so that the linter knows its flags.
if(SKBUILD)
  find_package(Python COMPONENTS Interpreter Development.Module)
  if(NOT Python_FOUND)
    message(FATAL_ERROR "Python's headers are missing (Debian: python3-dev)")
  endif()
  set(python_headers ${Python_INCLUDE_DIRS})
else()
  file(GLOB python_folders /usr/include/python3.*)
  find_path(python_headers Python.h HINTS ${python_folders})
  if(NOT python_headers)
    return()
  endif()
  set(only_on_request EXCLUDE_FROM_ALL)
endif()

# The program's own code for options, grids and cores, none of which needs MPI or HDF5.
set(shared_sources jobs/study/axis.c jobs/study/block.c jobs/study/menu.c jobs/study/quantities.c
                   cli/cores.c)
list(TRANSFORM shared_sources PREPEND ${PROJECT_SOURCE_DIR}/)
sources_in(native_sources native)
add_library(schedbound_python MODULE ${only_on_request} ${native_sources} ${shared_sources})
set_target_properties(schedbound_python PROPERTIES OUTPUT_NAME _native PREFIX "" SUFFIX .abi3.so
                                                   INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(schedbound_python PRIVATE ${PROJECT_SOURCE_DIR}/jobs
                                                     ${PROJECT_SOURCE_DIR}/cli)
target_include_directories(schedbound_python SYSTEM PRIVATE ${python_headers})
target_link_libraries(schedbound_python PRIVATE schedbound_formats)
# Names such as buffer_free must not meet those of another module in the same process.
target_link_options(schedbound_python PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map)
if(SKBUILD)
  install(TARGETS schedbound_python DESTINATION schedbound)
endif()

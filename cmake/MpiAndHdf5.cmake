# Finds an MPI, and the parallel HDF5 that was built with it. A mixed pair links, and then crashes:
# Open MPI's handles are pointers, and MPICH's are integers.
set(SCHEDBOUND_MPI "" CACHE STRING "Where several MPIs are installed: openmpi or mpich")
if(NOT SCHEDBOUND_MPI MATCHES "^(openmpi|mpich|)$")
  message(FATAL_ERROR "SCHEDBOUND_MPI is '${SCHEDBOUND_MPI}', but must be openmpi or mpich.")
endif()

# Debian installs each MPI's programs as NAME.openmpi or NAME.mpich, and links NAME to either.
# A module's NAME comes earlier on the PATH and has no such twin, so it is left to be found.
function(prefer_twin variable name family)
  find_program(plain_${name} ${name})
  if(NOT ${variable} AND EXISTS "${plain_${name}}.${family}")
    set(${variable} "${plain_${name}}.${family}" CACHE FILEPATH "${name} of ${family}" FORCE)
  endif()
  unset(plain_${name} CACHE)
endfunction()

if(SCHEDBOUND_MPI)
  prefer_twin(MPI_C_COMPILER mpicc ${SCHEDBOUND_MPI})
elseif(NOT MPI_HOME AND NOT DEFINED ENV{MPI_HOME} AND NOT DEFINED ENV{I_MPI_ROOT}
       AND NOT DEFINED MPI_EXECUTABLE_SUFFIX AND NOT MPIEXEC_EXECUTABLE)
  prefer_twin(MPI_C_COMPILER mpicc openmpi)
endif()
if(MPI_C_COMPILER MATCHES "\\.(openmpi|mpich)$")
  prefer_twin(MPIEXEC_EXECUTABLE mpiexec ${CMAKE_MATCH_1})
endif()
find_package(MPI COMPONENTS C)

# Every MPI that is not Open MPI is treated as MPICH, from which the others descend.
set(mpi_family ${SCHEDBOUND_MPI})
if(MPI_C_FOUND)
  include(CheckSymbolExists)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
  check_symbol_exists(OPEN_MPI mpi.h MPI_IS_OPEN_MPI)
  unset(CMAKE_REQUIRED_LIBRARIES)
  if(MPI_IS_OPEN_MPI)
    set(mpi_family openmpi)
  else()
    set(mpi_family mpich)
  endif()
  if(SCHEDBOUND_MPI AND NOT SCHEDBOUND_MPI STREQUAL mpi_family)
    message(FATAL_ERROR "SCHEDBOUND_MPI is ${SCHEDBOUND_MPI}, but ${MPI_C_COMPILER} is another "
                        "MPI's. Install it or load its module, and use a new build folder.")
  endif()
elseif(mpi_family STREQUAL mpich)
  list(APPEND missing_dependencies "MPICH (Debian: libmpich-dev mpich)")
else()
  set(mpi_family openmpi)
  list(APPEND missing_dependencies "Open MPI (Debian: libopenmpi-dev openmpi-bin)")
endif()

set(HDF5_PREFER_PARALLEL ON)
if(NOT HDF5_ROOT AND NOT DEFINED ENV{HDF5_ROOT} AND NOT HDF5_DIR)
  prefer_twin(HDF5_C_COMPILER_EXECUTABLE h5pcc ${mpi_family})
endif()
find_package(HDF5 COMPONENTS C)
if(NOT HDF5_FOUND OR NOT HDF5_IS_PARALLEL)
  list(APPEND missing_dependencies "parallel HDF5 (Debian: libhdf5-${mpi_family}-dev)")
  return()
endif()

# An HDF5 that was built with Open MPI names the objects behind its handles.
foreach(library IN LISTS HDF5_C_LIBRARIES)
  if(MPI_C_FOUND AND library MATCHES "/libhdf5[^/]*$" AND NOT library MATCHES "_hl[^/]*$")
    file(STRINGS ${library} handles REGEX "^ompi_mpi_" LIMIT_COUNT 1)
    if((handles AND NOT MPI_IS_OPEN_MPI) OR (MPI_IS_OPEN_MPI AND NOT handles))
      message(FATAL_ERROR "${library} was built with another MPI than ${MPI_C_COMPILER}. Install "
                          "libhdf5-${mpi_family}-dev or load the matching module, and use a new "
                          "build folder.")
    endif()
  endif()
endforeach()

cmake_minimum_required(VERSION 3.18)
project(schedbound VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Machine schedules with proved lower bounds")

option(SCHEDBOUND_CORE_ONLY "Build libschedbound and its tests alone, without MPI or HDF5" OFF)
option(SCHEDBOUND_WITHOUT_MPI "Build libschedbound, the readers and the writers, without MPI or HDF5"
       OFF)
option(SCHEDBOUND_WERROR "Treat compiler warnings as errors" OFF)
option(SCHEDBOUND_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SCHEDBOUND_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(SCHEDBOUND_FUZZ "Build the libFuzzer programs, with sanitizers; needs Clang" OFF)
option(SCHEDBOUND_REQUIRE_TESTS "Fail if CMocka is missing" OFF)

if(SCHEDBOUND_CORE_ONLY)
  set(SCHEDBOUND_WITHOUT_MPI ON)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Compiler)
include(Dependencies)

# One target a folder, each with only its own headers in reach, so that a wrong include fails.
add_subdirectory(src)
if(NOT SCHEDBOUND_CORE_ONLY)
  add_subdirectory(io)
  add_subdirectory(python)
endif()
if(SKBUILD) # pip builds the Python package alone
  return()
endif()
if(NOT SCHEDBOUND_WITHOUT_MPI)
  add_subdirectory(jobs)
  add_subdirectory(mpi)
  add_subdirectory(cli)
endif()
add_subdirectory(bench)
add_subdirectory(packaging)

if(TARGET dependency::cmocka)
  enable_testing()
  add_subdirectory(tests)
else()
  message(STATUS "CMocka was not found, so the tests are not built")
endif()

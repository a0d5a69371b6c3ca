sources_in(support_sources support)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC schedbound_internals dependency::cmocka Threads::Threads)

add_custom_target(cmocka_tests)
add_custom_target(threaded_tests) # those with "threads" in their names, for ThreadSanitizer

# Each test_NAME.c below the folder is a CMocka program, with the folder as its CTest label.
function(add_cmocka_tests folder)
  file(GLOB_RECURSE programs CONFIGURE_DEPENDS ${folder}/test_*.c)
  foreach(program IN LISTS programs)
    get_filename_component(name ${program} NAME_WE)
    add_executable(${name} ${program})
    target_link_libraries(${name} PRIVATE test_support ${ARGN})
    add_dependencies(cmocka_tests ${name})
    if(name MATCHES threads)
      add_dependencies(threaded_tests ${name})
    endif()
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS ${folder} TIMEOUT 300)
  endforeach()
endfunction()

add_cmocka_tests(core)

add_executable(example_library ${PROJECT_SOURCE_DIR}/examples/library.c)
target_link_libraries(example_library PRIVATE schedbound_core)

# That this links shows that verifying needs neither GLPK nor the algorithms.
add_executable(verifier_alone verifier_alone.c $<TARGET_OBJECTS:schedbound_verifier>)
target_include_directories(verifier_alone PRIVATE ${PROJECT_SOURCE_DIR}/src/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(verifier_alone PRIVATE m)
add_dependencies(cmocka_tests verifier_alone)
add_test(NAME verifier_alone COMMAND verifier_alone)

if(SCHEDBOUND_CORE_ONLY)
  return()
endif()

# It takes in every file of the readers and writers, so linking shows that none needs MPI or HDF5.
add_executable(formats_alone formats_alone.c)
target_link_libraries(formats_alone PRIVATE -Wl,--whole-archive $<TARGET_FILE:schedbound_formats>
                                            -Wl,--no-whole-archive schedbound_formats)
add_dependencies(cmocka_tests formats_alone)
add_test(NAME formats_alone COMMAND formats_alone ${PROJECT_SOURCE_DIR}/examples/jobs.csv)
set_tests_properties(formats_alone PROPERTIES PASS_REGULAR_EXPRESSION "\"jobs\"")

if(SCHEDBOUND_WITHOUT_MPI)
  return()
endif()
add_cmocka_tests(io schedbound_io dependency::z dependency::zip)
add_cmocka_tests(jobs schedbound_jobs)

# Without libFuzzer the harnesses are only compiled, which keeps them from going stale.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(fuzzer IN LISTS fuzzers)
  get_filename_component(name ${fuzzer} NAME_WE)
  if(SCHEDBOUND_FUZZ)
    add_executable(${name} ${fuzzer})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${fuzzer})
  endif()
  target_compile_definitions(${name} PRIVATE TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  target_include_directories(${name} SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(${name} PRIVATE schedbound_jobs MPI::MPI_C)
endforeach()

# The program's tests read its files as users do, with h5py. Debian's packages are for its own
# Python, which need not be the first on the PATH.
set(test_python "")
foreach(candidate python3 /usr/bin/python3)
  execute_process(COMMAND ${candidate} -c "import h5py, openpyxl, pandas, pytest" RESULT_VARIABLE status
                  OUTPUT_QUIET ERROR_QUIET)
  if(status EQUAL 0 AND NOT test_python)
    set(test_python ${candidate})
  endif()
endforeach()
if(NOT test_python)
  add_test(NAME program COMMAND sh -c "echo 'SKIPPED the tests of the program: they need Python \
with h5py, openpyxl, pandas and pytest'; test -z \"$SCHEDBOUND_SKIP_NOTHING\" && exit 77")
  set_tests_properties(program PROPERTIES SKIP_RETURN_CODE 77 LABELS program)
  return()
endif()
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(script IN LISTS program_tests)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ program_ name ${name})
  add_test(NAME ${name} COMMAND ${test_python} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES LABELS program TIMEOUT 600
                       ENVIRONMENT SCHEDBOUND_BUILD=${PROJECT_BINARY_DIR})
endforeach()
# The longest start first, so that none is left running alone.
set_tests_properties(program_slurm program_resume program_installed PROPERTIES COST 1000)

set(CMAKE_C_VISIBILITY_PRESET hidden)

# The trusted base: all that a checked result rests on. It is a target of its own so that a test can
# link it alone, which shows that it needs no GLPK, no search and no algorithm.
sources_in(verifier_sources model presolve check verify)
list(APPEND verifier_sources run/work.c run/memory.c run/shared.c toolkit/sort.c toolkit/effort.c)
add_library(schedbound_verifier OBJECT ${verifier_sources})
target_compile_definitions(schedbound_verifier PRIVATE SB_VERSION="${PROJECT_VERSION}")

sources_in(solver_sources .)
list(FILTER solver_sources EXCLUDE REGEX
     "/src/(\\./)?((model|presolve|check|verify)/.*|run/(work|memory|shared)\\.c|toolkit/(sort|effort)\\.c)$")
add_library(schedbound_solver OBJECT ${solver_sources})
target_link_libraries(schedbound_solver PRIVATE dependency::glpk Threads::Threads)

foreach(part schedbound_verifier schedbound_solver)
  target_include_directories(${part} PUBLIC include .)
  # Invariants are asserted in every build.
  target_compile_options(${part} PRIVATE -UNDEBUG)
endforeach()

set(objects $<TARGET_OBJECTS:schedbound_verifier> $<TARGET_OBJECTS:schedbound_solver>)
add_library(schedbound_core STATIC ${objects})
add_library(schedbound_shared SHARED ${objects})
set_target_properties(schedbound_shared PROPERTIES VERSION ${PROJECT_VERSION}
                                                   SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(library schedbound_core schedbound_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME schedbound)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE dependency::glpk Threads::Threads PUBLIC m)
endforeach()

# Tests and benchmarks reach the private headers through this.
add_library(schedbound_internals INTERFACE)
target_include_directories(schedbound_internals INTERFACE .)
target_link_libraries(schedbound_internals INTERFACE schedbound_core dependency::glpk)

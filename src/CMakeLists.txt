# What a result is verified with. It is a target of its own so that a test can link it alone, which
# shows that it needs neither GLPK nor the algorithms.
sources_in(verifier_sources model check verify support)
add_library(schedbound_verifier OBJECT ${verifier_sources} run/work.c run/memory.c run/shared.c)
target_include_directories(schedbound_verifier PRIVATE include .)
target_compile_definitions(schedbound_verifier PRIVATE SB_VERSION="${PROJECT_VERSION}")

sources_in(solver_sources .)
list(FILTER solver_sources EXCLUDE REGEX
     "/src/(\\./)?((model|check|verify|support)/.*|run/(work|memory|shared)\\.c)$")
add_library(schedbound_core ${solver_sources} $<TARGET_OBJECTS:schedbound_verifier>)
set_target_properties(schedbound_core PROPERTIES OUTPUT_NAME schedbound)
target_include_directories(schedbound_core PRIVATE .
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(schedbound_core PRIVATE dependency::glpk PUBLIC m)

# Tests and benchmarks reach the private headers through this.
add_library(schedbound_internals INTERFACE)
target_include_directories(schedbound_internals INTERFACE .)
target_link_libraries(schedbound_internals INTERFACE schedbound_core dependency::glpk)

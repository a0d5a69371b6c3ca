sources_in(mpi_sources .)
add_library(schedbound_mpi STATIC ${mpi_sources})
target_include_directories(schedbound_mpi PUBLIC .)
target_link_libraries(schedbound_mpi PUBLIC schedbound_jobs PRIVATE MPI::MPI_C)

sources_in(io_sources .)
add_library(schedbound_io STATIC ${io_sources})
target_include_directories(schedbound_io PUBLIC .)
target_include_directories(schedbound_io SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(schedbound_io
                      PUBLIC schedbound_core dependency::jansson Threads::Threads
                      PRIVATE dependency::csv dependency::xxhash dependency::z Iconv::Iconv
                              dependency::zip dependency::expat dependency::xlsxwriter
                              ${HDF5_C_LIBRARIES} MPI::MPI_C)

# The readers and writers of instances, schedules and pictures. They need neither MPI nor HDF5.
sources_in(format_sources base read write draw)
list(FILTER format_sources EXCLUDE REGEX "/write/runs_[^/]*$") # these read result files
list(APPEND format_sources ${CMAKE_CURRENT_SOURCE_DIR}/store/stored.c
                           ${CMAKE_CURRENT_SOURCE_DIR}/store/field_mask.c)
add_library(schedbound_formats STATIC ${format_sources})
target_include_directories(schedbound_formats PUBLIC .)
target_link_libraries(schedbound_formats
                      PUBLIC schedbound_core dependency::jansson Threads::Threads
                      PRIVATE dependency::csv dependency::xxhash dependency::z Iconv::Iconv
                              dependency::zip dependency::expat dependency::xlsxwriter)
if(SCHEDBOUND_WITHOUT_MPI)
  return()
endif()

# Result files, journals and reports.
sources_in(io_sources *)
list(REMOVE_ITEM io_sources ${format_sources})
add_library(schedbound_io STATIC ${io_sources})
target_include_directories(schedbound_io SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(schedbound_io PUBLIC schedbound_formats
                      PRIVATE dependency::xxhash ${HDF5_C_LIBRARIES} MPI::MPI_C)

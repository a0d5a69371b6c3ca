sources_in(jobs_sources .)
add_library(schedbound_jobs STATIC ${jobs_sources})
target_include_directories(schedbound_jobs PUBLIC .)
target_link_libraries(schedbound_jobs PUBLIC schedbound_io PRIVATE dependency::jansson)

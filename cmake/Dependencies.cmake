# Finds every library, and names all that are missing in one message. Cluster modules are found
# through CMAKE_PREFIX_PATH, CPATH and LIBRARY_PATH.
set(missing_dependencies "")

function(find_dependency_library name header)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ENV CPATH ENV C_INCLUDE_PATH)
  find_library(${name}_LIBRARY ${name} HINTS ENV LIBRARY_PATH ENV LD_LIBRARY_PATH)
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(dependency::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(dependency::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()

macro(require_library name header debian_package)
  find_dependency_library(${name} ${header})
  if(NOT TARGET dependency::${name})
    list(APPEND missing_dependencies "${name} (Debian: ${debian_package})")
  endif()
endmacro()

find_package(Threads REQUIRED)
if(SCHEDBOUND_REQUIRE_TESTS)
  require_library(cmocka cmocka.h libcmocka-dev)
else()
  find_dependency_library(cmocka cmocka.h)
endif()
require_library(glpk glpk.h libglpk-dev)

if(NOT SCHEDBOUND_CORE_ONLY)
  require_library(jansson jansson.h libjansson-dev)
  require_library(csv csv.h libcsv-dev)
  require_library(xxhash xxhash.h libxxhash-dev)
  require_library(z zlib.h zlib1g-dev)
  require_library(zip zip.h libzip-dev)
  require_library(expat expat.h libexpat1-dev)
  require_library(xlsxwriter xlsxwriter.h libxlsxwriter-dev)
  find_package(Iconv REQUIRED)
endif()
if(NOT SCHEDBOUND_WITHOUT_MPI)
  include(MpiAndHdf5)
endif()

if(missing_dependencies)
  list(JOIN missing_dependencies "\n  " missing_lines)
  message(FATAL_ERROR "These libraries are missing:\n  ${missing_lines}\n"
                      "Run ./quickstart as root, or load their modules.")
endif()

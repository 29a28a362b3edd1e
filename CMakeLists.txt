cmake_minimum_required(VERSION 3.21)

file(STRINGS include/tdbem/version.h version_lines REGEX "define TDBEM_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts . version)
project(tdbem VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "Transient sound scattering by space-time Galerkin boundary elements")

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)

macro(tdbem_add_part folder)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endmacro()

add_subdirectory(src)
if(TDBEM_BUILD_FORTRAN)
  tdbem_add_part(bindings/fortran)
endif()

include(cmake/Package.cmake)

if(TDBEM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

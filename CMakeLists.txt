cmake_minimum_required(VERSION 3.20)

file(STRINGS include/tdbem/version.h version_lines REGEX "define TDBEM_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts . version)
project(tdbem VERSION ${version} LANGUAGES C CXX)

include(cmake/Settings.cmake)

add_subdirectory(src)
if(TDBEM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

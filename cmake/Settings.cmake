# Options, languages and compiler flags.
include(CheckLanguage)
include(GNUInstallDirs)

set(oldest_GNU 12)
set(oldest_Clang 14)
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${oldest_${CMAKE_CXX_COMPILER_ID}}")
  message(FATAL_ERROR "tdbem needs g++ ${oldest_GNU} or clang ${oldest_Clang}, or later")
endif()

# The optional parts are built where what they need is found, unless the caller decides.
if(NOT DEFINED TDBEM_BUILD_FORTRAN)
  check_language(Fortran)
endif()
string(COMPARE NOTEQUAL "${CMAKE_Fortran_COMPILER}" NOTFOUND fortran_found)
option(TDBEM_BUILD_FORTRAN "Build libtdbem_fortran" ${fortran_found})
if(TDBEM_BUILD_FORTRAN)
  enable_language(Fortran)
endif()

set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's withdrawn C++ bindings")
if(NOT DEFINED TDBEM_BUILD_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
option(TDBEM_BUILD_MPI "Build libtdbem_mpi and tdbem-mpi" ${MPI_C_FOUND})
if(TDBEM_BUILD_MPI)
  find_package(MPI 3.0 REQUIRED COMPONENTS C)
endif()

if(NOT DEFINED TDBEM_BUILD_IO)
  find_package(HDF5 1.10.7 QUIET COMPONENTS C)
endif()
option(TDBEM_BUILD_IO "Build libtdbem_io and the command" ${HDF5_FOUND})

if(NOT PROJECT_IS_TOP_LEVEL)
  set(cmocka_FOUND OFF)
elseif(NOT DEFINED TDBEM_BUILD_TESTS)
  find_package(cmocka QUIET)
endif()
option(TDBEM_BUILD_TESTS "Build the tests" ${cmocka_FOUND})
option(TDBEM_WERROR "Treat warnings as errors" OFF)
set(TDBEM_IO_OPTIONS "" CACHE STRING "Further compile options for libtdbem_io and the command")
set(TDBEM_KERNEL_OPTIONS "" CACHE STRING "Further compile options for the integration kernels")
set(TDBEM_MARCHING_KERNEL_OPTIONS "" CACHE STRING
    "Further compile options for the kernels of the histories, loads and fields")
mark_as_advanced(TDBEM_IO_OPTIONS TDBEM_KERNEL_OPTIONS TDBEM_MARCHING_KERNEL_OPTIONS)

foreach(part IO FORTRAN MPI TESTS)
  message(STATUS "TDBEM_BUILD_${part}: ${TDBEM_BUILD_${part}}")
endforeach()

# Inside another project this changes our folder alone. Unoptimised, the solver is of no use.
if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O3)
  add_compile_definitions(NDEBUG)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_STANDARD 99)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Merged sources see each other's private names, which they may rightly shadow.
if(CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  set(shadow_warning -Wno-shadow)
else()
  set(shadow_warning -Wshadow)
endif()
add_compile_options(-Wall -Wextra
                    "$<$<COMPILE_LANGUAGE:C,CXX>:${shadow_warning};-Wpedantic>"
                    $<$<COMPILE_LANGUAGE:CXX>:-fno-math-errno>
                    $<$<BOOL:${TDBEM_WERROR}>:-Werror>)

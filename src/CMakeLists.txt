find_package(OpenMP 4.5 REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)
tdbem_find_lapack_archive(lapack_archive)
find_package(hwy 1.0.3 REQUIRED)
# SuiteSparse 5 ships no CMake or pkg-config file.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
find_library(LDL_LIBRARY ldl REQUIRED)
tdbem_require_header_version(SuiteSparse 5.12 ${CHOLMOD_INCLUDE_DIR}/SuiteSparse_config.h
                             "SUITESPARSE_(MAIN|SUB)_VERSION")
# Debian's FFTW has no CMake file either. Its library for threads holds the planner's lock.
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_DOUBLE_LIBRARY fftw3 REQUIRED)
find_library(FFTW_DOUBLE_THREADS_LIBRARY fftw3_threads REQUIRED)
tdbem_require_symbol(FFTW 3.3.9 ${FFTW_INCLUDE_DIR}/fftw3.h planner_nthreads)

set(patterns support mesh quadrature decomposition integration formulation linalg assembly history
             signals sources marching coupling potentials engine response capi)
list(TRANSFORM patterns APPEND /*.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

tdbem_add_library(tdbem COMPONENT core SOURCES ${sources} EMBEDS ${lapack_archive}
                  LINKS OpenMP::OpenMP_CXX LAPACK::LAPACK hwy::hwy ${CHOLMOD_LIBRARY} ${AMD_LIBRARY}
                        ${LDL_LIBRARY} ${FFTW_DOUBLE_THREADS_LIBRARY} ${FFTW_DOUBLE_LIBRARY}
                        ${CMAKE_DL_LIBS})
tdbem_load_on_demand(tdbem_objects CHOLMOD ${CHOLMOD_LIBRARY})
list(GET LAPACK_LIBRARIES 0 shared_lapack)
tdbem_load_on_demand(tdbem_objects LAPACK ${shared_lapack})
target_include_directories(tdbem_objects SYSTEM PUBLIC ${CHOLMOD_INCLUDE_DIR} ${FFTW_INCLUDE_DIR})
# On x86 this leaves AVX3, AVX2, SSE4 and the portable target. Each one costs compile time.
# Elsewhere it leaves out the vectors of no fixed size, which cannot be members of a struct.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|amd64|i.86")
  set(disabled HWY_SSSE3)
else()
  set(disabled "(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
endif()
target_compile_definitions(tdbem_objects PUBLIC HWY_DISABLED_TARGETS=${disabled})
# Highway marks its NEON functions with this extension, and g++ cannot inline them into an implicit
# constructor that lacks the mark. No code uses its instructions.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64" AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(tdbem_objects PUBLIC -march=armv8-a+crypto -DHWY_COMPILE_ALL_ATTAINABLE)
endif()
target_compile_definitions(tdbem_objects PRIVATE TDBEM_VERSION_TEXT="${PROJECT_VERSION}")
# Its arithmetic beyond double precision relies on each operation being rounded.
set_source_files_properties(integration/closed_forms/closed_forms.cpp PROPERTIES
                            COMPILE_OPTIONS -ffp-contract=off SKIP_PRECOMPILE_HEADERS ON)
set_property(SOURCE integration/closed_forms/closed_forms.cpp integration/rays/rays.cpp
                    integration/product_rule/moment_rule.cpp integration/pyramids/kernel.cpp
             APPEND PROPERTY COMPILE_OPTIONS ${TDBEM_KERNEL_OPTIONS})
set_property(SOURCE history/fast/kernels.cpp history/fast/mode_blocks.cpp
                    history/fast/mode_kernels.cpp history/near/kernels.cpp
                    history/packed/kernels.cpp linalg/substitution.cpp
                    potentials/distant/delay_and_sum.cpp potentials/point_shells.cpp
                    signals/filter.cpp
             APPEND PROPERTY COMPILE_OPTIONS ${TDBEM_MARCHING_KERNEL_OPTIONS})

if(TDBEM_BUILD_MPI)
  tdbem_add_part(mpi)
endif()
if(TDBEM_BUILD_IO)
  tdbem_add_part(driver)
  tdbem_add_part(cli)
endif()

# The libraries as a host sees them: through the C API of the shared objects.
find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)

# Their time is spent in the libraries, so they need only be quick to compile.
add_compile_options(-O0)

add_library(embedding_support STATIC small_solve.cpp)
target_link_libraries(embedding_support PUBLIC tdbem tdbem_testing ${CHOLMOD_LIBRARY})
target_include_directories(embedding_support SYSTEM PUBLIC ${CHOLMOD_INCLUDE_DIR})
if(TDBEM_BUILD_IO)
  target_sources(embedding_support PRIVATE small_files.cpp)
  target_link_libraries(embedding_support PUBLIC tdbem_io)
  target_compile_definitions(embedding_support PUBLIC TDBEM_TEST_IO)
endif()

function(tdbem_add_embedding_test name)
  add_executable(embedding_${name} test_${name}.cpp)
  target_link_libraries(embedding_${name} PRIVATE embedding_support ${ARGN})
  add_test(NAME embedding_${name} COMMAND embedding_${name})
  set_tests_properties(embedding_${name} PROPERTIES LABELS embedding TIMEOUT 600)
endfunction()

tdbem_add_embedding_test(threads Threads::Threads)
find_library(FFTW_DOUBLE_OPENMP_LIBRARY fftw3_omp REQUIRED)
tdbem_add_embedding_test(fftw Threads::Threads ${FFTW_DOUBLE_OPENMP_LIBRARY} ${FFTW_DOUBLE_LIBRARY})
target_include_directories(embedding_fftw SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
tdbem_add_embedding_test(memory ${SUITESPARSE_CONFIG_LIBRARY})
target_sources(embedding_memory PRIVATE failing_allocator.cpp)
# The libraries must see every form of its operator delete, and clang would hide the sized ones.
set_target_properties(embedding_memory PROPERTIES CXX_VISIBILITY_PRESET default)

# A locale with a decimal comma, made here since few machines have one installed.
tdbem_add_embedding_test(host OpenMP::OpenMP_CXX)
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
file(MAKE_DIRECTORY ${locales})
add_test(NAME embedding_make_locale COMMAND localedef -i de_DE -f ISO-8859-1 ${locales}/de_DE)
set_tests_properties(embedding_make_locale PROPERTIES FIXTURES_SETUP locale)
set_tests_properties(embedding_host PROPERTIES FIXTURES_REQUIRED locale
                                               ENVIRONMENT LOCPATH=${locales})

tdbem_add_embedding_test(misuse)
target_sources(embedding_misuse PRIVATE misuse.cpp misuse_core.cpp misuse_vibration.cpp)
target_compile_definitions(embedding_misuse PRIVATE
                           TDBEM_TEST_HEADERS="${PROJECT_SOURCE_DIR}/include/tdbem")
if(TDBEM_BUILD_IO)
  target_sources(embedding_misuse PRIVATE misuse_io.cpp)
endif()
if(TDBEM_BUILD_MPI)
  target_link_libraries(embedding_misuse PRIVATE tdbem_mpi MPI::MPI_C)
  target_compile_definitions(embedding_misuse PRIVATE TDBEM_TEST_MPI)
endif()

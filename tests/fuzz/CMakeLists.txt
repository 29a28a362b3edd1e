option(TDBEM_BUILD_FUZZERS "Build the libFuzzer targets of the parsers (needs clang)" OFF)
if(NOT TDBEM_BUILD_FUZZERS)
  return()
endif()

add_executable(fuzz_parser fuzz_parser.cpp)

# A build whose libtdbem_io already counts its coverage, as CI's sanitizer build does, is reused.
if(TDBEM_IO_OPTIONS MATCHES "-fsanitize-coverage=")
  target_compile_options(fuzz_parser PRIVATE ${TDBEM_IO_OPTIONS})
  target_link_options(fuzz_parser PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_parser PRIVATE tdbem_io_objects)
  return()
endif()

# The parsers need nothing of the core, so they alone are compiled again with the sanitizers.
get_target_property(sources tdbem_io_objects SOURCES)
list(FILTER sources INCLUDE REGEX "/src/formats/(text|meshes|results|tables|sound)/[a-z0-9_]+.cpp$")
list(FILTER sources EXCLUDE REGEX "(_api|writer|/med).cpp$")
set(sanitizers address,undefined,float-cast-overflow)

find_package(FastFloat REQUIRED)
find_package(pugixml REQUIRED)
add_library(fuzzed_parsers OBJECT ${sources})
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR}/src
                                                 ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(fuzzed_parsers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_parsers PUBLIC -O1 -gline-tables-only -fno-sanitize-recover=all
                                             -fsanitize=fuzzer-no-link,${sanitizers})
target_link_options(fuzzed_parsers PUBLIC -fsanitize=fuzzer,${sanitizers})
target_link_libraries(fuzzed_parsers PUBLIC FastFloat::fast_float pugixml::pugixml z lzma
                                            ${CSV_LIBRARY} ${LZ4_LIBRARY} ${SNDFILE_LIBRARY})
target_link_libraries(fuzz_parser PRIVATE fuzzed_parsers)

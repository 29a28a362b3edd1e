find_package(cmocka REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# Debian's Python modules are for the system's interpreter, which may not be first on the path.
find_program(TDBEM_PYTHON python3 HINTS /usr/bin REQUIRED)

# What a CMocka program needs.
add_library(tdbem_testing INTERFACE)
target_include_directories(tdbem_testing INTERFACE support ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(tdbem_testing INTERFACE
                           TDBEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
# The tests' own code runs for less time than it would take to optimise it fully.
target_compile_options(tdbem_testing INTERFACE $<$<CONFIG:Release>:-O1>)
target_link_libraries(tdbem_testing INTERFACE ${CMOCKA_LIBRARIES} m)

# Writes a program of several C++ tests, whose argument names the one to run. Each has a namespace
# of its own, and finds its headers already read.
function(tdbem_merge_tests path)
  set(includes "#include <string>")
  foreach(source ${ARGN})
    get_filename_component(name ${source} NAME_WE)
    file(STRINGS ${source} lines REGEX "^#include")
    list(TRANSFORM lines REPLACE " *//.*" "")
    list(APPEND includes ${lines})
    string(APPEND tests "namespace ${name} {\n#include \"${source}\"\n}\n")
    file(STRINGS ${source} takes_arguments REGEX "^int main\\(int")
    string(REGEX REPLACE ".+" "count - 1, arguments + 1" passed "${takes_arguments}")
    string(APPEND calls "  if (count > 1 && std::string(arguments[1]) == \"${name}\")\n"
                        "    return ${name}::main(${passed});\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  list(REMOVE_DUPLICATES includes)
  # CMocka's macros must come after the other headers.
  set(last ${includes})
  list(FILTER last INCLUDE REGEX "testing.h|scene.hpp|solving.hpp")
  list(REMOVE_ITEM includes ${last})
  string(JOIN "\n" includes ${includes} ${last})
  file(CONFIGURE OUTPUT ${path} CONTENT
       "${includes}\n${tests}int main(int count, char** arguments) {\n${calls}  return 1;\n}\n")
endfunction()

# Each test_<x>.c or test_<x>.cpp in `folder` is the CMocka program <folder>_<x>, linked to the
# remaining arguments. With CMAKE_UNITY_BUILD, those in C++ are one program.
function(tdbem_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.c ${folder}/test_*.cpp)
  set(merged "")
  foreach(source ${sources})
    get_filename_component(stem ${source} NAME_WE)
    string(REGEX REPLACE ^test_ ${folder}_ name ${stem})
    if(CMAKE_UNITY_BUILD AND source MATCHES "cpp$")
      list(APPEND merged ${source})
      add_test(NAME ${name} COMMAND ${folder}_tests ${stem})
    else()
      add_executable(${name} ${source})
      target_link_libraries(${name} PRIVATE ${ARGN} tdbem_testing)
      add_test(NAME ${name} COMMAND ${name})
    endif()
    set_tests_properties(${name} PROPERTIES LABELS ${folder} TIMEOUT 600)
  endforeach()
  if(merged)
    tdbem_merge_tests(${CMAKE_CURRENT_BINARY_DIR}/${folder}_tests.cpp ${merged})
    add_executable(${folder}_tests ${CMAKE_CURRENT_BINARY_DIR}/${folder}_tests.cpp)
    target_link_libraries(${folder}_tests PRIVATE ${ARGN} tdbem_testing)
  endif()
endfunction()

# Each test_<x>.py in `folder` is the test <folder>_<x>_py. The environment names the programs.
function(tdbem_add_pytests folder)
  set(environment TDBEM=${PROJECT_BINARY_DIR}/bin/tdbem TDBEM_BUILD_DIR=${PROJECT_BINARY_DIR}
                  PYTHONDONTWRITEBYTECODE=1)
  if(TDBEM_BUILD_MPI)
    list(APPEND environment TDBEM_MPI=${PROJECT_BINARY_DIR}/bin/tdbem-mpi)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    string(REGEX REPLACE "^test_(.*)" "${folder}_\\1_py" name ${name})
    add_test(NAME ${name} COMMAND ${TDBEM_PYTHON} -m pytest -q -p no:cacheprovider ${source})
    set_tests_properties(${name} PROPERTIES
                         LABELS python TIMEOUT 600 ENVIRONMENT "${environment}")
  endforeach()
endfunction()

tdbem_add_tests(unit tdbem_objects)
tdbem_add_tests(api tdbem)
add_subdirectory(embedding)
add_subdirectory(bench)
if(TARGET tdbem_io)
  tdbem_add_tests(io tdbem_io)
  tdbem_add_pytests(io)
  tdbem_add_pytests(cli)
  tdbem_add_pytests(python)
  tdbem_add_pytests(package)
  tdbem_add_part(fuzz)
endif()
if(TARGET tdbem_fortran)
  tdbem_add_part(fortran)
endif()
if(TARGET tdbem_mpi)
  tdbem_add_part(mpi)
endif()

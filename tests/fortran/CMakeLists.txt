set(CMAKE_Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
# An include file's constants are mostly unused, and so are some of a callback's arguments.
add_compile_options(
  "$<$<Fortran_COMPILER_ID:GNU>:-fcheck=bounds;-Wno-unused-parameter;-Wno-unused-dummy-argument>")

add_library(fortran_checks STATIC checks.f90)
target_link_libraries(fortran_checks PUBLIC tdbem_fortran)
# CMake does not follow modules through an object library, and this one passes them all on.
file(GLOB module_sources ${PROJECT_SOURCE_DIR}/bindings/fortran/modules/*)
set_property(SOURCE checks.f90 PROPERTY OBJECT_DEPENDS ${module_sources})

function(tdbem_add_fortran_test source)
  get_filename_component(name ${source} NAME_WE)
  string(REGEX REPLACE ^test_ fortran_ name ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fortran_checks)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS fortran TIMEOUT 120)
endfunction()

tdbem_add_fortran_test(test_modules.f90)
tdbem_add_fortran_test(test_f77.f)
tdbem_add_fortran_test(test_response.f90)
tdbem_add_fortran_test(test_fluids.f90)
tdbem_add_fortran_test(test_scene.f90)
tdbem_add_fortran_test(test_vibration.f90)
tdbem_add_fortran_test(test_closures.f90)
if(TARGET tdbem_io)
  tdbem_add_fortran_test(test_files.f90)
endif()

if(TARGET tdbem_io AND TARGET tdbem_fortran_mpi AND CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  set(environment TDBEM_BUILD_DIR=${PROJECT_BINARY_DIR} FC=${CMAKE_Fortran_COMPILER}
                  PYTHONDONTWRITEBYTECODE=1)
  foreach(name generator twins)
    add_test(NAME fortran_${name}_py COMMAND ${TDBEM_PYTHON} -m pytest -q -p no:cacheprovider
                                             ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
    set_tests_properties(fortran_${name}_py PROPERTIES
                         LABELS python TIMEOUT 120 ENVIRONMENT "${environment}")
  endforeach()
endif()

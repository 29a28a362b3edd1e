# The unit tests link these objects, since the library exports the C API alone.
add_library(tdbem_objects OBJECT)
target_include_directories(tdbem_objects PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_include_directories(tdbem_objects SYSTEM PUBLIC ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(tdbem_objects PUBLIC OpenMP::OpenMP_CXX LAPACK::LAPACK hwy::hwy ${CHOLMOD_LIBRARY})
target_compile_definitions(tdbem_objects PRIVATE TDBEM_VERSION_TEXT="${PROJECT_VERSION}")

foreach(folder support mesh quadrature decomposition integration assembly marching field capi)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(tdbem_objects PRIVATE ${sources})
endforeach()

add_library(tdbem SHARED)
target_link_libraries(tdbem PRIVATE tdbem_objects)
target_include_directories(tdbem PUBLIC ${PROJECT_SOURCE_DIR}/include)

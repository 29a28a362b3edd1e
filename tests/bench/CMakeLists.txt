# The benchmark's small programs. benchmark.py runs them; ctest does not.
find_package(BLAS REQUIRED)
add_executable(bench_dgemm dgemm.c)
target_link_libraries(bench_dgemm PRIVATE BLAS::BLAS m)
foreach(name cancel error)
  add_executable(bench_${name} ${name}.c)
  target_link_libraries(bench_${name} PRIVATE tdbem m)
endforeach()

# The benchmark's two small programs. benchmark.py runs them; ctest does not.
find_package(BLAS REQUIRED)
add_executable(bench_dgemm dgemm.c)
target_link_libraries(bench_dgemm PRIVATE BLAS::BLAS m)
add_executable(bench_cancel cancel.c)
target_link_libraries(bench_cancel PRIVATE tdbem m)

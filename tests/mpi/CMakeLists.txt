# Open MPI's settings, as variables so that another MPI ignores them: shared memory and loopback
# alone, any user, and more processes than cores.
set(environment OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
                OMPI_MCA_btl_vader_single_copy_mechanism=none
                OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
                OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
                OMPI_MCA_mpi_yield_when_idle=1 OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
# A failed assertion must end all processes, or the others would wait for the time-out.
list(APPEND environment CMOCKA_TEST_ABORT=1 MPIEXEC_TIMEOUT=280)
# Open MPI unloads its plug-ins with their memory still allocated.
list(APPEND environment ASAN_OPTIONS=detect_leaks=0)

function(tdbem_add_mpi_test name processes source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${processes}
                                ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${name}> ${MPIEXEC_POSTFLAGS})
  set_tests_properties(${name} PROPERTIES
                       LABELS mpi TIMEOUT 300 PROCESSORS 2 ENVIRONMENT "${environment}")
endfunction()

tdbem_add_mpi_test(mpi_processes 4 test_processes.c tdbem_mpi tdbem_testing)

if(TARGET tdbem_fortran_mpi)
  find_package(MPI REQUIRED COMPONENTS Fortran)
  tdbem_add_mpi_test(mpi_fortran 3 test_fortran.f90 tdbem_fortran_mpi MPI::MPI_Fortran)
endif()

! A Fortran host's own communicator: a group of two processes and a group of one, against no MPI.
program test_fortran
  use mpi
  use tdbem
  use tdbem_mpi
  implicit none
  integer, parameter :: steps = 20, faces = 48
  double precision :: alone(faces, steps), together(faces, steps)
  type(tdbem_context) :: context
  integer :: group, rank, own_rank, processes, ierr

  call MPI_Init(ierr)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierr)
  call MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, group, ierr)
  call check(tdbem_context_create(context))
  call check(tdbem_context_set_threads(context, 1))
  call solve(alone)

  call check(tdbem_context_set_communicator(context, group))
  call MPI_Comm_free(group, ierr)
  call check(tdbem_context_get_processes(context, own_rank, processes))
  if (own_rank /= mod(rank, 2) .or. processes /= 2 - rank / 2) error stop "the group is wrong"
  call solve(together)
  if (.not. all(abs(together - alone) < 1d-10 * maxval(abs(alone)))) error stop "the results differ"
  call check(tdbem_context_destroy(context))
  call MPI_Finalize(ierr)

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == TDBEM_SUCCESS) return
    print "(a)", tdbem_last_error()
    error stop
  end subroutine

  subroutine solve(density)
    double precision, intent(out) :: density(faces, steps)
    type(tdbem_mesh) :: mesh
    type(tdbem_problem) :: problem
    type(tdbem_operator) :: op
    type(tdbem_signal) :: signal
    type(tdbem_source) :: source
    type(tdbem_solver) :: solver

    call check(tdbem_mesh_create_sphere(0, mesh))
    call check(tdbem_problem_create(mesh, problem))
    call check(tdbem_operator_create(problem, op))
    call check(tdbem_operator_set_context(op, context))
    call check(tdbem_operator_assemble(op))
    call check(tdbem_signal_create_paper(signal))
    call check(tdbem_source_create_uniform(signal, source))
    call check(tdbem_solver_create(op, solver))
    call check(tdbem_solver_add_source(solver, source))
    call check(tdbem_solver_run(solver, steps, density))
    call check(tdbem_solver_destroy(solver))
    call check(tdbem_source_destroy(source))
    call check(tdbem_signal_destroy(signal))
    call check(tdbem_operator_destroy(op))
    call check(tdbem_problem_destroy(problem))
    call check(tdbem_mesh_destroy(mesh))
  end subroutine
end program

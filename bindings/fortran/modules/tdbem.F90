! Users' makefiles name the files of release 1.0, so the modules added since are compiled here.
#include "tdbem_materials.f90"
#include "tdbem_responses.f90"
#ifndef TDBEM_WITHOUT_IO
#include "tdbem_drivers.f90"
#endif

! The module for users: every function and constant of libtdbem and libtdbem_io.
module tdbem
  use tdbem_contexts
  use tdbem_decompositions
  use tdbem_fields
  use tdbem_materials
  use tdbem_meshes
  use tdbem_operators
  use tdbem_problems
  use tdbem_responses
  use tdbem_solvers
  use tdbem_sources
#ifndef TDBEM_WITHOUT_IO
  use tdbem_drivers
  use tdbem_files
  use tdbem_runs
#endif
  implicit none

  ! What the binding uses for itself stays out of the user's names.
  private :: c_associated, c_char, c_double, c_f_pointer, c_f_procpointer, c_funloc, c_funptr, &
             c_int, c_loc, c_null_char, c_null_funptr, c_null_ptr, c_ptr, c_size_t, long
  private :: acts, creates_from_callback, creates_from_handle, creates_from_reals, &
             creates_from_text, creates_from_text_and_long, creates_from_two_numbers, &
             gives_count, gives_int, gives_long, gives_measure, gives_real, gives_size_of, &
             gives_text, gives_two_longs, passes_long_and_reals, passes_longs, passes_reals, &
             passes_two_arrays, replaces_handle, takes_callback, takes_handle, takes_int, &
             takes_long, takes_long_and_text, takes_real, takes_text, takes_two_texts
  private :: get_two_lists, gives_two_lists, passes_long_and_longs, reads_file
  private :: c_set_last_error, c_strlen, c_text, check_rows, copy_text, fail, get_choice, &
             get_integers, length, narrow, narrow_all, reserve, widen
  private :: as_procedure, as_user, process_callbacks, relay_progress, relay_release, &
             relay_signal, relay_sum, relay_surface, relay_transpose, relay_warning, relay_wave
end module

// io_run.h for FORTRAN 77.
#include <tdbem/io_run.h>

#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_run_create, tbrnew, tdbem_run& run, Status ierr) { ierr = tdbem_run_create(&run); }

TDBEM_F77(tdbem_run_destroy, tbrend, tdbem_run& run, Status ierr) {
  ierr = tdbem_run_destroy(&run);
}

TDBEM_F77(tdbem_run_set_context, tbrctx, tdbem_run& run, tdbem_context& context, Status ierr) {
  ierr = tdbem_run_set_context(run, context);
}

TDBEM_F77(tdbem_run_set_problem, tbrspr, tdbem_run& run, tdbem_problem& problem, Status ierr) {
  ierr = tdbem_run_set_problem(run, problem);
}

TDBEM_F77(tdbem_run_set_integration, tbrsin, tdbem_run& run, Integer method, Real tolerance,
          Integer order, Status ierr) {
  ierr = tdbem_run_set_integration(run, method, tolerance, order);
}

TDBEM_F77(tdbem_run_add_source, tbradd, tdbem_run& run, Integer kind, const double* parameters,
          Integer length, const char* signal, Status ierr, size_t size) {
  ierr = call(tdbem_run_add_source, run, kind, parameters, length, Text(signal, size));
}

TDBEM_F77(tdbem_run_add_sampled_source, tbrads, tdbem_run& run, Integer kind,
          const double* parameters, Integer parameters_length, const double* times,
          Integer times_length, const double* values, Integer values_length, Status ierr) {
  ierr = tdbem_run_add_sampled_source(run, kind, parameters, parameters_length, times, times_length,
                                      values, values_length);
}

TDBEM_F77(tdbem_run_start, tbrsta, tdbem_run& run, const char* directory, Integer mode, Status ierr,
          size_t size) {
  ierr = call(tdbem_run_start, run, Text(directory, size), mode);
}

TDBEM_F77(tdbem_run_load, tbrloa, tdbem_run& run, const char* directory, Status ierr, size_t size) {
  ierr = call(tdbem_run_load, run, Text(directory, size));
}

TDBEM_F77(tdbem_run_append, tbrapp, tdbem_run& run, const double* density, Integer length,
          Status ierr) {
  ierr = tdbem_run_append(run, density, length);
}

TDBEM_F77(tdbem_run_rewind, tbrrew, tdbem_run& run, Status ierr) { ierr = tdbem_run_rewind(run); }

TDBEM_F77(tdbem_run_checkpoint, tbrckp, tdbem_run& run, Status ierr) {
  ierr = tdbem_run_checkpoint(run);
}

TDBEM_F77(tdbem_run_set_frames, tbrsfr, tdbem_run& run, Integer frames, Status ierr) {
  ierr = tdbem_run_set_frames(run, frames);
}

TDBEM_F77(tdbem_run_set_plane, tbrspl, tdbem_run& run, const double* corners, Integer length,
          Integer rows, Integer columns, Integer part, Status ierr) {
  ierr = tdbem_run_set_plane(run, corners, length, rows, columns, part);
}

TDBEM_F77(tdbem_run_finish, tbrfin, tdbem_run& run, Integer steps, Status ierr) {
  ierr = tdbem_run_finish(run, steps);
}

TDBEM_F77(tdbem_run_write_view, tbrvie, tdbem_run& run, const char* directory, Status ierr,
          size_t size) {
  ierr = call(tdbem_run_write_view, run, Text(directory, size));
}

TDBEM_F77(tdbem_run_get_count, tbrcnt, tdbem_run& run, Integer what, int& count, Status ierr) {
  ierr = call(tdbem_run_get_count, run, what, Out(count));
}

TDBEM_F77(tdbem_run_create_problem, tbrpro, tdbem_run& run, tdbem_problem& problem, Status ierr) {
  ierr = tdbem_run_create_problem(run, &problem);
}

TDBEM_F77(tdbem_run_create_source, tbrsrc, tdbem_run& run, Integer index, tdbem_source& source,
          Status ierr) {
  ierr = tdbem_run_create_source(run, from_one(index), &source);
}

TDBEM_F77(tdbem_run_get_density, tbrgde, tdbem_run& run, Integer first_step, Integer steps,
          double* density, Integer length, Status ierr) {
  ierr = tdbem_run_get_density(run, from_one(first_step), steps, density, length);
}

TDBEM_F77(tdbem_run_evaluate, tbrevl, tdbem_run& run, tdbem_field& field, Integer first_sample,
          Integer samples, double* values, Integer length, Status ierr) {
  ierr = tdbem_run_evaluate(run, field, from_one(first_sample), samples, values, length);
}

TDBEM_F77(tdbem_run_evaluate_probes, tbrprb, tdbem_run& run, const double* xyz, Integer xyz_length,
          Integer part, double* values, Integer length, Status ierr) {
  ierr = tdbem_run_evaluate_probes(run, xyz, xyz_length, part, values, length);
}

TDBEM_F77(tdbem_run_evaluate_far, tbrfar, tdbem_run& run, const double* directions,
          Integer directions_length, double* values, Integer length, Status ierr) {
  ierr = tdbem_run_evaluate_far(run, directions, directions_length, values, length);
}

// A blank path stands for C's null: this process takes part but writes nothing.
TDBEM_F77(tdbem_operator_write_matrix, tbowri, tdbem_operator& op, Integer lag, const char* path,
          Status ierr, size_t size) {
  ierr = Text(path, size).is_blank() ? tdbem_operator_write_matrix(op, lag, nullptr)
                                     : call(tdbem_operator_write_matrix, op, lag, Text(path, size));
}

TDBEM_F77(tdbem_run_set_history, tbrshi, tdbem_run& run, Integer history, Status ierr) {
  ierr = tdbem_run_set_history(run, history);
}

TDBEM_F77(tdbem_run_get_history, tbrghi, tdbem_run& run, int& history, Status ierr) {
  ierr = tdbem_run_get_history(run, &history);
}

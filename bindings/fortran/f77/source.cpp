// signal.h and source.h for FORTRAN 77.
#include <array>

#include "arguments.hpp"

using namespace tdbem::f77;

namespace {

using Signal = double(Real t);
using Wave = void(Real t, Integer count, const double* xyz, double* values, Integer with_gradients,
                  double* gradients, Status ierr);
using Surface = void(Real t, Integer count, const double* xyz, const double* normals,
                     const int* faces, double* values, Status ierr);

/// Points go to a procedure in batches, so that the count fits an INTEGER and scratch the stack.
constexpr int64_t batch = 1024;

double relay_signal(double t, void* user) { return as_procedure<Signal>(user)(t); }

int relay_wave(double t, int64_t count, const double* xyz, double* values, double* gradients,
               void* user) {
  // A procedure may write its gradients whether they are wanted or not.
  std::array<double, 3 * batch> unwanted{};
  const bool wanted = gradients != nullptr;
  int ierr = 0;
  for (int64_t first = 0; first < count && ierr == 0; first += batch)
    as_procedure<Wave>(user)(t, static_cast<int>(std::min(batch, count - first)), xyz + 3 * first,
                             values + first, wanted ? 1 : 0,
                             wanted ? gradients + 3 * first : unwanted.data(), ierr);
  return ierr;
}

int relay_surface(double t, int64_t count, const double* xyz, const double* normals,
                  const int64_t* faces, double* values, void* user) {
  std::array<int, batch> numbers{};
  int ierr = 0;
  for (int64_t first = 0; first < count && ierr == 0; first += batch) {
    const auto size = static_cast<int>(std::min(batch, count - first));
    for (int i = 0; i < size; ++i) numbers[i] = static_cast<int>(faces[first + i] + 1);
    as_procedure<Surface>(user)(t, size, xyz + 3 * first, normals + 3 * first, numbers.data(),
                                values + first, ierr);
  }
  return ierr;
}

}  // namespace

TDBEM_F77(tdbem_signal_create_paper, tbgpap, tdbem_signal& signal, Status ierr) {
  ierr = tdbem_signal_create_paper(&signal);
}

TDBEM_F77(tdbem_signal_create_gauss, tbggau, Real centre, Real width, tdbem_signal& signal,
          Status ierr) {
  ierr = tdbem_signal_create_gauss(centre, width, &signal);
}

TDBEM_F77(tdbem_signal_create_ricker, tbgric, Real centre, Real frequency, tdbem_signal& signal,
          Status ierr) {
  ierr = tdbem_signal_create_ricker(centre, frequency, &signal);
}

TDBEM_F77(tdbem_signal_create_samples, tbgsam, const double* times, Integer times_length,
          const double* values, Integer values_length, tdbem_signal& signal, Status ierr) {
  ierr = tdbem_signal_create_samples(times, times_length, values, values_length, &signal);
}

TDBEM_F77(tdbem_signal_create_callback, tbgfun, Signal* callback, tdbem_signal& signal,
          Status ierr) {
  ierr = tdbem_signal_create_callback(relay_signal, as_user(callback), &signal);
}

TDBEM_F77(tdbem_signal_destroy, tbgend, tdbem_signal& signal, Status ierr) {
  ierr = tdbem_signal_destroy(&signal);
}

TDBEM_F77(tdbem_signal_evaluate, tbgevl, tdbem_signal& signal, const double* times,
          Integer times_length, double* values, Integer values_length, Status ierr) {
  ierr = tdbem_signal_evaluate(signal, times, times_length, values, values_length);
}

TDBEM_F77(tdbem_source_create_uniform, tbquni, tdbem_signal& signal, tdbem_source& source,
          Status ierr) {
  ierr = tdbem_source_create_uniform(signal, &source);
}

TDBEM_F77(tdbem_source_create_plane_wave, tbqpla, tdbem_signal& signal, const double* direction,
          Integer length, tdbem_source& source, Status ierr) {
  ierr = tdbem_source_create_plane_wave(signal, direction, length, &source);
}

TDBEM_F77(tdbem_source_create_point, tbqpnt, tdbem_signal& signal, const double* position,
          Integer length, tdbem_source& source, Status ierr) {
  ierr = tdbem_source_create_point(signal, position, length, &source);
}

TDBEM_F77(tdbem_source_create_velocity, tbqvel, tdbem_signal& signal, const int* groups,
          Integer length, tdbem_source& source, Status ierr) {
  ierr = call(tdbem_source_create_velocity, signal, In(groups, length), length, &source);
}

TDBEM_F77(tdbem_source_create_wave_callback, tbqwav, Wave* callback, tdbem_source& source,
          Status ierr) {
  ierr = tdbem_source_create_wave_callback(relay_wave, as_user(callback), &source);
}

TDBEM_F77(tdbem_source_create_surface_callback, tbqsur, Integer quantity, Surface* callback,
          tdbem_source& source, Status ierr) {
  ierr = tdbem_source_create_surface_callback(quantity, relay_surface, as_user(callback), &source);
}

TDBEM_F77(tdbem_source_create_array, tbqarr, Integer quantity, Real interval, Integer faces,
          const double* values, Integer length, tdbem_source& source, Status ierr) {
  ierr = tdbem_source_create_array(quantity, interval, faces, values, length, &source);
}

TDBEM_F77(tdbem_source_destroy, tbqend, tdbem_source& source, Status ierr) {
  ierr = tdbem_source_destroy(&source);
}

TDBEM_F77(tdbem_source_check, tbqchk, tdbem_source& source, tdbem_problem& problem,
          tdbem_context& context, Status ierr) {
  ierr = tdbem_source_check(source, problem, context);
}

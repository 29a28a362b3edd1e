#pragma once

#include <array>
#include <cstring>
#include <memory>
#include <mutex>
#include <set>

#include "arguments.hpp"

// For each tdbem_<kind>_callback: the types <Kind> and <Kind>WithUser of the FORTRAN 77 procedure,
// and the C function relay_<kind> that calls it. Its `Callee` is what C's `user` points to: the
// procedure, or a Closure.
namespace tdbem::f77 {

/// An EXTERNAL procedure travels as the `user` of its callback, so nothing is allocated or kept.
template <class Procedure>
void* as_user(Procedure* procedure) {
  return reinterpret_cast<void*>(procedure);
}

template <class Callee>
Callee& callee(void* user) {
  return *reinterpret_cast<Callee*>(user);
}

/// A procedure with the address of the caller's data, which it gets as its first argument.
template <class Procedure>
struct Closure {
  Procedure* procedure;
  void* user;

  template <class... Arguments>
  auto operator()(Arguments&&... arguments) const {
    return procedure(user, std::forward<Arguments>(arguments)...);
  }

  bool operator<(const Closure& other) const {
    return std::pair(as_user(procedure), user) < std::pair(as_user(other.procedure), other.user);
  }
};

/// An argument for `call`. C does not tell when it has done with a `user`, so each pair of a
/// procedure and an address is stored once and kept, even while the program's exit is under way.
template <class Procedure>
class WithUser {
 public:
  WithUser(Procedure* procedure, void* user) : closure_{procedure, user} {}

  void* for_c() {
    static std::mutex mutex;
    static auto& closures = *new std::set<Closure<Procedure>>;
    const std::scoped_lock lock(mutex);
    return const_cast<Closure<Procedure>*>(&*closures.insert(closure_).first);
  }

 private:
  Closure<Procedure> closure_;
};

using Warning = void(const char* message, size_t message_size);
using WarningWithUser = void(void* user, const char* message, size_t message_size);

template <class Callee>
void relay_warning(const char* message, void* user) {
  callee<Callee>(user)(message, std::strlen(message));
}

using Progress = void(const char* stage, Real fraction, Status ierr, size_t stage_size);
using ProgressWithUser = void(void* user, const char* stage, Real fraction, Status ierr,
                              size_t stage_size);
using Sum = void(double* values, Integer length, Status ierr);
using SumWithUser = void(void* user, double* values, Integer length, Status ierr);
using Transpose = void(float* from, float* to, Integer block_length, Status ierr);
using TransposeWithUser = void(void* user, float* from, float* to, Integer block_length,
                               Status ierr);
using Release = void();
using ReleaseWithUser = void(void* user);

/// Two procedures need a record; relay_release frees it.
template <class SumCallee, class ReleaseCallee>
struct ProcessCallbacks {
  SumCallee sum;
  ReleaseCallee release;
};

template <class Callee>
int relay_progress(const char* stage, double fraction, void* user) {
  int ierr = 0;
  callee<Callee>(user)(stage, fraction, ierr, std::strlen(stage));
  return ierr;
}

template <class Callbacks>
int relay_sum(double* values, int64_t length, void* user) {
  constexpr int64_t most = std::numeric_limits<int>::max();
  int ierr = 0;
  for (int64_t done = 0; done < length && ierr == 0; done += most)
    static_cast<Callbacks*>(user)->sum(values + done,
                                       static_cast<int>(std::min(most, length - done)), ierr);
  return ierr;
}

template <class Callee>
int relay_transpose(float* from, float* to, int64_t block_length, void* user) {
  if (block_length > std::numeric_limits<int>::max()) return 1;
  int ierr = 0;
  callee<Callee>(user)(from, to, static_cast<int>(block_length), ierr);
  return ierr;
}

template <class Callbacks>
void relay_release(void* user) {
  const std::unique_ptr<Callbacks> callbacks(static_cast<Callbacks*>(user));
  callbacks->release();
}

using Signal = double(Real t);
using Wave = void(Real t, Integer count, const double* xyz, double* values, Integer with_gradients,
                  double* gradients, Status ierr);
using Surface = void(Real t, Integer count, const double* xyz, const double* normals,
                     const int* faces, double* values, Status ierr);
using SignalWithUser = double(void* user, Real t);
using WaveWithUser = void(void* user, Real t, Integer count, const double* xyz, double* values,
                          Integer with_gradients, double* gradients, Status ierr);
using SurfaceWithUser = void(void* user, Real t, Integer count, const double* xyz,
                             const double* normals, const int* faces, double* values, Status ierr);

/// Points go to a procedure in batches, so that the count fits an INTEGER and scratch the stack.
constexpr int64_t batch = 1024;

template <class Callee>
double relay_signal(double t, void* user) {
  return callee<Callee>(user)(t);
}

template <class Callee>
int relay_wave(double t, int64_t count, const double* xyz, double* values, double* gradients,
               void* user) {
  // A procedure may write its gradients whether they are wanted or not.
  std::array<double, 3 * batch> unwanted{};
  const bool wanted = gradients != nullptr;
  int ierr = 0;
  for (int64_t first = 0; first < count && ierr == 0; first += batch)
    callee<Callee>(user)(t, static_cast<int>(std::min(batch, count - first)), xyz + 3 * first,
                         values + first, wanted ? 1 : 0,
                         wanted ? gradients + 3 * first : unwanted.data(), ierr);
  return ierr;
}

template <class Callee>
int relay_surface(double t, int64_t count, const double* xyz, const double* normals,
                  const int64_t* faces, double* values, void* user) {
  std::array<int, batch> numbers{};
  int ierr = 0;
  for (int64_t first = 0; first < count && ierr == 0; first += batch) {
    const auto size = static_cast<int>(std::min(batch, count - first));
    for (int i = 0; i < size; ++i) numbers[i] = static_cast<int>(faces[first + i] + 1);
    callee<Callee>(user)(t, size, xyz + 3 * first, normals + 3 * first, numbers.data(),
                         values + first, ierr);
  }
  return ierr;
}

}  // namespace tdbem::f77

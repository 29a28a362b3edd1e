#pragma once

#include <tdbem/io.h>
#include <tdbem/response.h>

#include <functional>
#include <utility>
#include <vector>

#include "support/safe_call.hpp"

// The C APIs as C++ uses them: failures throw, and handles are destroyed.
namespace tdbem::io {

inline void check(tdbem_status status) {
  if (status != TDBEM_SUCCESS) throw Error(status, tdbem_last_error());
}

/// Calls a function whose last argument is its result.
template <class Result, class Function, class... Arguments>
Result get(Function function, const Arguments&... arguments) {
  Result result{};
  check(function(arguments..., &result));
  return result;
}

template <class Handle, tdbem_status (*destroy)(Handle*)>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() { destroy(&handle_); }

  /// Calls a function whose last argument is the new handle.
  template <class Function, class... Arguments>
  static Owned from(Function create, const Arguments&... arguments) {
    Owned owned;
    check(create(arguments..., &owned.handle_));
    return owned;
  }

  operator Handle() const { return handle_; }
  Handle release() { return std::exchange(handle_, nullptr); }

 private:
  Handle handle_ = nullptr;
};

using OwnedContext = Owned<tdbem_context, tdbem_context_destroy>;
using OwnedDriver = Owned<tdbem_driver, tdbem_driver_destroy>;
using OwnedField = Owned<tdbem_field, tdbem_field_destroy>;
using OwnedMaterial = Owned<tdbem_material, tdbem_material_destroy>;
using OwnedMesh = Owned<tdbem_mesh, tdbem_mesh_destroy>;
using OwnedOperator = Owned<tdbem_operator, tdbem_operator_destroy>;
using OwnedProblem = Owned<tdbem_problem, tdbem_problem_destroy>;
using OwnedResponse = Owned<tdbem_response, tdbem_response_destroy>;
using OwnedRun = Owned<tdbem_run, tdbem_run_destroy>;
using OwnedSignal = Owned<tdbem_signal, tdbem_signal_destroy>;
using OwnedSource = Owned<tdbem_source, tdbem_source_destroy>;
using OwnedVibration = Owned<tdbem_vibration, tdbem_vibration_destroy>;

inline void warn(tdbem_context context, const std::string& message) {
  check(tdbem_context_warn(context, message.c_str()));
}

inline bool is_writer(tdbem_context context) {
  int64_t rank = 0;
  get<int64_t>(tdbem_context_get_processes, context, &rank);
  return rank == 0;
}

/// Runs `work`, which must not communicate, and throws on all processes if it throws on one.
inline void collectively(tdbem_context context, const std::function<void()>& work) {
  check(tdbem_context_agree(context, safe_call(work)));
}

/// The same for work that process 0 does alone.
inline void on_writer(tdbem_context context, const std::function<void()>& work) {
  collectively(context, [&] {
    if (is_writer(context)) work();
  });
}

/// Gives all processes the number that process 0 has.
inline int64_t broadcast(tdbem_context context, int64_t number) {
  auto value = static_cast<double>(number);
  check(tdbem_context_broadcast(context, &value, 1));
  return static_cast<int64_t>(value);
}

/// Gives all processes the number that each has. A whole number must be below 2^53.
template <class Number>
std::vector<Number> gather(tdbem_context context, Number own) {
  int64_t rank = 0;
  std::vector<double> all(get<int64_t>(tdbem_context_get_processes, context, &rank));
  all[rank] = static_cast<double>(own);
  check(tdbem_context_sum(context, all.data(), std::ssize(all)));
  return {all.begin(), all.end()};
}

}  // namespace tdbem::io

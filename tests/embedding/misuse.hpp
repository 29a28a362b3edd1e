#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>
#include <vector>

#include "small_solve.hpp"

/// Given a valid call, spoils each argument in turn and expects TDBEM_ERROR_ARGUMENT with a
/// message; then makes the call, which must succeed. Pointers are made null, lengths short and
/// negative, other integers extreme, and reals infinite and NaN.
#define SPOIL(function, ...) embedding::spoil(#function, function, __VA_ARGS__)

#define assert_out_of_order(call) assert_fails(call, TDBEM_ERROR_STATE, " ")

namespace embedding {

/// Marks an argument that has more valid values: any pointer or integer, any length that is not
/// negative, or any real but NaN.
template <class Value>
struct any {
  Value value;
};
template <class Value>
any(Value) -> any<Value>;

struct Argument {
  enum class Kind : uint8_t { pointer, enumerator, integer, real };
  Kind kind;
  bool lenient;
  uint64_t bits = 0;

  template <class Value>
  [[nodiscard]] Value as() const {
    Value value;
    std::memcpy(&value, &bits, sizeof value);  // NOLINT(bugprone-sizeof-expression)
    return value;
  }

  template <class Value>
  void set(Value value) {
    std::memcpy(&bits, &value, sizeof value);  // NOLINT(bugprone-sizeof-expression)
  }
};

/// An Argument whose type the compiler has checked against the function's.
template <class Parameter>
struct Given : Argument {
  template <std::convertible_to<Parameter> Value>
  Given(const Value& value, bool is_lenient = false)
      : Argument{std::is_pointer_v<Parameter>          ? Kind::pointer
                 : std::is_floating_point_v<Parameter> ? Kind::real
                 : std::is_same_v<Parameter, int>      ? Kind::enumerator
                                                       : Kind::integer,
                 is_lenient} {
    set<Parameter>(value);
  }

  template <class Value>
  Given(const any<Value>& marked) : Given(marked.value, true) {}
};

using Invoke = std::function<tdbem_status(const Argument*)>;
void spoil_arguments(const char* name, const Invoke& invoke, const std::vector<Argument>& valid);

template <class... Parameters>
void spoil(const char* name, tdbem_status (*function)(Parameters...),
           std::type_identity_t<Given<Parameters>>... valid) {
  const auto invoke = [function](const Argument* arguments) {
    return [&]<size_t... index>(std::index_sequence<index...>) {
      return function(arguments[index].template as<Parameters>()...);
    }
    (std::index_sequence_for<Parameters...>());
  };
  spoil_arguments(name, invoke, {valid...});
}

/// Records that a function which SPOIL cannot take has been tested.
void mark_tested(const char* name);

/// Fails the test if a function in the headers of the libraries built has not been tested.
void no_function_is_left_out(void**);

void misuse_status_and_version(void**);
void misuse_context(void**);
void misuse_mesh(void**);
void misuse_decomposition(void**);
void misuse_problem(void**);
void misuse_scene(void**);
void misuse_operator(void**);
void misuse_signal_and_source(void**);
void misuse_solver(void**);
void misuse_coupling(void**);
void misuse_field(void**);
void misuse_response(void**);
void misuse_meshing(void**);
void misuse_fluids(void**);
void misuse_accuracy(void**);
void misuse_response_solvers(void**);
void misuse_vibration(void**);
void misuse_loudspeaker(void**);
void misuse_readers(void**);
void misuse_writers(void**);
void misuse_run(void**);
void misuse_driver(void**);

}  // namespace embedding

#pragma once

#include <tdbem/tdbem.h>

#include <iterator>

/// A container as the two arguments that the C API takes for it.
#define ARRAY(container) std::data(container), std::ssize(container)

namespace embedding {

template <class Object, tdbem_status (*destroy)(Object**)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { destroy(&object_); }

  operator Object*() const { return object_; }
  Object** address() { return &object_; }

  /// Where a create puts a new object, in place of the old one.
  Object** renewed() {
    destroy(&object_);
    return &object_;
  }

 private:
  Object* object_ = nullptr;
};

using Context = Handle<tdbem_context_s, tdbem_context_destroy>;
using Coupling = Handle<tdbem_coupling_s, tdbem_coupling_destroy>;
using Decomposition = Handle<tdbem_decomposition_s, tdbem_decomposition_destroy>;
using Field = Handle<tdbem_field_s, tdbem_field_destroy>;
using Material = Handle<tdbem_material_s, tdbem_material_destroy>;
using Mesh = Handle<tdbem_mesh_s, tdbem_mesh_destroy>;
using Motion = Handle<tdbem_motion_s, tdbem_motion_destroy>;
using Operator = Handle<tdbem_operator_s, tdbem_operator_destroy>;
using Problem = Handle<tdbem_problem_s, tdbem_problem_destroy>;
using Response = Handle<tdbem_response_s, tdbem_response_destroy>;
using Signal = Handle<tdbem_signal_s, tdbem_signal_destroy>;
using Solver = Handle<tdbem_solver_s, tdbem_solver_destroy>;
using Source = Handle<tdbem_source_s, tdbem_source_destroy>;
using Transducer = Handle<tdbem_transducer_s, tdbem_transducer_destroy>;

}  // namespace embedding

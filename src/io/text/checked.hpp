#pragma once

#include <tdbem/status.h>

#include <memory>

#include "support/error.hpp"

// Calls to the core's C API from C++.
namespace tdbem::io {

/// Passes a failure on with its message.
inline void checked(tdbem_status status) {
  if (status != TDBEM_SUCCESS) throw Error(status, tdbem_last_error());
}

template <auto destroy>
struct Destroyer {
  template <class Object>
  void operator()(Object* handle) const {
    destroy(&handle);
  }
};

}  // namespace tdbem::io

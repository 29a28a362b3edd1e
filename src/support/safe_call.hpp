#pragma once

#include <tdbem/status.h>

#include <cmath>
#include <cstdint>
#include <span>

#include "support/error.hpp"

// What every C function does at the boundary, in each of the libraries.
namespace tdbem {

/// Runs `body`, and turns an exception into a status and this thread's message.
template <class Body>
tdbem_status safe_call(const Body& body) noexcept {
  try {
    body();
    return TDBEM_SUCCESS;
  } catch (...) {
    return report_current_exception(tdbem_set_last_error);
  }
}

/// The object behind a handle, or behind a pointer for a result.
template <class Object>
Object& required(Object* pointer, const char* name) {
  if (pointer == nullptr) fail(TDBEM_ERROR_ARGUMENT, "`", name, "` is null");
  return *pointer;
}

/// An input array of whole rows of `width` elements. It may be null only if it is empty.
template <class Element>
std::span<const Element> input_array(const Element* data, int64_t length, const char* name,
                                     int64_t width = 1) {
  if (length < 0) fail(TDBEM_ERROR_ARGUMENT, "`", name, "` has the negative length ", length);
  if (length % width != 0)
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` has length ", length, ", not a multiple of ", width);
  if (length > 0) required(data, name);
  return {data, static_cast<size_t>(length)};
}

/// An input array of exactly `needed` elements.
template <class Element>
std::span<const Element> sized_input_array(const Element* data, int64_t length, const char* name,
                                           int64_t needed) {
  if (length != needed)
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` has length ", length, " but must have ", needed);
  return input_array(data, length, name);
}

/// The first `needed` elements of an output array.
template <class Element>
std::span<Element> output_array(Element* data, int64_t length, const char* name, int64_t needed) {
  if (length < needed)
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` has length ", length, " but needs ", needed);
  if (needed > 0) required(data, name);
  return {data, static_cast<size_t>(needed)};
}

inline double positive(double value, const char* name) {
  if (!(value > 0) || !std::isfinite(value))
    fail(TDBEM_ERROR_ARGUMENT, "the ", name, " must be positive and finite, not ", value);
  return value;
}

inline bool flag(int value, const char* name) {
  if (value != 0 && value != 1)
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` must be 0 or 1, not ", value);
  return value == 1;
}

template <class Object>
tdbem_status destroy_handle(Object** handle, const char* name) noexcept {
  return safe_call([&] {
    delete required(handle, name);
    *handle = nullptr;
  });
}

/// The enumerators of each setting count from 0 to `last`.
template <class Setting>
Setting setting(int value, Setting last, const char* name) {
  if (value < 0 || value > static_cast<int>(last))
    fail(TDBEM_ERROR_ARGUMENT, value, " is not a ", name);
  return static_cast<Setting>(value);
}

}  // namespace tdbem

#pragma once

#include <tdbem/tdbem.h>

#include <algorithm>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "support/safe_call.hpp"

/// Begins the definition of a FORTRAN 77 subroutine with a long and a six-character name. Compilers
/// on Linux append an underscore, pass by reference, and add the strings' lengths at the end.
#define TDBEM_F77(name, short_name, ...)                                                  \
  extern "C" TDBEM_API void name##_(__VA_ARGS__);                                         \
  extern "C" TDBEM_API void short_name##_(__VA_ARGS__) __attribute__((alias(#name "_"))); \
  void name##_(__VA_ARGS__)

// How FORTRAN 77's arguments become C's. A handle's INTEGER*8 holds the C handle itself.
namespace tdbem::f77 {

using Integer = const int&;
using Real = const double&;
using Status = int&;
using Pair = tdbem_decomposition&;  // The name by which abidiff knows it.

/// What the first element is called: 1 for indices, and 0 for numbers that pass as they are.
enum class First : uint8_t { zero = 0, one = 1 };

inline int64_t from_one(int index) { return int64_t{index} - 1; }

/// Older compilers pass a string's length as 4 bytes, and leave the other 4 undefined.
inline size_t text_length(size_t passed) { return static_cast<uint32_t>(passed); }

/// A CHARACTER argument, without its trailing blanks.
class Text {
 public:
  Text(const char* letters, size_t size) : given_(letters, text_length(size)) {}

  [[nodiscard]] bool is_blank() const { return given_.find_first_not_of(' ') == given_.npos; }

  const char* for_c() {
    copy_ = given_.substr(0, given_.find_last_not_of(' ') + 1);
    return copy_.c_str();
  }

 private:
  std::string_view given_;
  std::string copy_;
};

/// Fills a CHARACTER argument, cutting the text or padding it with blanks.
inline void put_text(std::string_view text, char* letters, size_t size) {
  const size_t copied = text.copy(letters, text_length(size));
  std::fill(letters + copied, letters + text_length(size), ' ');
}

/// A CHARACTER argument that C writes. A text that does not fit is an error.
class TextOut {
 public:
  TextOut(char* letters, size_t size) : letters_(letters), size_(size) {}

  /// With the final null.
  static int64_t length(size_t size) { return static_cast<int64_t>(text_length(size)) + 1; }

  char* for_c() {
    copy_.resize(length(size_));
    return copy_.data();
  }

  void store() const { put_text(copy_.data(), letters_, size_); }

 private:
  char* letters_;
  size_t size_;
  std::vector<char> copy_;
};

/// An INTEGER array that C reads.
class In {
 public:
  In(const int* values, int length, First first = First::zero)
      : values_(values), length_(std::max(length, 0)), first_(static_cast<int64_t>(first)) {}

  const int64_t* for_c() {
    wide_.assign(values_, values_ + length_);
    for (int64_t& value : wide_) value -= first_;
    return wide_.data();
  }

 private:
  const int* values_;
  int length_;
  int64_t first_;
  std::vector<int64_t> wide_;
};

/// An INTEGER, or an array of them, that C writes.
class Out {
 public:
  Out(int* values, int length, First first = First::zero)
      : values_(values), length_(std::max(length, 0)), first_(static_cast<int64_t>(first)) {}
  explicit Out(int& value, First first = First::zero) : Out(&value, 1, first) {}

  int64_t* for_c() {
    wide_.assign(length_, unwritten);
    return wide_.data();
  }

  void store() const {
    constexpr int64_t largest = std::numeric_limits<int>::max();
    for (const int64_t value : wide_)
      if (value != unwritten && (value > largest - first_ || value < -largest))
        fail(TDBEM_ERROR_ARGUMENT, "the result ", value, " does not fit an INTEGER");
    for (int i = 0; i < length_; ++i)
      if (wide_[i] != unwritten) values_[i] = static_cast<int>(wide_[i] + first_);
  }

 private:
  static constexpr int64_t unwritten = std::numeric_limits<int64_t>::min();
  int* values_;
  int length_;
  int64_t first_;
  std::vector<int64_t> wide_;
};

template <class Argument>
auto for_c(Argument& argument) {
  if constexpr (requires { argument.for_c(); }) {
    return argument.for_c();
  } else {
    return argument;
  }
}

template <class Argument>
void store(const Argument& argument) {
  if constexpr (requires { argument.store(); }) argument.store();
}

/// Calls a C function with arguments of which some are converted, as a Text or an In is.
template <class Function, class... Arguments>
tdbem_status call(Function function, Arguments... arguments) noexcept {
  tdbem_status status = TDBEM_SUCCESS;
  const tdbem_status own_status = safe_call([&] {
    status = function(for_c(arguments)...);
    if (status == TDBEM_SUCCESS) (store(arguments), ...);
  });
  return own_status == TDBEM_SUCCESS ? status : own_status;
}

}  // namespace tdbem::f77

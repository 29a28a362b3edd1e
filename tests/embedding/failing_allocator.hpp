#pragma once

#include <cstdint>

// Counts this program's allocations, C++'s and SuiteSparse's, and fails chosen ones. One thread.
namespace embedding {

/// The numbers of the allocations that fail.
struct Failures {
  int64_t first = -1;
  int64_t last = -1;
  bool suitesparse_only = false;  ///< Whether C++'s go without a number.
};

struct Allocations {
  int64_t live = 0;      ///< Not yet freed.
  bool watched = false;  ///< Only while this is set are they numbered, and can they fail.
  int64_t next = 0;      ///< The number of the next.
  Failures failures;
};

extern Allocations allocations;

void watch_suitesparse();

}  // namespace embedding

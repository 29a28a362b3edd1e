#pragma once

#include <cstdint>

#include "support/context.hpp"
#include "support/text.hpp"
#include "support/vec3.hpp"

namespace tdbem {

/// How often one kind of repair was made, and where first.
struct RepairCount {
  int64_t count = 0;
  Vec3 first;

  void add(const Vec3& place) {
    if (count++ == 0) first = place;
  }

  /// One warning, unless there was no such repair.
  void report(const Context& context, const char* verb, const char* one, const char* many,
              const char* rest) const {
    if (count == 0) return;
    context.warn(text(verb, " ", count, " ", count == 1 ? one : many, rest,
                      count == 1 ? ", at " : ", the first at ", first));
  }
};

}  // namespace tdbem

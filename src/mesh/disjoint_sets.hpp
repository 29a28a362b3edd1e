#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace tdbem {

/// Sets of the numbers below a count, each named by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(int64_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int64_t find(int64_t member) {
    while (parent_[member] != member) {
      parent_[member] = parent_[parent_[member]];
      member = parent_[member];
    }
    return member;
  }

  /// Returns whether they were apart.
  bool join(int64_t a, int64_t b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int64_t> parent_;
};

}  // namespace tdbem

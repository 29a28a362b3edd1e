#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace tdbem {

/// Zeros that start on a cache line.
template <class Value>
class AlignedArray {
 public:
  static constexpr int64_t per_line = 64 / sizeof(Value);

  explicit AlignedArray(int64_t size = 0) : memory_(size + per_line) {}

  [[nodiscard]] Value* data() {
    const size_t past_line = reinterpret_cast<uintptr_t>(memory_.data()) / sizeof(Value) % per_line;
    return memory_.data() + (per_line - past_line);
  }

  void clear() { std::ranges::fill(memory_, Value{}); }

 private:
  std::vector<Value> memory_;
};

}  // namespace tdbem

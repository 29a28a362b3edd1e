#pragma once

#include <cmath>

namespace tdbem {

/// A value that was scaled to the order of 1, in single precision. A tiny one is dropped, so that
/// no product of two is subnormal, which would be slow.
inline float to_single(double scaled) {
  constexpr double least = 0x1p-60;
  return std::abs(scaled) < least ? 0 : static_cast<float>(scaled);
}

}  // namespace tdbem

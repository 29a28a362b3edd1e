#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <vector>

#include "support/error.hpp"
#include "support/vec3.hpp"

// The tools with which a state is turned into numbers and back.
namespace tdbem {

/// Of the numbers that it is shown, after Fowler, Noll and Vo.
class Hash {
 public:
  Hash& add(double number) {
    for (int shift = 0; shift < 64; shift += 8)
      bits_ = (bits_ ^ (std::bit_cast<uint64_t>(number + 0.0) >> shift & 0xff)) * 0x100000001b3;
    return *this;
  }
  Hash& add(const Vec3& point) { return add(point.x).add(point.y).add(point.z); }
  template <class Element>
  Hash& add(const std::vector<Element>& elements) {
    for (const Element& element : elements) add(element);
    return add(static_cast<double>(elements.size()));
  }
  template <class... Settings>
  Hash& add_choices(Settings... settings) {
    (add(static_cast<double>(settings)), ...);
    return *this;
  }

  /// A whole number that a double holds.
  [[nodiscard]] double value() const { return static_cast<double>(bits_ >> 11); }

 private:
  uint64_t bits_ = 0xcbf29ce484222325;
};

class StateReader {
 public:
  explicit StateReader(std::span<const double> numbers) : left_(numbers) {
    require(std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }));
  }

  std::span<const double> view(int64_t rows, int64_t width) {
    require(width == 0 || rows <= std::ssize(left_) / width);
    const auto taken = left_.first(rows * width);
    left_ = left_.subspan(taken.size());
    return taken;
  }

  std::vector<double> take(int64_t rows, int64_t width) {
    const auto taken = view(rows, width);
    return {taken.begin(), taken.end()};
  }

  double number() { return view(1, 1)[0]; }

  int64_t count(int64_t most) {
    const double value = number();
    require(value >= 0 && value <= static_cast<double>(most) && value == std::floor(value));
    return static_cast<int64_t>(value);
  }

  /// Of things that each take a number or more of what is left.
  int64_t length() { return count(std::ssize(left_)); }

  [[nodiscard]] bool is_at_end() const { return left_.empty(); }
  void require_end() const { require(is_at_end()); }

  static void require(bool holds) {
    if (!holds) fail(TDBEM_ERROR_ARGUMENT, "these numbers are not the whole state of a response");
  }

 private:
  std::span<const double> left_;
};

}  // namespace tdbem

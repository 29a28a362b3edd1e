#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "formulation/surface_rule.hpp"

// The integrals behind a potential. All lengths in them are counted in step lengths.
//
// Shell j is the part of a triangle whose sound reaches the target after between j and j + 1 steps.
// What arrives at the end of a step left it during a single step, at the share σ = j + 1 - r.
namespace tdbem {

/// Eight triangles, laid out for vector units. Each has its own frame, in which its corners are
/// (0, 0), (base, 0) and (apex_x, apex_y), and the base is its longest side.
struct TriangleBlock {
  static constexpr int size = 8;
  using Numbers = std::array<double, size>;
  using Vectors = std::array<Numbers, 3>;

  Vectors origin{};  ///< The first corner, in the mesh's units.
  Vectors x_axis{};
  Vectors y_axis{};
  Vectors normal{};
  Numbers base{};
  Numbers apex_x{};
  Numbers apex_y{};
  std::array<Triangle, size> corners{};  ///< In the mesh's units.
};

/// For each triangle of a block, its first shell and their number, which is at least 1.
struct ShellRanges {
  TriangleBlock::Numbers first{};
  TriangleBlock::Numbers count{};
};

/// 4π times the field of a shape function that is multiplied in time by 1, by σ or by σ².
enum class Moment { single, single_ramp, dipole, dipole_ramp, dipole_square };

/// Which moments are wanted. They are stored as [shell][moment][shape][triangle].
struct ShellLayout {
  int moments = 1;  ///< The first 1, 2, 4 or all 5.
  int shapes = 1;   ///< 1 for the constant, or 3 for the barycentric coordinates.

  [[nodiscard]] int64_t offset(Moment moment, int shape) const {
    return (static_cast<int>(moment) * shapes + shape) * TriangleBlock::size;
  }
  [[nodiscard]] int64_t stride() const { return moments * shapes * TriangleBlock::size; }
};

/// A probe. Call simd_target() before using it.
struct PointTarget {
  Vec3 position;
  double step_length = 0;

  void find_shells(std::span<const TriangleBlock> blocks, std::span<ShellRanges> ranges) const;

  /// Gives `shells` shells from each triangle's first on. Those past its range have no meaning.
  void integrate(const TriangleBlock& block, const ShellRanges& ranges, int shells,
                 ShellLayout layout, double* moments) const;
};

/// The same far away in a direction e, where r = -e·y and the single layer lacks its 1/r.
struct FarTarget {
  Vec3 direction;
  double step_length = 0;
  double rounding = 0;  ///< Of a delay. One so near a whole number is taken for it.
  double offset = 0;    ///< Of all delays.

  [[nodiscard]] double delay(const Vec3& point) const;
  void find_shells(std::span<const TriangleBlock> blocks, std::span<ShellRanges> ranges) const;
  void integrate(const TriangleBlock& block, const ShellRanges& ranges, int shells,
                 ShellLayout layout, double* moments) const;
};

}  // namespace tdbem

#pragma once

#include "potentials/traces.hpp"
#include "sources/wall_velocity.hpp"

namespace tdbem {

/// For each source that moves the wall, the integral of a pressure times its velocity. That is a
/// sum over one step's density, and a local term from the motion that causes the pressure. On hard
/// faces the two nearly cancel. See docs/theory/vibration.md.
class ForceReceivers {
 public:
  ForceReceivers() = default;
  ForceReceivers(const Discretisation& discretisation, std::span<const Source> sources);

  [[nodiscard]] int64_t count() const { return std::ssize(sources_); }
  /// The rising numbers of those sources.
  [[nodiscard]] const std::vector<int64_t>& sources() const { return sources_; }
  /// The receiver of a source, or -1 if that is a wave.
  [[nodiscard]] int64_t index_of(int64_t source) const;

  [[nodiscard]] const WallVelocity& velocity(int64_t index) const { return velocities_[index]; }
  /// The traces are the integrals over this, so that all of them are pressures.
  [[nodiscard]] double unit(int64_t index) const { return area_ * velocities_[index].scale; }

  /// The sums over the density, when it is marched.
  [[nodiscard]] Traces traces(const Discretisation& discretisation) const;
  /// What a source's own velocity then adds to each trace. It is empty for a wave.
  [[nodiscard]] std::span<const double> local_terms_of(int64_t source) const;

  /// The same at a frequency, as [moving source][trace].
  [[nodiscard]] std::vector<std::complex<double>> local_terms(
      const Discretisation& discretisation, std::span<const FaceAdmittances> walls) const;

 private:
  template <class Number>
  [[nodiscard]] std::vector<Number> local_terms_with(std::span<const Wall> walls,
                                                     std::span<const Number> factors) const;

  std::vector<int64_t> sources_;
  std::vector<WallVelocity> velocities_;
  std::vector<std::vector<double>> face_means_;
  std::vector<double> local_terms_;
  double area_ = 0;
};

}  // namespace tdbem

#pragma once

#include <complex>
#include <map>
#include <span>

#include "formulation/subdomains.hpp"
#include "formulation/surface_rule.hpp"
#include "sources/wall_velocity.hpp"

namespace tdbem {

/// The right-hand sides of sources with the signal exp(iωt), at any frequency up to a highest one.
class HarmonicLoads {
 public:
  /// The sources are plane waves, point sources and velocities that fit the problem. The
  /// discretisation must outlive this.
  HarmonicLoads(const Discretisation& discretisation, std::span<const Source> sources,
                double highest);

  /// Overwrites load[unknowns]. Any thread may call it.
  void fill(int64_t source, double frequency, std::span<const FaceAdmittances> walls,
            std::span<std::complex<double>> load) const;

  /// The same for any velocity, with ρ ∂v/∂t = `scale` v.
  void fill_motion(const WallVelocity& velocity, std::complex<double> scale,
                   std::span<const FaceAdmittances> walls,
                   std::span<std::complex<double>> load) const;

  /// Overwrites weights[unknowns], with which the densities add up to the far field in a direction
  /// of length 1. By reciprocity, they are the load of a wave that comes from there.
  void fill_far_field(const Vec3& direction, double frequency,
                      std::span<std::complex<double>> weights) const;

 private:
  using Rules = std::vector<std::vector<SurfacePoint>>;

  /// A source in one mirror.
  struct Wave {
    Source source;
    int32_t subdomain = 0;
    double sign = 1;
    double path_to_origin = 0;  ///< Of a plane wave.
    /// Finer rules, by the element, where a point source is near.
    std::map<size_t, std::vector<SurfacePoint>> near_rules{};
  };

  static Wave mirrored(const Source& wave, int32_t subdomain, const Image& image);
  void add_source(const SubdomainFinder& finder, const Source& source, double highest,
                  std::vector<Wave>& waves) const;
  void add_wave(const Wave& wave, double frequency, std::span<std::complex<double>> load) const;
  void add_own_load(const Wave& wave, double frequency, std::span<std::complex<double>> load) const;

  const Discretisation& discretisation_;
  /// For each element of each subdomain. They do not change with the frequency, so loads are
  /// smooth.
  std::vector<Rules> rules_;
  std::vector<std::vector<Wave>> waves_;
  std::vector<WallVelocity> velocities_;  ///< Empty for the waves.
};

}  // namespace tdbem

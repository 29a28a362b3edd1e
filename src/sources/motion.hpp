#pragma once

#include <complex>

#include "signals/frames.hpp"
#include "sources/shapes.hpp"
#include "sources/source.hpp"

// A structure's results, as a few real shapes with amplitudes. See <tdbem/motion.h>.
namespace tdbem {

struct Motion {
  enum class Kind : uint8_t { modes, harmonic, transient };

  Kind kind = Kind::modes;
  std::shared_ptr<const Shapes> shapes;
  /// Of a harmonic motion: the velocities [frequency][shape].
  std::vector<std::vector<std::complex<double>>> amplitudes{};
  /// Of a transient one: the velocity of each shape, and what may be wrong with its frames.
  std::vector<SharedSignal> signals{};
  std::string doubt{};

  [[nodiscard]] int64_t shape_count() const { return std::ssize(shapes->fields()); }
  [[nodiscard]] SurfaceSignal source_of(int64_t shape, SharedSignal signal) const {
    return {TDBEM_QUANTITY_VELOCITY, std::move(signal), {}, std::nullopt, shapes, shape};
  }
};

/// `frames` has the real and then the imaginary part for each of the rising frequencies.
Motion harmonic_motion(const Mesh& surface, Derivative derivative, std::vector<double> frequencies,
                       std::vector<Shapes::Field> frames);

Motion transient_motion(const Mesh& surface, Derivative derivative, std::vector<double> times,
                        std::vector<Shapes::Field> frames);

}  // namespace tdbem

#pragma once

#include <tdbem/source.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "mesh/mesh.hpp"
#include "signals/signal.hpp"
#include "support/vec3.hpp"

// The kinds of source. See <tdbem/source.h> for their meaning.
namespace tdbem {

class Shapes;

struct PlaneWave {
  SharedSignal signal;
  Vec3 direction;  ///< Of length 1.
};

struct PointSource {
  SharedSignal signal;
  Vec3 position;
};

struct WaveCallback {
  tdbem_wave_callback callback = nullptr;
  void* user = nullptr;

  /// Calls the user's function and checks its results. `gradients` may be empty.
  void evaluate(double time, std::span<const double> xyz, std::span<double> values,
                std::span<double> gradients) const;
};

/// The same signal on all faces of some groups; on all faces if there are none.
struct SurfaceSignal {
  tdbem_quantity quantity = TDBEM_QUANTITY_PRESSURE;
  SharedSignal signal;
  std::vector<int64_t> groups;
  /// A velocity is along the normals, or along this direction of length 1, or one of these shapes.
  std::optional<Vec3> direction{};
  std::shared_ptr<const Shapes> shapes{};
  int64_t shape = 0;
};

/// A structure's frames, as a sum of shapes that each have a signal.
struct TransientMotion {
  std::vector<SurfaceSignal> parts;
  std::string doubt;
};

struct SurfaceCallback {
  tdbem_quantity quantity = TDBEM_QUANTITY_PRESSURE;
  tdbem_surface_callback callback = nullptr;
  void* user = nullptr;

  /// Calls the user's function and checks its results.
  void evaluate(double time, std::span<const double> xyz, std::span<const double> normals,
                std::span<const int64_t> faces, std::span<double> values) const;
};

struct SurfaceArray {
  tdbem_quantity quantity = TDBEM_QUANTITY_PRESSURE;
  double interval = 0;
  int64_t faces = 0;
  std::vector<double> samples;  ///< [sample][face]

  [[nodiscard]] double duration() const;
  [[nodiscard]] int64_t whole_steps(double time_step) const;

  /// Gives the values on some faces, or fails past the last sample.
  void evaluate(double time, std::span<const int64_t> wanted, std::span<double> values) const;
};

using Source = std::variant<PlaneWave, PointSource, WaveCallback, SurfaceSignal, SurfaceCallback,
                            SurfaceArray, TransientMotion>;
using SharedSource = std::shared_ptr<const Source>;

/// Whether it is an incident wave, and not data on the surface.
inline bool is_wave(const Source& source) {
  return std::holds_alternative<PlaneWave>(source) || std::holds_alternative<PointSource>(source) ||
         std::holds_alternative<WaveCallback>(source);
}

/// Throws unless such a wall takes this quantity.
void require_fitting_boundary(bool is_soft, tdbem_quantity quantity);

/// For each face, whether the signal acts on it. A shape may act on all.
std::vector<bool> moving_faces(const Mesh& mesh, const SurfaceSignal& source);

/// Null for a source of callbacks or of an array.
const Signal* signal_of(const Source& source);

/// The source as a problem with this step takes it: see `band_limited` for signals. It is the same
/// object unless its signal changes.
SharedSource band_limited(const SharedSource& source, double time_step);

/// Adds the source's incident wave at `time` to values[points]. Surface data has none.
void add_incident_wave(const Source& source, double speed, double time,
                       std::span<const Vec3> points, std::span<double> values);

/// The coordinates of points, as callbacks take them.
std::vector<double> coordinates_of(std::span<const Vec3> points);

/// A direction of any finite length but 0, normalised. `name` is for the message if it is none.
Vec3 unit_direction(const Vec3& direction, const std::string& name);

}  // namespace tdbem

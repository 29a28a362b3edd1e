#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "sources/wall_velocity.hpp"

namespace tdbem {

class MotionTransfer;

/// Fields of vectors at the vertices of a structure's surface, which need not be the acoustic mesh.
class Shapes {
 public:
  using Field = std::vector<Vec3>;

  /// The faces may be warped, or have no area. `frequencies` may be empty.
  Shapes(const Mesh& surface, double crease_angle, std::vector<Field> fields,
         std::vector<double> frequencies);

  /// As triangles, with the same vertices.
  [[nodiscard]] const Mesh& surface() const { return surface_; }
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  /// The natural one of each field, or those of the harmonic motion that the fields make up.
  [[nodiscard]] const std::vector<double>& frequencies() const { return frequencies_; }

  /// Throws unless the two surfaces lie on each other. Any thread may call it.
  [[nodiscard]] std::shared_ptr<const MotionTransfer> transfer_to(
      const Discretisation& discretisation) const;

  /// That of a field, through that transfer.
  [[nodiscard]] WallVelocity velocity_on(const Discretisation& discretisation, int64_t field) const;

 private:
  Mesh surface_;
  std::vector<Field> fields_;
  std::vector<double> frequencies_;

  /// All fields ask for the same one in turn.
  mutable std::shared_ptr<const MotionTransfer> last_transfer_;
  /// Through that transfer. A run asks for each several times.
  mutable std::map<int64_t, WallVelocity> velocities_;
  mutable std::mutex mutex_;
};

}  // namespace tdbem

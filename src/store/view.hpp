#pragma once

#include <optional>

#include "formats/hdf5.hpp"
#include "store/record.hpp"

namespace tdbem::io {

/// See tdbem_run_set_plane.
struct ViewPlane {
  std::vector<double> corners;
  int64_t columns = 0;
  int64_t rows = 0;
  tdbem_field_part part = TDBEM_FIELD_SCATTERED;
};

struct ViewSettings {
  int64_t most_frames = 100;
  std::optional<ViewPlane> plane;
};

/// A mesh with one array of values for each frame, under /view/<name> of an HDF5 file.
struct ViewLayer {
  std::string name;
  std::vector<double> points;
  /// As XDMF lists them: rows of `cell_width` corners, or with a width of 0 its mixed list.
  std::vector<int64_t> cells;
  int64_t cell_width = 0;
  int64_t cell_count = 0;
  /// The face that each cell lies in, and its group. Without them the values are at the points.
  std::vector<int64_t> faces;
  std::vector<int64_t> groups;
  std::string quantity;
  /// A frame has an array for each of these endings of the quantity's name.
  std::vector<std::string> parts = {""};

  [[nodiscard]] int64_t value_count() const {
    return faces.empty() ? std::ssize(points) / 3 : cell_count;
  }
};

/// Frames of the surface, and perhaps of a plane, for ParaView.
class RunView {
 public:
  RunView(const Record& record, const ViewSettings& settings, int64_t steps);
  /// With frequencies in place of the times, and with `quantity` on the surface.
  RunView(const Record& record, const std::optional<ViewPlane>& plane, std::vector<double> frames,
          std::string quantity, const std::vector<std::string>& parts);

  [[nodiscard]] const ViewLayer& surface() const { return surface_; }
  [[nodiscard]] const std::optional<ViewLayer>& plane() const { return plane_; }

  /// Frame i is at the time frame_steps()[i] * dt.
  [[nodiscard]] const std::vector<int64_t>& frame_steps() const { return frame_steps_; }

  /// At least the bytes that it takes in the HDF5 file.
  [[nodiscard]] int64_t bytes() const;

  void write_meshes(Hdf5Writer& file) const;

  /// `values` has one for each face, or for each point of the plane.
  static void write_frame(Hdf5Writer& file, const ViewLayer& layer, int64_t frame,
                          const std::vector<double>& values, int64_t part = 0);

  /// Writes <stem>.xdmf, which points into <stem>.h5.
  void write_xdmf(const std::string& directory, const std::string& stem) const;

 private:
  ViewLayer surface_;
  std::optional<ViewLayer> plane_;
  int64_t plane_columns_ = 0;
  std::string side_;
  std::vector<int64_t> cell_fluids_;  ///< Empty if all faces are walls.
  std::vector<double> mirrors_;       ///< Empty without a baffle.
  std::vector<int64_t> frame_steps_;
  std::vector<double> times_;
};

}  // namespace tdbem::io

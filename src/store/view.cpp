#include "store/view.hpp"

#include <algorithm>

#include "client/names.hpp"
#include "formats/text/words.hpp"

namespace tdbem::io {
namespace {

/// XDMF's numbers for the cells in a mixed list.
constexpr int64_t xdmf_triangle = 4;
constexpr int64_t xdmf_quadrilateral = 5;

ViewLayer surface_layer(const Record& record) {
  ViewLayer layer;
  layer.name = "surface";
  layer.points = record.vertices;
  const bool mixed = std::ranges::any_of(record.face_sizes, [](int64_t size) { return size == 4; });
  layer.cell_width = mixed ? 0 : 3;
  const auto add_cell = [&](int64_t face, std::initializer_list<int64_t> corners) {
    if (mixed) layer.cells.push_back(corners.size() == 3 ? xdmf_triangle : xdmf_quadrilateral);
    layer.cells.insert(layer.cells.end(), corners);
    layer.faces.push_back(face);
    layer.groups.push_back(record.groups[face]);
  };
  const int64_t* corner = record.corners.data();
  for (int64_t face = 0; face < std::ssize(record.face_sizes);
       corner += record.face_sizes[face++]) {
    if (record.face_sizes[face] == 4) {
      add_cell(face, {corner[0], corner[1], corner[2], corner[3]});
      continue;
    }
    // Not every reader of XDMF takes polygons.
    for (int64_t last = 2; last < record.face_sizes[face]; ++last)
      add_cell(face, {corner[0], corner[last - 1], corner[last]});
  }
  layer.cell_count = std::ssize(layer.faces);
  return layer;
}

ViewLayer plane_layer(const ViewPlane& plane) {
  ViewLayer layer;
  layer.name = "plane";
  layer.quantity = name_of(field_names, plane.part, "field");
  layer.cell_width = 4;
  layer.cell_count = (plane.rows - 1) * (plane.columns - 1);
  for (int64_t row = 0; row < plane.rows; ++row) {
    for (int64_t column = 0; column < plane.columns; ++column) {
      const double along = static_cast<double>(column) / static_cast<double>(plane.columns - 1);
      const double up = static_cast<double>(row) / static_cast<double>(plane.rows - 1);
      for (int axis = 0; axis < 3; ++axis) {
        const double origin = plane.corners[axis];
        layer.points.push_back(origin + along * (plane.corners[3 + axis] - origin) +
                               up * (plane.corners[6 + axis] - origin));
      }
      const int64_t point = row * plane.columns + column;
      const int64_t below = point - plane.columns;
      if (row > 0 && column > 0)
        layer.cells.insert(layer.cells.end(), {below - 1, below, point, point - 1});
    }
  }
  return layer;
}

/// Moves a point of the plane off a point source, where the total field is infinite.
void avoid_sources(const Record& record, std::vector<double>& points) {
  const auto at = [](const double* xyz) { return Vec3{xyz[0], xyz[1], xyz[2]}; };
  const Vec3 shift = 0.25 * (at(&points[3]) - at(points.data()));
  for (const SourceRecord& source : record.sources) {
    if (source.kind != source_names[TDBEM_SOURCE_POINT]) continue;
    for (size_t first = 0; first < points.size(); first += 3) {
      if (norm(at(&points[first]) - at(source.parameters.data())) > norm(shift) / 10) continue;
      points[first] += shift.x;
      points[first + 1] += shift.y;
      points[first + 2] += shift.z;
    }
  }
}

std::string group_of(const ViewLayer& layer) { return "/view/" + layer.name; }

std::string frame_dataset(const ViewLayer& layer, int64_t frame, const std::string& part) {
  return text(group_of(layer), "/frames/", frame, part);
}

void write_mesh(Hdf5Writer& file, const ViewLayer& layer) {
  const std::string group = group_of(layer);
  file.add_group(group);
  file.add_group(group + "/frames");
  file.set(group, "quantity", layer.quantity);
  file.write(group + "/points", layer.points, 3);
  file.write(group + "/cells", layer.cells, layer.cell_width);
  if (!layer.faces.empty()) file.write(group + "/groups", layer.groups);
}

/// The XML of one layer. It holds no text of the user's.
void write_collection(TextFile& xml, const std::string& hdf5_name, const ViewLayer& layer,
                      const std::vector<double>& times) {
  const auto item = [&](const std::string& shape, const char* type, const std::string& dataset) {
    return text(R"(<DataItem Dimensions=")", shape, R"(" NumberType=")", type,
                R"(" Precision="8" Format="HDF">)", hdf5_name, ":", dataset, "</DataItem>");
  };
  const auto attribute = [&](const std::string& name, const char* type,
                             const std::string& dataset) {
    return text(R"(        <Attribute Name=")", name, R"(" AttributeType="Scalar" Center=")",
                layer.faces.empty() ? "Node" : "Cell", R"(">)",
                item(text(layer.value_count()), type, dataset), "</Attribute>\n");
  };
  const std::string group = group_of(layer);
  const int64_t width = layer.cell_width;
  const char* const cell_type = width == 0 ? "Mixed" : width == 3 ? "Triangle" : "Quadrilateral";
  const std::string mesh =
      text(R"(        <Topology TopologyType=")", cell_type, R"(" NumberOfElements=")",
           layer.cell_count, R"(">)",
           item(width == 0 ? text(layer.cells.size()) : text(layer.cell_count, " ", width), "Int",
                group + "/cells"),
           "</Topology>\n", R"(        <Geometry GeometryType="XYZ">)",
           item(text(layer.points.size() / 3, " 3"), "Float", group + "/points"), "</Geometry>\n",
           layer.faces.empty() ? "" : attribute("group", "Int", group + "/groups"));

  xml.write(text(R"(    <Grid Name=")", layer.name,
                 R"(" GridType="Collection" CollectionType="Temporal">)", "\n"));
  for (int64_t frame = 0; frame < std::ssize(times); ++frame) {
    xml.write(text(R"(      <Grid Name=")", layer.name, R"(" GridType="Uniform">)", "\n",
                   R"(        <Time Value=")", exact_text(times[frame]), R"("/>)", "\n", mesh));
    for (const std::string& part : layer.parts)
      xml.write(attribute(layer.quantity + part, "Float", frame_dataset(layer, frame, part)));
    xml.write("      </Grid>\n");
  }
  xml.write("    </Grid>\n");
}

}  // namespace

RunView::RunView(const Record& record, const std::optional<ViewPlane>& plane,
                 std::vector<double> frames, std::string quantity,
                 const std::vector<std::string>& parts)
    : surface_(surface_layer(record)), side_(record.side), times_(std::move(frames)) {
  surface_.quantity = std::move(quantity);
  surface_.parts = parts;
  for (size_t cell = 0; !record.face_fluids.empty() && cell < surface_.faces.size(); ++cell)
    cell_fluids_.push_back(record.face_fluids[surface_.faces[cell]]);
  if (has_baffle(record)) mirrors_ = record.mirrors;
  if (!plane) return;
  plane_ = plane_layer(*plane);
  plane_->parts = parts;
  if (plane->part == TDBEM_FIELD_TOTAL) avoid_sources(record, plane_->points);
  plane_columns_ = plane->columns;
}

RunView::RunView(const Record& record, const ViewSettings& settings, int64_t steps)
    : RunView(record, settings.plane, {}, "density", {""}) {
  const int64_t stride = (steps - 1) / settings.most_frames + 1;
  for (int64_t step = (steps - 1) % stride + 1; step <= steps; step += stride) {
    frame_steps_.push_back(step);
    times_.push_back(static_cast<double>(step) * record.time_step);
  }
}

int64_t RunView::bytes() const {
  const auto layer_bytes = [&](const ViewLayer& layer) {
    const int64_t frame = Hdf5Writer::dataset_overhead + 8 * (layer.value_count() + 1);
    return 8 * (std::ssize(layer.points) + std::ssize(layer.cells)) +
           (std::ssize(times_) * std::ssize(layer.parts) + 8) * frame;
  };
  return layer_bytes(surface_) + 8 * std::ssize(cell_fluids_) + (plane_ ? layer_bytes(*plane_) : 0);
}

void RunView::write_meshes(Hdf5Writer& file) const {
  file.add_group("/view");
  file.set("/view", "side", side_);
  file.write("/view/times", times_);
  write_mesh(file, surface_);
  if (!cell_fluids_.empty()) file.write(group_of(surface_) + "/fluids", cell_fluids_);
  if (!mirrors_.empty()) file.write("/view/mirrors", mirrors_, 3);
  if (!plane_) return;
  write_mesh(file, *plane_);
  file.set(group_of(*plane_), "columns", plane_columns_);
}

void RunView::write_frame(Hdf5Writer& file, const ViewLayer& layer, int64_t frame,
                          const std::vector<double>& values, int64_t part) {
  std::vector<double> on_cells;
  on_cells.reserve(layer.faces.size());
  for (const int64_t face : layer.faces) on_cells.push_back(values[face]);
  file.write(frame_dataset(layer, frame, layer.parts[part]),
             layer.faces.empty() ? values : on_cells);
}

void RunView::write_xdmf(const std::string& directory, const std::string& stem) const {
  TextFile xml(text(directory, "/", stem, ".xdmf"));
  xml.write("<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n  <Domain>\n");
  // meshio reads the last collection alone.
  if (plane_) write_collection(xml, stem + ".h5", *plane_, times_);
  write_collection(xml, stem + ".h5", surface_, times_);
  xml.write("  </Domain>\n</Xdmf>\n");
  xml.commit();
}

}  // namespace tdbem::io

#pragma once

#include <array>
#include <cmath>
#include <compare>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/results/nodal_results.hpp"
#include "support/vec3.hpp"

namespace tdbem::io {

/// The index of a point. The limits keep it within 32 bits.
using Index = uint32_t;

/// A solid's corners are in Gmsh's order, or its mirror image.
enum class CellShape { triangle, quadrangle, tetrahedron, pyramid, wedge, hexahedron };

/// A side's corners. A triangle repeats its last corner.
using Side = std::array<uint8_t, 4>;

size_t corner_count(CellShape shape);
std::span<const Side> sides_of(CellShape shape);  ///< Wound alike. A face has one.
inline bool is_solid(CellShape shape) { return shape > CellShape::quadrangle; }

/// The meaning of the nodes that follow an element's corners. Each word of `places` has the
/// corners, as digits, of the edge or the side on which the next nodes lie, or is `-` for a node
/// within. Edges that it lacks are straight, and without any word the order is unknown.
struct NodeOrder {
  std::string_view places;
  size_t nodes_per_edge = 1;
};

/// The position of such a node, or nothing where the format lets an element do without it.
using FurtherNode = std::optional<Vec3>;
/// Stands for one that the element needs, but that the file lacks.
inline constexpr Vec3 missing_node{NAN, NAN, NAN};

/// An edge of a second-order element, or a diagonal of one of its sides.
struct EdgeMiddle {
  Index start;
  Index end;
  Vec3 middle;
};

/// A node of second order with its number, on an edge or at the centre of a side with four corners.
struct MidsideNode {
  Index start;
  Index end;  ///< For a centre, the corner opposite to `start`.
  bool is_centre;
  int64_t number;
  Vec3 position;
};

/// What is wanted of a file: its mesh, or that with the results at its nodes.
enum class Content { mesh, results };

/// Gmsh numbers its groups of surfaces and of volumes apart.
struct Group {
  bool of_solids = false;
  int64_t number = 0;

  friend auto operator<=>(const Group&, const Group&) = default;  // NOLINT(modernize-use-nullptr)
};

/// Stands for the set of groups that a cell is in.
using Label = uint32_t;
inline constexpr Label no_groups = 0;

class PolygonList {
 public:
  void add(std::span<const Index> corners, Label label);

  [[nodiscard]] size_t size() const { return labels_.size(); }
  [[nodiscard]] Label label(size_t i) const { return labels_[i]; }
  [[nodiscard]] std::span<const Index> operator[](size_t i) const {
    return std::span(corners_).subspan(starts_[i], starts_[i + 1] - starts_[i]);
  }

  void set_label(size_t i, Label label) { labels_[i] = label; }

  /// Replaces each corner c by new_index[c].
  void renumber(std::span<const Index> new_index);

  friend bool operator==(const PolygonList&, const PolygonList&) = default;

 private:
  std::vector<Index> corners_;
  std::vector<size_t> starts_ = {0};
  std::vector<Label> labels_;
};

/// A group for the face or the solid's side that has these corners. A triangle repeats its last.
struct SideMark {
  std::array<Index, 4> corners;
  Group group;
  bool only_if_free;
};

/// What a mesh file holds, whatever its format. The parsers check the indices that they add; the
/// model enforces the limits on what accumulates.
class Model {
 public:
  explicit Model(std::string path, Content content = Content::mesh)
      : path_(std::move(path)), content_(content), results_(path_) {}

  /// Results know the point by its `number`, or else by its index.
  Index add_point(const Vec3& point, std::optional<int64_t> number = {});
  void add_polygon(std::span<const Index> corners, Label label);
  void add_strip(std::span<const Index> corners, Label label);

  /// `nodes` begins with the corners. The points of a solid or a curved cell must have been added.
  void add_cell(CellShape shape, std::span<const Index> nodes, Label label,
                const NodeOrder& order = {});
  /// Takes the curved edges of a cell, for parsers that add it by its corners alone.
  void add_curved_edges(CellShape shape, std::span<const Index> nodes, const NodeOrder& order);
  /// A model with results needs the `numbers` of the further nodes, and keeps these nodes in place
  /// of the edges.
  void add_curved_edges(CellShape shape, std::span<const Index> corners, const NodeOrder& order,
                        std::span<const FurtherNode> further_nodes,
                        std::span<const int64_t> numbers = {});
  /// Puts the face or side on these corners in a further group. `side` counts a solid's sides from
  /// 0, in Abaqus's order. With `only_if_free`, a side that two solids share is left out.
  void mark_side(CellShape shape, std::span<const Index> corners, size_t side, const Group& group,
                 bool only_if_free);
  void add_polyhedron(const PolygonList& sides, Label label);

  /// Joins points with equal coordinates, for formats that store each face's own.
  void join_equal_points();

  Label label_for(std::vector<Group> groups);
  Label label_with(Label label, const Group& further);
  void add_to_group(bool is_side, size_t polygon, const Group& group);
  void name_group(const Group& group, std::string_view name);

  /// The group with this name, for formats that give no numbers. They count from 1.
  Group group_named(std::string_view name);

  void count_curved_cell() { ++curved_cells_; }
  /// Points that only such cells use are no fault of the file.
  void count_hidden_cell() { ++hidden_cells_; }
  void count_skipped_cell() { ++skipped_cells_; }
  void add_note(const std::string& note);

  /// For formats whose last number would look whole with its last digits gone.
  void note_open_end();

  /// Throws TDBEM_ERROR_FORMAT, naming the file.
  [[noreturn]] void refuse(const std::string& cause) const;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::vector<Vec3>& points() const { return points_; }
  [[nodiscard]] const PolygonList& faces() const { return faces_; }
  /// All sides of all solids.
  [[nodiscard]] const PolygonList& sides() const { return sides_; }
  [[nodiscard]] const std::vector<std::vector<Group>>& labels() const { return labels_; }
  [[nodiscard]] const std::map<Group, std::string>& names() const { return names_; }
  [[nodiscard]] size_t curved_cells() const { return curved_cells_; }
  /// Of all cells, so most are there several times.
  [[nodiscard]] const std::deque<EdgeMiddle>& curved_edges() const { return curved_edges_; }
  /// A corner of the first cell whose further nodes gave no edges.
  [[nodiscard]] const std::optional<Vec3>& flattened_cell() const { return flattened_cell_; }
  [[nodiscard]] size_t hidden_cells() const { return hidden_cells_; }
  [[nodiscard]] size_t skipped_cells() const { return skipped_cells_; }
  [[nodiscard]] const std::vector<SideMark>& marks() const { return marks_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  [[nodiscard]] bool has_results() const { return content_ == Content::results; }
  NodalResults& results() { return results_; }
  /// These two are kept only with results.
  [[nodiscard]] const std::vector<int64_t>& node_numbers() const { return node_numbers_; }
  [[nodiscard]] const std::deque<MidsideNode>& midside_nodes() const { return midside_nodes_; }

 private:
  void check_limit(size_t count, size_t limit, const char* things) const;
  void add_solid(CellShape shape, std::span<const Index> corners, Label label);
  void add_side(std::span<const Index> corners, Label label);
  void add_midside_nodes(std::span<const Index> corners, std::string_view places,
                         std::span<const FurtherNode> nodes, std::span<const int64_t> numbers);

  std::string path_;
  Content content_;
  NodalResults results_;
  std::vector<int64_t> node_numbers_;
  std::deque<MidsideNode> midside_nodes_;
  std::vector<Vec3> points_;
  PolygonList faces_;
  PolygonList sides_;
  std::vector<SideMark> marks_;
  std::deque<EdgeMiddle> curved_edges_;
  std::optional<Vec3> flattened_cell_;
  std::vector<std::vector<Group>> labels_ = {{}};
  std::map<std::vector<Group>, Label> label_of_ = {{{}, no_groups}};
  std::map<Group, std::string> names_;
  std::map<std::string, Group, std::less<>> group_of_name_;
  size_t cells_ = 0;
  size_t curved_cells_ = 0;
  size_t hidden_cells_ = 0;
  size_t skipped_cells_ = 0;
  std::vector<std::string> notes_;
};

}  // namespace tdbem::io

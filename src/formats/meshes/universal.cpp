// The mesh of an I-DEAS universal file, as Salome, Gmsh, NX and programs for modal tests write it.
#include <algorithm>

#include "formats/meshes/gmsh_elements.hpp"
#include "formats/meshes/midside_nodes.hpp"
#include "formats/meshes/parsers.hpp"
#include "formats/meshes/parts.hpp"
#include "formats/meshes/universal_file.hpp"
#include "formats/results/universal_results.hpp"
#include "formats/text/limits.hpp"

namespace tdbem::io {
namespace {

struct UniversalType {
  CellShape shape;
  int64_t order;
};

/// Most families of descriptors have three orders of one shape, and then three of another.
std::optional<UniversalType> universal_type(int64_t descriptor, int64_t nodes) {
  const auto in_family = [&](int64_t first, CellShape one, CellShape other) {
    return UniversalType{descriptor < first + 3 ? one : other, (descriptor - first) % 3 + 1};
  };
  const auto is_within = [&](int64_t first, int64_t last) {
    return descriptor >= first && descriptor <= last;
  };
  // The linear membranes have each other's places.
  if (descriptor == 71 || descriptor == 74)
    return UniversalType{nodes == 3 ? CellShape::triangle : CellShape::quadrangle, 1};
  for (const int64_t first : {41, 51, 61, 71, 91})
    if (is_within(first, first + 5))
      return in_family(first, CellShape::triangle, CellShape::quadrangle);
  // Pyramids came later, and each program has its own descriptors for them.
  if ((nodes == 5 || nodes == 13) && (is_within(111, 119) || descriptor > 300))
    return UniversalType{CellShape::pyramid, nodes == 5 ? 1 : 2};
  if (descriptor == 111 || descriptor == 118)
    return UniversalType{CellShape::tetrahedron, descriptor == 111 ? 1 : 2};
  for (const int64_t first : {101, 112})
    if (is_within(first, first + 5))
      return in_family(first, CellShape::wedge, CellShape::hexahedron);
  return std::nullopt;
}

struct UniversalNodes {
  std::vector<int64_t> corners;
  NodeOrder order;
  std::vector<int64_t> further;
};

/// Nodes run round the base, corners and others in turn, then round each layer of a solid's rising
/// edges, and end with the apex or run round the top. It gives no corners if there are too few.
UniversalNodes universal_nodes(const UniversalType& type, std::span<const int64_t> nodes) {
  const auto count = static_cast<int64_t>(corner_count(type.shape));
  const bool has_top = type.shape == CellShape::wedge || type.shape == CellShape::hexahedron;
  const int64_t base = has_top ? count / 2 : is_solid(type.shape) ? count - 1 : count;
  const int64_t top_nodes = has_top ? base * type.order : count - base;
  if (std::ssize(nodes) < base * type.order + top_nodes) return {};
  // Gmsh writes the orders that the format lacks as linear elements with further nodes at the end.
  if (type.order == 1)
    return {{nodes.begin(), nodes.begin() + count},
            std::ssize(nodes) > count ? gmsh_node_order(type.shape, nodes.size()) : NodeOrder{},
            {nodes.begin() + count, nodes.end()}};

  const int64_t per_edge = type.order - 1;
  UniversalNodes parted{{}, common_node_order(type.shape, per_edge), {}};
  const auto ring = nodes.first(base * type.order);
  for (const auto round : {ring, nodes.last(top_nodes)})
    for (int64_t i = 0; i < std::ssize(round); ++i)
      (i % type.order == 0 ? parted.corners : parted.further).push_back(round[i]);
  if (!is_solid(type.shape)) return parted;
  // The rising edges of a thick shell are straight.
  const auto layers = nodes.subspan(ring.size(), nodes.size() - ring.size() - top_nodes);
  if (!layers.empty() && std::ssize(layers) != base * per_edge) return {parted.corners, {}, {}};
  for (int64_t edge = 0; edge < base; ++edge)
    for (int64_t layer = 0; layer < per_edge; ++layer)
      parted.further.push_back(layers.empty() ? MeshPart::FurtherIds::left_out
                                              : layers[layer * base + edge]);
  return parted;
}

class UniversalParser {
 public:
  UniversalParser(const InputFile& file, Content content)
      : file_(file), model_(file.path(), content), parts_(1) {}

  Model parse() {
    bool has_frames = false;
    while (const std::optional<int64_t> dataset = file_.next_dataset()) {
      const auto is_among = [&](std::initializer_list<int64_t> numbers) {
        return std::ranges::count(numbers, *dataset) > 0;
      };
      has_frames = has_frames || is_among({18, 2420});
      if (is_among({156, 164})) read_units();
      while (is_among({15, 781, 2411}) && file_.has_record()) read_node(dataset == 15);
      while (is_among({780, 2412}) && file_.has_record()) read_element(dataset == 780);
      while (is_among({2417, 2429, 2430, 2432}) && file_.has_record()) read_group(2);
      while (is_among({2435, 2452, 2467, 2477}) && file_.has_record()) read_group(4);
      if (model_.has_results()) read_universal_results(*dataset, file_, model_.results());
    }
    if (model_.has_results() && parts_[0].elements.empty() && unknown_type_.empty())
      model_.refuse(text("the file has ", parts_[0].points.size(),
                         " nodes but no shells or solids in dataset 2412, and so no surface"));
    if (model_.has_results()) finish_universal_results(model_);
    if (has_frames && has_local_nodes_)
      model_.add_note("took the nodes' coordinates as global, though they name other systems");
    add_instances(parts_, unknown_type_, model_);
    return std::move(model_);
  }

 private:
  void read_units() {
    file_.next_record("the units' code");
    file_.next_record("the units' factors");
    const double per_metre = file_.real("the factor of length");
    if (per_metre > 0 && per_metre != 1)
      model_.add_note(text("its unit of length is ", 1 / per_metre,
                           " m, and the coordinates are taken as they are; --scale ", 1 / per_metre,
                           " gives metres"));
  }

  /// Dataset 15 has a node in one line, and in the system that it names.
  void read_node(bool is_one_line) {
    file_.next_record("a node");
    const int64_t id = file_.integer("a node's label");
    if (is_one_line || model_.has_results()) {
      if (file_.integer("a coordinate system") != 0 && is_one_line) has_local_nodes_ = true;
      const int64_t system = file_.integer("a coordinate system");
      if (system != 0 && model_.has_results()) model_.results().system_of_node[id] = system;
    }
    if (is_one_line) {
      file_.integer("a colour");
    } else {
      file_.next_record("a node's coordinates");
    }
    MeshPart& part = parts_[0];
    if (part.nodes.find(id)) file_.scanner().fail("node ", id, " is defined twice");
    part.nodes.add(id, static_cast<Index>(part.points.size()));
    part.points.push_back(
        {file_.real("a coordinate"), file_.real("a coordinate"), file_.real("a coordinate")});
  }

  void read_element(bool has_bins) {
    constexpr int64_t last_beam = 39;
    file_.next_record("an element");
    const int64_t id = file_.integer("an element's label");
    const int64_t descriptor = file_.integer("an element's type");
    for (int i = 0; i < (has_bins ? 5 : 3); ++i) file_.integer("a property or a colour");
    std::vector<int64_t> nodes(
        file_.scanner().promised(file_.integer("the number of nodes"), "nodes", limits::points, 2));
    file_.next_record("an element's nodes");
    // A beam first has a line for its cross sections, which some writers leave out for a rod.
    if (UniversalFile ahead = file_; descriptor <= last_beam) {
      for (int i = 0; i < 2; ++i) ahead.integer("a beam's node or cross section");
      if (ahead.has_field()) file_.next_record("a beam's nodes");
    }
    for (int64_t& node : nodes) node = file_.listed_integer("a node's label");
    if (file_.has_field())
      file_.scanner().fail("element ", id, " has more than its ", nodes.size(), " nodes");

    const std::optional<UniversalType> type = universal_type(descriptor, std::ssize(nodes));
    // Rigid links, springs, dampers and masses have no surface.
    if (!type && descriptor > last_beam && (descriptor < 121 || descriptor > 161))
      unknown_type_ = text(descriptor);
    if (!type) return;
    auto [corners, order, further] = universal_nodes(*type, nodes);
    if (corners.empty())
      file_.scanner().fail("element ", id, " has too few nodes for its type ", descriptor);
    MeshPart& part = parts_[0];
    if (nodes.size() > corners.size())
      part.curved_elements.push_back({part.elements.size(), order, std::move(further)});
    part.elements.push_back({id, type->shape, {}});
    std::ranges::copy(corners, part.elements.back().corners.begin());
  }

  /// Each member has `width` numbers, of which the first two are its kind and its label.
  void read_group(int width) {
    constexpr int64_t element = 8;
    file_.next_record("a group");
    const int64_t number = file_.integer("a group's number");
    for (int i = 0; i < 6; ++i) file_.integer("an active set");
    size_t left = file_.scanner().promised(file_.integer("the number of members"), "members",
                                           limits::set_members, 4);
    std::string name(file_.text_record());
    while (name.empty() && file_.has_record() && !parse_integer(file_.scanner().next_word()))
      name = file_.text_record();
    if (name.empty()) name = text(number);
    std::vector<ElementRange>& ranges = parts_[0].set_named(name, name).ranges;
    if (parts_[0].sets.size() > limits::groups)
      file_.scanner().fail("the groups are past the limit of ", limits::groups);
    for (; left > 0; --left) {
      const int64_t kind = file_.listed_integer("a member's kind");
      const int64_t id = file_.listed_integer("a member's label");
      for (int i = 2; i < width; ++i) file_.listed_integer("a member's component");
      if (kind == element && id >= 0) add_member(0, id, ranges);
      if (ranges.size() + earlier_ranges_ > limits::cells)
        file_.scanner().fail("the entries of groups are past the limit of ", limits::cells);
    }
    earlier_ranges_ += ranges.size();
  }

  UniversalFile file_;
  Model model_;
  std::vector<MeshPart> parts_;  ///< Only one.
  std::string unknown_type_;
  bool has_local_nodes_ = false;
  size_t earlier_ranges_ = 0;
};

}  // namespace

Model parse_universal(const InputFile& file, Content content) {
  // This keeps the nodes and elements within their limits too.
  file.check_line_count();
  return UniversalParser(file, content).parse();
}

}  // namespace tdbem::io

#include <algorithm>
#include <array>

#include "formats/meshes/frame.hpp"
#include "formats/meshes/nastran_cards.hpp"
#include "formats/meshes/node_numbers.hpp"
#include "formats/text/limits.hpp"
#include "support/error.hpp"

namespace tdbem::io {
namespace {

struct ElementCards {
  CellShape shape;
  std::string_view names;
  /// Of the nodes that may follow the corners. After these come thicknesses, angles or offsets.
  std::string_view node_places = {};
};

constexpr std::array<ElementCards, 9> element_cards = {{
    {CellShape::triangle, "CTRIA3 CTRIAR CTRIA1 CTRIA2 CTRMEM CPLSTS3 CPLSTN3"},
    {CellShape::quadrangle, "CQUAD4 CQUADR CSHEAR CQUAD1 CQUAD2 CQDMEM CPLSTS4 CPLSTN4"},
    {CellShape::tetrahedron, "CTETRA", "01 12 20 03 13 23"},
    {CellShape::hexahedron, "CHEXA CHEXA1 CHEXA2 CIHEX1", "01 12 23 30 04 15 26 37 45 56 67 74"},
    {CellShape::wedge, "CPENTA CWEDGE", "01 12 20 03 14 25 34 45 53"},
    {CellShape::pyramid, "CPYRAM CPYRA", "01 12 23 30 04 14 24 34"},
    {CellShape::triangle, "CTRIA6 CPLSTS6 CPLSTN6", "01 12 20"},
    {CellShape::quadrangle, "CQUAD8 CPLSTS8 CPLSTN8", "01 12 23 30"},
    {CellShape::quadrangle, "CQUAD CQUAD9", "01 12 23 30 0123"},
}};

constexpr std::string_view frames_by_grids = "CORD1R CORD1C CORD1S";
constexpr std::string_view frames_by_points = "CORD2R CORD2C CORD2S";
/// These move, mirror or copy parts of the model.
constexpr std::string_view placements = "SELOC SEMPLN INSTNCE RELOC";

const ElementCards* element_named(std::string_view name) {
  for (const ElementCards& cards : element_cards)
    if (is_one_of(name, cards.names)) return &cards;
  return nullptr;
}

bool is_wanted(std::string_view name) {
  return is_one_of(name, "GRID GRDSET") || element_named(name) != nullptr ||
         is_one_of(name, frames_by_grids) || is_one_of(name, frames_by_points) ||
         is_one_of(name, placements);
}

/// From its origin, a point on its z axis and one in its xz plane.
Frame frame_through(const std::array<Vec3, 3>& points, const Card& card) {
  // Fields of eight columns hold at most seven digits.
  constexpr double least_sine = 1e-7;
  const Vec3 z = normalised(points[1] - points[0]);
  const Vec3 y = cross(z, normalised(points[2] - points[0]));
  if (!(norm(y) > least_sine)) card.fail("the frame's three points lie on one line");
  return {lower(card.name.back()), points[0], {cross(normalised(y), z), normalised(y), z}};
}

/// Grids and frames, which may refer to one another in any order.
class Geometry {
 public:
  explicit Geometry(const std::vector<Card>& cards) {
    for (const Card& card : cards) {
      if (same_word(card.name, "GRID")) add_grid(card);
      if (same_word(card.name, "GRDSET")) {
        default_frame_ = card.integer(1, "a frame's id", 0);
        defaults_ = &card;
      }
      if (is_one_of(card.name, frames_by_points)) add_frame(card, 0);
      if (is_one_of(card.name, frames_by_grids)) {
        add_frame(card, 0);
        if (!card.field(4).empty()) add_frame(card, 4);
      }
    }
    for (const Card* repeat : repeated_grids_)
      if (position(*repeat) != position(*grids_[grid_index(*repeat, 0)]))
        repeat->fail("the id is used twice, for different points");
  }

  [[nodiscard]] const std::vector<const Card*>& grids() const { return grids_; }

  /// The grid whose id is in this field.
  [[nodiscard]] Index grid_index(const Card& card, size_t field) const {
    const int64_t id = card.integer(field, "a grid's id");
    const auto index = numbers_.find(id);
    if (!index) card.fail("the grid index ", id, " is out of range: no GRID has that id");
    return *index;
  }

  Vec3 position(const Card& grid, size_t depth = 0) {
    const int64_t id = grid.integer(1, "a frame's id", default_frame_);
    const Vec3 point = frame(id, grid, depth).to_basic(grid.triple(2));
    if (!is_finite(point)) grid.fail("the coordinates ", point, " are not finite");
    return point;
  }

  /// A blank or 0 leaves the node out. The faces do not need it, so a fault refuses nothing.
  FurtherNode further_node(std::string_view field) {
    const std::optional<int64_t> id = parse_integer(field);
    if (field.empty() || id == 0) return {};
    const std::optional<Index> index = id ? numbers_.find(*id) : std::nullopt;
    if (!index || failures_ == most_failures) return missing_node;
    further_nodes_.resize(grids_.size());
    FurtherNode& known = further_nodes_[*index];
    try {
      if (!known) known = position(*grids_[*index]);
    } catch (const Error&) {
      known = missing_node;
      ++failures_;
    }
    return known;
  }

  /// Gives the results the frame CD of each grid. One that cannot be read may belong to a bar or a
  /// mass, so its fault is only kept.
  void add_displacement_systems(NodalResults& results) {
    constexpr size_t field = 5;
    constexpr int64_t fluid = -1;
    const int64_t blank = defaults_ == nullptr ? 0 : defaults_->integer(field, "a frame's id", 0);
    for (const Card* grid : grids_) {
      const int64_t id = grid->integer(field, "a frame's id", blank);
      if (id == 0) continue;
      results.system_of_node[grid->integer(0, "the id")] = id;
      if (results.systems.contains(id)) continue;
      DisplacementSystem& system = results.systems[id];
      system.fault = id == fluid ? "marks a fluid; select the groups of the structure"
                                 : "is not defined by a CORD1 or CORD2 card";
      if (!definitions_.contains(id)) continue;
      try {
        system.frame = frame(id, *grid, 0);
      } catch (const Error& error) {
        if (++failures_ >= most_failures) throw;
        system.fault = text("cannot be read: ", error.what());
      }
    }
  }

 private:
  /// Each failure seeks its line in the file, so that many of them would take very long.
  static constexpr int most_failures = 20;

  struct Definition {
    const Card* card;
    size_t first_field;
    bool is_ambiguous = false;
  };

  void add_grid(const Card& card) {
    const int64_t id = card.integer(0, "the id");
    if (numbers_.find(id)) return repeated_grids_.push_back(&card);
    numbers_.add(id, static_cast<Index>(grids_.size()));
    grids_.push_back(&card);
  }

  void add_frame(const Card& card, size_t first_field) {
    const int64_t id = card.integer(first_field, "the id");
    Definition& first = definitions_.try_emplace(id, Definition{&card, first_field}).first->second;
    if (first.card->fields != card.fields || !same_word(first.card->name, card.name))
      first.is_ambiguous = true;
  }

  const Frame& frame(int64_t id, const Card& user, size_t depth) {
    if (const auto known = frames_.find(id); known != frames_.end()) return known->second;
    const auto entry = definitions_.find(id);
    if (entry == definitions_.end())
      user.fail("the coordinate frame ", id, " is not defined by a CORD1 or CORD2 card");
    const Card& card = *entry->second.card;
    if (entry->second.is_ambiguous) card.fail("the frame is defined twice, in different ways");
    if (depth == limits::nesting)
      card.fail(
          "the coordinate frames refer to one another in a circle, or deeper than the limit of ",
          limits::nesting);
    const bool by_grids = is_one_of(card.name, frames_by_grids);
    std::array<Vec3, 3> points;
    for (size_t i = 0; i < points.size(); ++i) {
      points.at(i) =
          by_grids
              ? position(*grids_[grid_index(card, entry->second.first_field + 1 + i)], depth + 1)
              : frame(card.integer(1, "a frame's id", 0), card, depth + 1)
                    .to_basic(card.triple(2 + 3 * i));
    }
    return frames_[id] = frame_through(points, card);
  }

  std::vector<const Card*> grids_;
  std::vector<const Card*> repeated_grids_;
  NodeNumbers numbers_;
  std::vector<FurtherNode> further_nodes_;  ///< For each grid, once it was asked for.
  int failures_ = 0;
  int64_t default_frame_ = 0;
  const Card* defaults_ = nullptr;
  std::map<int64_t, Definition> definitions_;
  std::map<int64_t, Frame> frames_ = {{0, Frame{}}};
};

constexpr size_t first_corner_field = 2;

struct ElementCard {
  const Card* card;
  const ElementCards* kind;
  std::array<Index, 8> grids;
};

std::vector<ElementCard> elements_in(const std::vector<Card>& cards, const Geometry& geometry) {
  std::vector<ElementCard> elements;
  for (const Card& card : cards) {
    if (is_one_of(card.name, placements))
      card.fail("parts that are placed by this card cannot be read; export the assembled model");
    const ElementCards* kind = element_named(card.name);
    if (kind == nullptr) continue;
    elements.push_back({&card, kind, {}});
    for (size_t i = 0; i < corner_count(kind->shape); ++i)
      elements.back().grids.at(i) = geometry.grid_index(card, first_corner_field + i);
  }
  return elements;
}

bool is_curved(const ElementCard& element) {
  const size_t corners = corner_count(element.kind->shape);
  if (element.kind->node_places.empty()) return false;
  for (size_t i = corners; i < 2 * corners; ++i)
    if (parse_integer(element.card->field(first_corner_field + i)).value_or(0) > 0) return true;
  return false;
}

void add_further_nodes(const ElementCard& element, std::span<const Index> corners,
                       Geometry& geometry, Model& model) {
  std::vector<FurtherNode> nodes;
  std::vector<int64_t> ids;
  for (std::string_view places = element.kind->node_places; !take_word(places).empty();) {
    const std::string_view field =
        element.card->field(first_corner_field + corners.size() + nodes.size());
    nodes.push_back(geometry.further_node(field));
    if (model.has_results()) ids.push_back(parse_integer(field).value_or(0));
  }
  if (std::ranges::any_of(nodes, [](const FurtherNode& node) { return node.has_value(); }))
    model.add_curved_edges(element.kind->shape, corners, {element.kind->node_places}, nodes, ids);
}

/// With `keeps_grids`, a section without elements still gives its points, for the refusal to count.
void add_section(const std::vector<Card>& cards, bool keeps_grids, Model& model) {
  Geometry geometry(cards);
  const std::vector<ElementCard> elements = elements_in(cards, geometry);

  if (model.has_results() && !elements.empty()) {
    if (!model.points().empty())
      model.refuse("results cannot be read for superelements or modules, whose grids share ids");
    geometry.add_displacement_systems(model.results());
  }

  // Other grids belong to bars, masses and the like, perhaps in frames that we cannot read.
  std::vector<bool> is_corner(geometry.grids().size(), keeps_grids && elements.empty());
  for (const ElementCard& element : elements)
    for (size_t i = 0; i < corner_count(element.kind->shape); ++i)
      is_corner[element.grids.at(i)] = true;
  std::vector<Index> point_of(is_corner.size());
  for (size_t i = 0; i < point_of.size(); ++i) {
    const Card& grid = *geometry.grids()[i];
    if (is_corner[i])
      point_of[i] = model.add_point(geometry.position(grid), grid.integer(0, "the id"));
  }

  for (const ElementCard& element : elements) {
    const CellShape shape = element.kind->shape;
    std::array<Index, 8> corners{};
    std::ranges::transform(element.grids, corners.begin(), [&](Index i) { return point_of[i]; });
    // A blank property has the element's own id.
    const Card& card = *element.card;
    const int64_t property = card.integer(1, "a property's id", card.integer(0, "the id"));
    if (is_curved(element)) model.count_curved_cell();
    model.add_cell(shape, std::span(corners).first(corner_count(shape)),
                   model.label_for({{is_solid(shape), property}}));
    add_further_nodes(element, std::span(corners).first(corner_count(shape)), geometry, model);
  }
}

}  // namespace

Model parse_nastran(const InputFile& file, const Opener& open_included, Content content) {
  Model model(file.path(), content);
  const Deck deck = read_deck(file, open_included, is_wanted, model);
  for (const std::vector<Card>& cards : deck.sections)
    add_section(cards, deck.sections.size() == 1, model);
  return model;
}

}  // namespace tdbem::io

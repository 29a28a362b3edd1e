#include "formats/meshes/parts.hpp"

#include <algorithm>

#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "support/text.hpp"

namespace tdbem::io {
namespace {

/// Turns the sets into a label for each element of each instance, and the surfaces into marks.
class SetLabels {
 public:
  SetLabels(const std::vector<MeshPart>& instances, Model& model)
      : instances_(instances), model_(model) {
    for (const MeshPart& instance : instances) {
      labels_.emplace_back(instance.elements.size(), no_groups);
      auto& entries = entries_.emplace_back();
      for (const MeshPart::Element& element : instance.elements)
        entries.push_back({element.id, entries.size()});
      std::ranges::sort(entries, {}, &Entry::id);
      for (const ElementSet& set : instance.sets)
        ++spelling_and_uses_.try_emplace({set.key, set.is_surface}, set.name, 0)
              .first->second.second;
    }
    for_each_group(false, [&](const ElementSet& set, const Group& group) {
      std::map<Label, Label> widened;
      for_each_member(set, [&](const ElementRange& range, size_t element) {
        Label& label = labels_[range.instance][element];
        const auto [known, is_new] = widened.try_emplace(label);
        if (is_new) known->second = model.label_with(label, group);
        label = known->second;
      });
    });
  }

  [[nodiscard]] Label of(size_t instance, size_t element) const {
    return labels_[instance][element];
  }

  /// `corners_of(instance, element)` gives the model's indices.
  template <class Corners>
  void mark_surfaces(const Corners& corners_of) {
    for_each_group(true, [&](const ElementSet& surface, const Group& group) {
      for_each_member(surface, [&](const ElementRange& range, size_t element) {
        const CellShape shape = instances_[range.instance].elements[element].shape;
        // CalculiX calls the sides of a shell S1 and S2, and its edges S3 to S6.
        const size_t wanted = !is_solid(shape) && range.side == 2 ? 1 : range.side;
        for (size_t side = 0; side < sides_of(shape).size(); ++side)
          if (wanted == 0 || wanted == side + 1)
            model_.mark_side(shape, corners_of(range.instance, element), side, group,
                             wanted == 0 && is_solid(shape));
      });
    });
  }

 private:
  struct Entry {
    int64_t id;
    size_t element;
  };

  template <class Visit>
  void for_each_group(bool of_surfaces, const Visit& visit) {
    for (const MeshPart& instance : instances_)
      for (const ElementSet& set : instance.sets) {
        if (set.is_surface != of_surfaces) continue;
        auto [name, uses] = spelling_and_uses_.at({set.key, of_surfaces});
        if (of_surfaces && spelling_and_uses_.contains({set.key, false})) name += ".surface";
        visit(set, model_.group_named(name));
        if (uses > 1 && !instance.name.empty())
          visit(set, model_.group_named(text(instance.name, ".", of_surfaces ? name : set.name)));
      }
  }

  /// Ids that no entry has belong to beams and the like.
  template <class Visit>
  void for_each_member(const ElementSet& set, const Visit& visit) {
    for (const ElementRange& range : set.ranges) {
      const std::vector<Entry>& entries = entries_[range.instance];
      auto entry = std::ranges::lower_bound(entries, range.first, {}, &Entry::id);
      for (; entry != entries.end() && entry->id <= range.last; ++entry) {
        if (++members_ > limits::set_members)
          model_.refuse(text("the sets' members are past the limit of ", limits::set_members));
        if ((entry->id - range.first) % range.step == 0) visit(range, entry->element);
      }
    }
  }

  const std::vector<MeshPart>& instances_;
  Model& model_;
  std::map<std::pair<std::string, bool>, std::pair<std::string, size_t>> spelling_and_uses_;
  std::vector<std::vector<Entry>> entries_;
  std::vector<std::vector<Label>> labels_;
  size_t members_ = 0;
};

Index node_of(const MeshPart& part, const MeshPart::Element& element, size_t corner,
              const Model& model) {
  const auto index = part.nodes.find(element.corners.at(corner));
  if (!index)
    model.refuse(text("element ", element.id,
                      part.name.empty() ? "" : " of " + in_quotes(part.name), ": the node index ",
                      element.corners.at(corner), " is out of range: no node has that id"));
  return *index;
}

/// Gives the model's index for each node that is a corner. Others belong to beams and the like.
std::vector<Index> add_corners(const MeshPart& instance, Model& model) {
  std::vector<const int64_t*> id_of_corner(instance.points.size());
  for (const MeshPart::Element& element : instance.elements)
    for (size_t i = 0; i < corner_count(element.shape); ++i)
      id_of_corner[node_of(instance, element, i, model)] = &element.corners.at(i);
  std::vector<Index> point_of(id_of_corner.size());
  for (size_t i = 0; i < point_of.size(); ++i) {
    if (id_of_corner[i] == nullptr) continue;
    const Vec3 point = instance.placement.to_basic(instance.points[i]);
    if (!is_finite(point)) model.refuse(text("the coordinates ", point, " are not finite"));
    point_of[i] = model.add_point(point, *id_of_corner[i]);
  }
  return point_of;
}

std::vector<FurtherNode> further_nodes_of(const MeshPart& instance, std::span<const int64_t> ids) {
  std::vector<FurtherNode> nodes(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] == MeshPart::FurtherIds::left_out) continue;
    const auto index = instance.nodes.find(ids[i]);
    nodes[i] = index ? instance.placement.to_basic(instance.points[*index]) : missing_node;
  }
  return nodes;
}

}  // namespace

void add_member(size_t instance, int64_t id, std::vector<ElementRange>& members) {
  ElementRange* const last = members.empty() ? nullptr : &members.back();
  if (last != nullptr && last->instance == instance && last->step == 1 && last->last == id - 1) {
    last->last = id;
  } else {
    members.push_back({instance, id, id, 1});
  }
}

ElementSet& MeshPart::set_named(const std::string& spelling, const std::string& key,
                                bool is_surface) {
  const auto [entry, is_new] = set_of_key.try_emplace({key, is_surface}, sets.size());
  if (is_new) sets.push_back({spelling, key, is_surface});
  return sets[entry->second];
}

void add_instances(const std::vector<MeshPart>& instances, const std::string& unknown_type,
                   Model& model) {
  if (!unknown_type.empty()) {
    const std::string types = "of types that cannot be read, such as " + in_quotes(unknown_type);
    if (std::ranges::all_of(instances, [](const MeshPart& part) { return part.elements.empty(); }))
      model.refuse("all elements are lines, or " + types);
    model.add_note("left out elements " + types);
  }
  SetLabels labels(instances, model);
  std::vector<std::vector<Index>> points_of;
  std::array<Index, 8> corners{};
  const auto corners_of = [&](size_t number, size_t e) {
    const MeshPart::Element& element = instances[number].elements[e];
    for (size_t i = 0; i < corner_count(element.shape); ++i)
      corners.at(i) = points_of[number][node_of(instances[number], element, i, model)];
    return std::span(corners).first(corner_count(element.shape));
  };
  for (size_t number = 0; number < instances.size(); ++number) {
    points_of.push_back(add_corners(instances[number], model));
    const MeshPart& instance = instances[number];
    for (size_t e = 0; e < instance.elements.size(); ++e)
      model.add_cell(instance.elements[e].shape, corners_of(number, e), labels.of(number, e));
    for (const auto& [e, order, ids] : instance.curved_elements) {
      model.count_curved_cell();
      model.add_curved_edges(instance.elements[e].shape, corners_of(number, e), order,
                             further_nodes_of(instance, ids), ids);
    }
  }
  // Surfaces come last, so that they change no set's number.
  labels.mark_surfaces(corners_of);
}

}  // namespace tdbem::io

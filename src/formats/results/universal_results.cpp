// Datasets 55 and 2414 of a universal file, and the coordinate systems of datasets 18 and 2420.
#include "formats/results/universal_results.hpp"

#include <algorithm>

namespace tdbem::io {
namespace {

/// Direction cosines may have been rounded to five digits.
constexpr double axes_tolerance = 1e-4;

enum UniversalAnalysis {
  normal_mode = 2,
  complex_mode = 3,
  transient_response = 4,
  frequency_response = 5,
  second_order_complex_mode = 7
};

/// The record that the two datasets share, and the parameters that each has in its own places.
struct DataHeader {
  int64_t model_type = 0;
  int64_t analysis_type = 0;
  int64_t characteristic = 0;
  int64_t result_type = 0;
  int64_t data_type = 0;
  int64_t values = 0;

  int64_t load_case = 0;
  int64_t mode = 0;
  double time = 0;
  double frequency = 0;
  double modal_mass = 0;
  double imaginary_eigenvalue = 0;

  [[nodiscard]] bool is_complex_mode() const {
    return analysis_type == complex_mode || analysis_type == second_order_complex_mode;
  }
  [[nodiscard]] bool is_mode() const { return analysis_type == normal_mode || is_complex_mode(); }
};

bool is_any_of(int64_t code, std::initializer_list<int64_t> codes) {
  return std::ranges::count(codes, code) > 0;
}

DataHeader read_data_header(UniversalFile& file) {
  for (int i = 0; i < 5; ++i) file.text_record();
  file.next_record("the definition of the data");
  return {file.integer("the model's type"),          file.integer("the type of analysis"),
          file.integer("the data's characteristic"), file.integer("the result's type"),
          file.integer("the data's type"),           file.integer("the values of a node")};
}

/// Nothing for stresses, forces, the flow of a fluid and so on.
std::optional<MotionQuantity> motion_in(const DataHeader& header) {
  const bool is_vector = is_any_of(header.characteristic, {2, 3});
  if (header.model_type > 1 || !is_any_of(header.values, {3, 6})) return {};
  if (!is_vector && header.characteristic != 0) return {};
  if (header.result_type == 8) return MotionQuantity::displacement;
  if (header.result_type == 11) return MotionQuantity::velocity;
  if (header.result_type == 12) return MotionQuantity::acceleration;
  return {};
}

/// Programs for modal tests leave the type of a mode shape unknown, or call it general.
bool is_unnamed_mode_shape(const DataHeader& header) {
  return header.is_mode() && header.model_type <= 1 && is_any_of(header.characteristic, {2, 3}) &&
         is_any_of(header.values, {3, 6}) && is_any_of(header.result_type, {0, 1, 93, 95, 96});
}

void read_parameters_of_55(UniversalFile& file, DataHeader& header) {
  std::array<int64_t, 10> integers{};
  std::array<double, 12> reals{};
  file.next_record("the counts of the parameters");
  const auto count = [&](size_t limit) {
    return file.scanner().promised(file.integer("a count"), "parameters", limit, 0);
  };
  const size_t integer_count = count(integers.size());
  const size_t real_count = count(reals.size());
  for (size_t i = 0; i < integer_count; ++i) integers.at(i) = file.listed_integer("a parameter");
  file.next_record("the real parameters");
  for (size_t i = 0; i < real_count; ++i) reals.at(i) = file.listed_real("a parameter");
  header.load_case = integers[0];
  header.mode = integers[1];
  header.time = header.frequency = reals[0];
  header.modal_mass = header.imaginary_eigenvalue = reals[1];
}

void read_parameters_of_2414(UniversalFile& file, DataHeader& header) {
  std::array<int64_t, 8> integers{};
  std::array<double, 12> reals{};
  file.next_record("the integer parameters");
  for (int64_t& integer : integers) integer = file.integer("a parameter");
  file.next_record("the creation option");
  file.next_record("the real parameters");
  for (double& real : reals) real = file.listed_real("a parameter");
  header.load_case = integers[4];
  header.mode = integers[5];
  header.time = reals[0];
  header.frequency = reals[1];
  header.modal_mass = reals[3];
  header.imaginary_eigenvalue = reals[7];
}

ResultFrame frame_for(const DataHeader& header, size_t earlier_frames) {
  ResultFrame frame{.load_case = header.load_case};
  if (header.is_mode()) {
    frame.analysis = Analysis::modal;
    frame.name = header.mode > 0 ? text("mode ", header.mode) : text("shape ", earlier_frames + 1);
    frame.abscissa = header.frequency;
    if (!header.is_complex_mode() && header.modal_mass > 0) frame.modal_mass = header.modal_mass;
  } else if (header.analysis_type == transient_response) {
    frame.analysis = Analysis::transient;
    frame.abscissa = header.time;
  } else if (header.analysis_type == frequency_response) {
    frame.analysis = Analysis::harmonic;
    frame.abscissa = header.frequency;
  } else {
    frame.name = text("shape ", earlier_frames + 1);
  }
  return frame;
}

/// The format has no type for rotations alone, so only their name tells them from translations.
bool names_rotations(std::string_view name) {
  const std::string words = lower(name);
  return words.find("rotation - nodal") != std::string::npos;
}

void read_nodal_data(bool is_2414, UniversalFile& file, NodalResults& results) {
  if (is_2414) {
    constexpr int64_t at_nodes = 1;
    file.next_record("the dataset's label");
    if (names_rotations(file.text_record())) return;
    file.next_record("the data's location");
    if (file.integer("the data's location") != at_nodes) return;
  }
  DataHeader header = read_data_header(file);
  const std::optional<MotionQuantity> quantity = motion_in(header);
  if (!quantity && !is_unnamed_mode_shape(header)) return;
  if (!is_any_of(header.data_type, {1, 2, 4, 5, 6}))
    file.scanner().fail("the data's type ", header.data_type, " is neither real nor complex");
  (is_2414 ? read_parameters_of_2414 : read_parameters_of_55)(file, header);

  ResultFrame& frame = results.add_frame(frame_for(header, results.frames.size()));
  frame.quantity = quantity.value_or(MotionQuantity::displacement);
  frame.omits_zeros = !is_2414;
  frame.is_complex = header.data_type >= 5;
  if (frame.is_complex && frame.analysis == Analysis::transient)
    file.scanner().fail("a transient result is complex");
  while (file.has_record()) {
    file.next_record("a node");
    const int64_t node = file.integer("a node's label");
    if (file.has_field()) file.scanner().fail("expected a node's label alone in its line");
    std::array<double, 12> v{};
    for (int64_t i = 0; i < header.values * (frame.is_complex ? 2 : 1); ++i)
      v.at(i) = file.listed_real("a node's value");
    if (file.has_field())
      file.scanner().fail("node ", node, " has more than its ", header.values, " values");
    if (frame.is_complex) results.add_vector(frame.imaginary, node, {v[1], v[3], v[5]});
    results.add_vector(frame.real, node,
                       frame.is_complex ? Vec3{v[0], v[2], v[4]} : Vec3{v[0], v[1], v[2]});
  }
  if (header.is_complex_mode()) set_circular_frequency(frame, header.imaginary_eigenvalue);
}

Vec3 read_triple(UniversalFile& file) {
  return {file.listed_real("a coordinate"), file.listed_real("a coordinate"),
          file.listed_real("a coordinate")};
}

DisplacementSystem checked_system(int64_t type, const Vec3& origin,
                                  const std::array<Vec3, 3>& axes) {
  // The format does not say which of the two angles comes first.
  if (type == 2) return {{}, "is spherical and cannot be read; export the results in global axes"};
  if (type != 0 && type != 1) return {{}, text("has the unknown type ", type)};
  for (size_t i = 0; i < 3; ++i)
    for (size_t k = 0; k <= i; ++k)
      if (!(std::abs(dot(axes.at(i), axes.at(k)) - (i == k ? 1 : 0)) < axes_tolerance))
        return {{}, "has no three perpendicular axes of length 1"};
  if (type == 1 && dot(cross(axes[0], axes[1]), axes[2]) < 0) return {{}, "is left-handed"};
  return {Frame{type == 0 ? 'r' : 'c', origin, axes}};
}

void add_system(int64_t label, const DisplacementSystem& system, NodalResults& results) {
  const auto [entry, is_new] = results.systems.try_emplace(label, system);
  if (!is_new && entry->second.frame != system.frame)
    entry->second = {{}, "is defined twice, in different ways"};
}

/// The rows of the matrix are the three axes and the origin.
void read_system_of_2420(UniversalFile& file, NodalResults& results) {
  file.next_record("a coordinate system");
  const int64_t label = file.integer("a coordinate system's label");
  const int64_t type = file.integer("a coordinate system's type");
  file.text_record();
  const std::array axes = {read_triple(file), read_triple(file), read_triple(file)};
  add_system(label, checked_system(type, read_triple(file), axes), results);
}

/// It gives the origin, a point on the x axis and one in the xz plane, in an earlier system.
void read_system_of_18(UniversalFile& file, NodalResults& results) {
  file.next_record("a coordinate system");
  const int64_t label = file.integer("a coordinate system's label");
  const int64_t type = file.integer("a coordinate system's type");
  const int64_t reference = file.integer("a coordinate system's reference");
  file.text_record();
  std::array points = {read_triple(file), read_triple(file), read_triple(file)};
  if (reference != 0) {
    const auto entry = results.systems.find(reference);
    const std::optional<Frame> outer =
        entry == results.systems.end() ? std::nullopt : entry->second.frame;
    if (!outer || outer->kind != 'r')
      return add_system(label, {{}, text("refers to ", reference, ", no earlier Cartesian system")},
                        results);
    for (Vec3& point : points) point = outer->to_basic(point);
  }
  const Vec3 x = normalised(points[1] - points[0]);
  const Vec3 y = normalised(cross(points[2] - points[0], x));
  add_system(label, checked_system(type, points[0], {x, y, cross(x, y)}), results);
}

}  // namespace

void read_universal_results(int64_t dataset, UniversalFile& file, NodalResults& results) {
  if (dataset == 55 || dataset == 2414) read_nodal_data(dataset == 2414, file, results);
  while (dataset == 18 && file.has_record()) read_system_of_18(file, results);
  if (dataset != 2420) return;
  file.next_record("the part's number");
  file.text_record();
  while (file.has_record()) read_system_of_2420(file, results);
}

void finish_universal_results(Model& model) {
  NodalResults& results = model.results();
  // Gmsh and others call the global system 1, and define none.
  if (results.systems.empty()) results.systems[1].frame = Frame{};
  std::erase_if(results.system_of_node, [&](const auto& node) {
    const auto entry = results.systems.find(node.second);
    if (entry == results.systems.end()) return false;
    const std::optional<Frame>& frame = entry->second.frame;
    return frame && frame->kind == 'r' && frame->axes == Frame{}.axes;
  });
  // Test programs write along these axes, but the format's own description says "global".
  if (!results.system_of_node.empty())
    model.add_note(
        text("the values of ", results.system_of_node.size(),
             " nodes are taken along the axes of their displacement coordinate systems"));
}

}  // namespace tdbem::io

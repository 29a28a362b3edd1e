#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/errors.hpp"
#include "store/structure_record.hpp"

// The types of options' values, and how each is read. What does not fit is a wrong call.
namespace tdbem::io::driver {

/// One value that the caller gave to an option.
struct Argument {
  std::string name;
  std::string value;
  /// Set if the value came as numbers, as a mesh, or as a structure of some analysis.
  std::vector<double> numbers{};
  std::shared_ptr<const OwnedMesh> mesh{};
  std::shared_ptr<const StructureRecord> structure{};
  tdbem_analysis analysis = TDBEM_ANALYSIS_AUTO;

  [[nodiscard]] bool is_empty() const { return value.empty() && !mesh; }
  operator const std::string&() const { return value; }
};

/// The name of a file, or the caller's numbers in its place.
struct TableOption {
  std::string path;
  std::vector<double> numbers;

  [[nodiscard]] bool is_given() const { return !path.empty() || !numbers.empty(); }
  bool operator==(const TableOption&) const = default;
};

inline const char* material_kind_name(tdbem_table_kind kind) {
  return kind == TDBEM_TABLE_IMPEDANCE ? "impedance" : "absorption";
}

/// An admittance for some faces, or the table of their material.
struct WallChoice {
  std::string group;
  double admittance = 0;
  TableOption material{};
  tdbem_table_kind kind = TDBEM_TABLE_IMPEDANCE;

  [[nodiscard]] size_t columns() const { return kind == TDBEM_TABLE_IMPEDANCE ? 3 : 2; }

  /// What messages call the table.
  [[nodiscard]] std::string name() const {
    return material.path.empty() ? text("the ", material_kind_name(kind), " of '", group, "'")
                                 : material.path;
  }
};

struct MeshChoice {
  std::string path;
  std::shared_ptr<const OwnedMesh> given;  ///< In place of the file.
};

struct BoundaryChoice {
  tdbem_boundary kind = TDBEM_BOUNDARY_SOFT;
  double admittance = 0;
};

struct FluidChoice {
  std::string groups;
  double density = 0;
  double speed = 0;
};

struct EdgeLimit {
  std::string group;  ///< Empty for all faces.
  double length = 0;
};

struct Band {
  double lowest = 0;
  double highest = 0;
};

struct TransducerChoice {
  std::string groups;
  std::string path;
  double box_volume = 0;
  bool has_hollow_box = false;
  double voltage = 0;
};

struct SourceChoice {
  tdbem_source_kind kind = TDBEM_SOURCE_UNIFORM;
  std::vector<double> point{};
  std::string groups{};      ///< That vibrate; see groups_of_sum.
  TableOption directions{};  ///< If given, this stands for a plane wave along each.

  // A structure's results. See with_structures.
  std::string path{};
  std::shared_ptr<const StructureRecord> structure{};
  tdbem_analysis analysis = TDBEM_ANALYSIS_AUTO;
  std::vector<std::string> names{};           ///< Of the modes, if they are from a file.
  std::optional<double> natural_frequency{};  ///< If it stands for a single mode.

  std::optional<TransducerChoice> transducer{};  ///< Of a piston.

  [[nodiscard]] bool moves() const { return kind >= TDBEM_SOURCE_VELOCITY; }
  [[nodiscard]] bool is_of_structure() const { return kind >= TDBEM_SOURCE_MODE; }
};

struct PlaneOptions {
  /// Three corners, or if there are none, the plane where coordinate `axis` is `level`.
  std::vector<double> corners;
  int axis = 0;
  double level = 0;
};

inline std::string word(const Argument& given) { return given.value; }
inline MeshChoice mesh_choice(const Argument& given) { return {given.value, given.mesh}; }

double finite_number(const std::string& word);
double positive_number(const std::string& word);
double unsigned_number(const std::string& word);
double number_within(const std::string& word, double least, double most);
int64_t whole_number(const std::string& word, int64_t least, int64_t most);
bool truth(const std::string& word);

/// The constant that `names` has for the word.
int choice(const std::string& word, Names names);

inline auto within(double least, double most) {
  return [=](const std::string& word) { return number_within(word, least, most); };
}

template <int64_t least, int64_t most>
int64_t whole(const std::string& word) {
  return whole_number(word, least, most);
}

template <const auto& names>
int one_of(const std::string& word) {
  return choice(word, names);
}

/// Bytes, perhaps with K, M, G or T for powers of 1024.
int64_t byte_count(const std::string& word);

/// Numbers between commas or spaces.
std::vector<double> number_list(const std::string& words);
std::vector<double> one_point(const std::string& words);
std::vector<double> polygon(const std::string& words);
PlaneOptions plane_of(const std::string& words);
Band band_of(const std::string& words);

/// A list, FIRST:LAST:STEP, or else log:N or the name of a file.
TableOption frequency_list(const std::string& words);
TableOption table_of(const Argument& given, size_t columns);

/// The name of some faces, once its balls are known to be well formed.
std::string group_sum(const std::string& word);

/// A number or a percentage, or 0 for "none".
double accuracy_of(const std::string& word);
EdgeLimit edge_limit(const Argument& given);
BoundaryChoice boundary_choice(const std::string& word);
MirrorPlane mirror_plane(const Argument& given);
MirrorPlane baffle_plane(const Argument& given);
FluidChoice group_fluid(const Argument& given);
WallChoice group_admittance(const Argument& given);
WallChoice material_of_kind(const Argument& given, tdbem_table_kind kind);

template <tdbem_table_kind kind>
WallChoice material(const Argument& given) {
  return material_of_kind(given, kind);
}

template <tdbem_source_kind kind>
SourceChoice wave(const Argument& given) {
  return {kind, one_point(given)};
}

inline SourceChoice velocity(const Argument& given) {
  return {TDBEM_SOURCE_VELOCITY, {}, group_sum(given)};
}

SourceChoice piston(const Argument& given);
TransducerChoice transducer_file(const Argument& given);
TransducerChoice transducer_box(const Argument& given);

template <tdbem_source_kind kind>
SourceChoice results_file(const Argument& given) {
  return {
      .kind = kind, .path = given.value, .structure = given.structure, .analysis = given.analysis};
}

}  // namespace tdbem::io::driver

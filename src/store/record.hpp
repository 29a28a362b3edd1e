#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/handles.hpp"
#include "client/names.hpp"
#include "formats/sound/description.hpp"
#include "store/preparation.hpp"
#include "store/structure_record.hpp"
#include "support/accuracy_limits.hpp"

namespace tdbem::io {

struct SourceRecord {
  std::string kind;
  std::vector<double> parameters;
  SignalDescription signal;
  /// These need version 3. A piston's direction is the one vector of its structure.
  StructureRecord structure{};

  [[nodiscard]] bool has_structure() const {
    return std::ranges::find(source_names, kind) - source_names.begin() >= TDBEM_SOURCE_PISTON;
  }
};

/// A problem, and the names of its groups.
struct ProblemRecord {
  std::vector<double> vertices;
  std::vector<int64_t> corners;
  std::vector<int64_t> face_sizes;
  std::vector<int64_t> groups;
  std::vector<int64_t> face_origins;
  std::vector<int64_t> named_groups;
  /// For each of `named_groups`, a name and a null.
  std::vector<char> group_names;
  /// Unless the record is that of a file, the mesh itself, which knows the faces that groups share.
  std::shared_ptr<const OwnedMesh> mesh;

  double speed = 0;
  double time_step = 0;
  double fluid_density = 0;
  std::string boundary;
  std::vector<double> admittances;
  std::string side;
  std::string space;
  std::string time;
  int64_t unknowns = 0;

  /// The oldest version of the format that holds the problem. The arrays below need 2.
  int64_t format_version = 1;
  std::vector<double> mirrors;  ///< Rows of a tdbem_axis, a tdbem_mirror and a level.
  std::vector<int64_t> face_materials;
  std::vector<int64_t> branch_counts;  ///< Of each material.
  std::vector<double> branches;

  // These need 3, as a baffle does.
  bool has_absorbing_interior = false;
  std::vector<double> fluids;        ///< Rows of a density and a speed.
  std::vector<int64_t> face_fluids;  ///< Empty if all faces are walls.

  std::optional<Preparation> preparation;
};

/// All that determines a run's densities.
struct Record : ProblemRecord {
  std::string method = "auto";
  double tolerance = default_tolerance;
  int64_t order = 0;
  std::string history = "exact";

  std::vector<SourceRecord> sources;

  /// Throws if the library could not create it later.
  void add_source(SourceRecord source);
};

/// Calls `visit(name, member)` for each setting of a problem.
template <class Visit>
void for_each_problem_setting(const Visit& visit) {
  visit("speed", &ProblemRecord::speed);
  visit("fluid_density", &ProblemRecord::fluid_density);
  visit("boundary", &ProblemRecord::boundary);
  visit("side", &ProblemRecord::side);
  visit("space", &ProblemRecord::space);
  visit("time", &ProblemRecord::time);
  visit("time_step", &ProblemRecord::time_step);
  visit("unknowns", &ProblemRecord::unknowns);
}

/// The same for the settings of the operator.
template <class Visit>
void for_each_operator_setting(const Visit& visit) {
  visit("history", &Record::history);
  visit("method", &Record::method);
  visit("tolerance", &Record::tolerance);
  visit("order", &Record::order);
}

/// Calls `visit(name, array of each source...)` for each array that a source has.
template <class Visit, class... Sources>
void for_each_source_array(const Visit& visit, Sources&... sources) {
  visit("parameters", sources.parameters...);
  visit("signal_parameters", sources.signal.parameters...);
  visit("signal_times", sources.signal.samples.times...);
  visit("signal_values", sources.signal.samples.values...);
  if ((sources.has_structure() && ...)) for_each_structure_array(visit, sources.structure...);
}

/// True for a velocity or a piston that does not simply move all faces.
bool moves_some_groups(const SourceRecord& source);

void record_problem(tdbem_problem problem, ProblemRecord& record);
/// The same without the unknowns, for a problem that need not be solvable on its mesh.
void record_geometry(tdbem_problem problem, ProblemRecord& record);

OwnedMesh create_mesh(const ProblemRecord& record);
OwnedProblem create_problem(const ProblemRecord& record, tdbem_mesh mesh);
inline OwnedProblem create_problem(const ProblemRecord& record) {
  return create_problem(record, create_mesh(record));
}
OwnedSource create_source(const SourceRecord& source);
bool has_baffle(const ProblemRecord& record);

/// In words, the first thing in which a problem that is wanted differs from the one that was saved.
std::optional<std::string> first_difference(const ProblemRecord& saved,
                                            const ProblemRecord& wanted);

/// The same for a run.
std::optional<std::string> first_difference(const Record& saved, const Record& wanted);

/// The same for a problem that is to turn the saved densities into a field.
std::optional<std::string> first_difference(const Record& saved, tdbem_problem problem);

}  // namespace tdbem::io

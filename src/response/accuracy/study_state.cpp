// A convergence study as numbers, which docs/reference/run-file.md describes. Each run has its own
// mesh in them, so that it can go on whatever a later release's mesher makes.
#include "mesh/checks/check.hpp"
#include "response/accuracy/convergence_study.hpp"
#include "response/state_numbers.hpp"

namespace tdbem {
namespace {

/// Groups may have any 64 bits, which a double holds only in two halves.
constexpr double half_word = 4294967296.0;

void append_whole(int64_t number, std::vector<double>& numbers) {
  numbers.push_back(static_cast<double>(static_cast<uint64_t>(number) >> 32));
  numbers.push_back(static_cast<double>(static_cast<uint32_t>(number)));
}

int64_t read_whole(StateReader& reader) {
  const auto half = [&] {
    return static_cast<uint64_t>(reader.count(std::llround(half_word) - 1));
  };
  const uint64_t high = half();
  return static_cast<int64_t>(high << 32 | half());
}

std::vector<double> numbers_of(const ResponseSettings& settings) {
  const Problem& problem = settings.problem;
  const Mesh& mesh = *problem.mesh;
  std::vector<double> numbers = {problem.requested_time_step, settings.ending.tail,
                                 settings.ending.lengthening, settings.ending.late_tail,
                                 settings.interpolation_error};
  const auto append = [&](auto... values) {
    (numbers.push_back(static_cast<double>(values)), ...);
  };
  for (const Vec3& probe : settings.probes) append(probe.x, probe.y, probe.z);
  append(mesh.vertex_count());
  for (const Vec3& vertex : mesh.vertices) append(vertex.x, vertex.y, vertex.z);
  append(mesh.group_lists.size());
  for (const std::vector<int64_t>& list : mesh.group_lists) {
    append(list.size());
    for (const int64_t group : list) append_whole(group, numbers);
  }
  append(mesh.face_count());
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    for (const int64_t vertex : mesh.face(face)) append(vertex);
    append_whole(mesh.groups[face], numbers);
    append(mesh.origins[face], mesh.list_of_face.empty() ? 0 : mesh.list_of_face[face],
           problem.admittances[face],
           problem.face_materials.empty() ? 0 : problem.face_materials[face] + 1);
  }
  return numbers;
}

/// Reads what `numbers_of` gives, into the user's settings on the geometry.
void read_settings(StateReader& reader, ResponseSettings& settings) {
  const double step = reader.number();
  settings.ending = {reader.number(), reader.number(), reader.number()};
  settings.interpolation_error = reader.number();
  StateReader::require(step > 0 && settings.ending.lengthening >= 1 &&
                       settings.interpolation_error > 0);
  settings.checks_resolution = false;
  const auto read_point = [&] { return Vec3{reader.number(), reader.number(), reader.number()}; };
  std::ranges::generate(settings.probes, read_point);
  const Problem& geometry = settings.problem;
  Mesh mesh;
  mesh.given_faces = geometry.mesh->given_faces;
  mesh.group_names = geometry.mesh->group_names;
  mesh.vertices.resize(reader.length());
  std::ranges::generate(mesh.vertices, read_point);
  mesh.group_lists.resize(reader.length());
  for (std::vector<int64_t>& list : mesh.group_lists) {
    list.resize(reader.length());
    std::ranges::generate(list, [&] { return read_whole(reader); });
  }
  std::vector<double> admittances(reader.length());
  std::vector<int32_t> materials;
  for (double& admittance : admittances) {
    std::array<int64_t, 3> corners{};
    std::ranges::generate(corners, [&] { return reader.count(mesh.vertex_count() - 1); });
    const int64_t group = read_whole(reader);
    mesh.add_face(corners, group, reader.count(mesh.given_faces - 1));
    mesh.list_of_face.push_back(reader.count(std::ssize(mesh.group_lists) - 1));
    admittance = reader.number();
    StateReader::require(admittance >= 0);
    materials.push_back(static_cast<int32_t>(reader.count(std::ssize(geometry.materials)) - 1));
  }
  check_faces(mesh);
  Problem problem = on_mesh(geometry, {std::move(mesh), {}});
  problem.requested_time_step = step;
  problem.admittances = std::move(admittances);
  if (!geometry.face_materials.empty()) problem.face_materials = std::move(materials);
  settings.problem = std::move(problem);
}

double hash_of_shape(const Mesh& mesh) {
  Hash hash;
  hash.add(mesh.crease_angle);
  for (const auto& [group, longest] : mesh.longest_edges) hash.add_choices(group, longest);
  return hash.value();
}

[[noreturn]] void refuse_other(const char* name) {
  fail(TDBEM_ERROR_STATE, "the saved response has another ", name);
}

bool takes_direct(const Goal& goal, std::span<const double> state) {
  if (goal.solver != Solver::automatic) return goal.solver == Solver::direct;
  return !state.empty() && state[0] == static_cast<double>(StateLayout::direct);
}

}  // namespace

void ConvergenceStudy::write(const WriteNumbers& write) const {
  if (goal_.accuracy == 0) return runs_[0].response->write(write);
  if (!fingerprint_) fingerprint_ = fingerprint(settings_, geometry().requested_time_step);
  std::vector<double> head = {static_cast<double>(StateLayout::study)};
  for (const auto& part : *fingerprint_) head.push_back(part.second);
  head.insert(head.end(),
              {hash_of_shape(*geometry().mesh), goal_.accuracy, static_cast<double>(goal_.meshing),
               static_cast<double>(runs_.size()), result_ ? static_cast<double>(*result_) + 1 : 0});
  write(head);
  for (const Run& run : runs_) {
    std::vector<double> own = {static_cast<double>(run.role), run.fineness,
                               static_cast<double>(run.history), std::fmax(run.error, -1)};
    if (run.role != Run::Role::given)
      std::ranges::copy(numbers_of(run.plan().settings), back_inserter(own));
    own.push_back(0);
    run.response->write(
        [&](std::span<const double> part) { own.back() += static_cast<double>(part.size()); });
    write(own);
    run.response->write(write);
  }
}

int64_t ConvergenceStudy::state_size() const {
  int64_t size = 0;
  write([&](std::span<const double> part) { size += std::ssize(part); });
  return size;
}

void ConvergenceStudy::save(int64_t first, std::span<double> numbers) const {
  write([&](std::span<const double> part) {
    const int64_t skipped = std::min(first, std::ssize(part));
    const int64_t taken = std::min(std::ssize(part) - skipped, std::ssize(numbers));
    std::ranges::copy(part.subspan(skipped, taken), numbers.begin());
    first -= skipped;
    numbers = numbers.subspan(taken);
  });
}

// Where the solver was left open, the saved one goes on. The direct solver keeps its step too.
Run ConvergenceStudy::given_run_for(std::span<const double> state) {
  constexpr size_t place_of_step = 1 + step_in_fingerprint;
  StateReader::require(state.size() > place_of_step && state[place_of_step] > 0);
  const bool is_direct = takes_direct(goal_, state);
  Run run = planner_.given(is_direct, is_direct ? state[place_of_step] : 0, {});
  run.response->restore(state);
  return run;
}

void ConvergenceStudy::restore_single_run(std::span<const double> numbers, const Context& context) {
  if (runs_[0].role != Run::Role::given) refuse_other("accuracy");
  // The caller may already have an operator for a plan that is to be marched.
  if (takes_direct(goal_, numbers) || runs_[0].plan().is_direct())
    runs_[0] = given_run_for(numbers);
  else
    runs_[0].response->restore(numbers);
  runs_.resize(1);
  result_.reset();
  known_.reset();
  expected_.reset();
  // Those are the results that the user had, so they get an estimate but no other mesh or solver.
  goal_.meshing = Meshing::never;
  if (!runs_[0].is_marched()) return;
  if (may_switch_solver()) goal_.solver = Solver::marching;
  if (goal_.accuracy == 0) runs_[0].response->warn_of_result(runs_[0].history, context);
}

void ConvergenceStudy::restore(std::span<const double> numbers, std::span<const double> frequencies,
                               const Context& context) {
  if (numbers.empty() || numbers[0] != static_cast<double>(StateLayout::study))
    return restore_single_run(numbers, context);
  const bool begins_with_given = runs_[0].role == Run::Role::given;
  StateReader reader(numbers.subspan(1));
  const bool has_other_duration =
      read_fingerprint(reader, fingerprint(settings_, geometry().requested_time_step));
  if (reader.number() != hash_of_shape(*geometry().mesh))
    refuse_other("crease angle or longest edge");
  const double accuracy = reader.number();
  const auto meshing = static_cast<Meshing>(reader.count(TDBEM_MESHING_NEVER));
  std::vector<Run> runs(reader.length());
  int64_t result = reader.count(std::ssize(runs)) - 1;
  bool is_whole = true;
  StateReader::require(!runs.empty());
  if ((meshing != Meshing::always) != begins_with_given || (goal_.accuracy == 0 && result > 0))
    refuse_other("accuracy");
  for (Run& run : runs) {
    run.role = static_cast<Run::Role>(reader.count(static_cast<int>(Run::Role::comparison)));
    run.fineness = reader.number();
    run.history = static_cast<HistoryKind>(reader.count(TDBEM_HISTORY_EXACT_IF_FITS));
    if (const double error = reader.number(); error >= 0) run.error = error;
    const bool is_first = &run == runs.data();
    const bool is_given = run.role == Run::Role::given;
    StateReader::require(is_first ? run.role == runs_[0].role
                                  : !is_given && (&run - 1)->is_marched());
    StateReader::require(is_given ? run.fineness == 0 : run.fineness > 0);
    if (is_given) {
      run.response = given_run_for(reader.view(reader.length(), 1)).response;
    } else {
      ResponseSettings settings = settings_;
      settings.problem = geometry();
      read_settings(reader, settings);
      const std::span<const double> state = reader.view(reader.length(), 1);
      settings.is_direct = takes_direct(goal_, state);
      settings.keeps_surface = settings.keeps_surface && run.role != Run::Role::comparison;
      run.response = std::make_unique<Response>(settings, Context());
      run.response->restore(state);
    }
    // The runs after one that is extended are made anew.
    if (has_other_duration && !run.is_marched()) {
      run.error = std::nan("");
      runs.resize(&run - runs.data() + 1);
      result = -1;
      is_whole = false;
      break;
    }
  }
  if (is_whole) reader.require_end();
  StateReader::require(result < 0 ||
                       (runs.back().is_marched() && runs[result].role != Run::Role::comparison));

  runs_ = std::move(runs);
  result_.reset();
  known_.reset();
  expected_.reset();
  if (goal_.accuracy == 0) {
    runs_.resize(1);
    if (!runs_[0].is_marched()) return;
    result_ = 0;
    return warn_of_result(frequencies, "", context);
  }
  if (meshing == Meshing::never) goal_.meshing = meshing;
  // A finer accuracy goes on from the runs that there are.
  if (result < 0 || goal_.accuracy < accuracy) return;
  result_ = result;
  warn_of_result(frequencies.empty() ? default_frequencies() : frequencies, "", context);
}

}  // namespace tdbem

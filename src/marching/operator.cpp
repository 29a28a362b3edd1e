#include "marching/operator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "formulation/wall_checks.hpp"
#include "mesh/topology.hpp"
#include "support/error.hpp"
#include "support/fluid_words.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

size_t component_of(const Discretisation& discretisation, int64_t unknown) {
  size_t index = discretisation.components.size() - 1;
  while (unknown < discretisation.components[index].offset) --index;
  return index;
}

void check_pivot(const Discretisation& discretisation, int64_t unknown, double pivot) {
  const size_t index = component_of(discretisation, unknown);
  if (discretisation.constrained[unknown] || (std::isnormal(pivot) && (pivot > 0) == (index == 0)))
    return;
  const Component& component = discretisation.components[index];
  const Mesh& mesh = *discretisation.problem.mesh;
  const int64_t dof = unknown - component.offset;
  fail(TDBEM_ERROR_NUMERICAL, "the matrix A_0 is not definite at ",
       component.space == Space::p0
           ? describe_face(mesh, dof)
           : text("vertex ", dof, " at ", discretisation.nodes.points[dof]),
       ": faces there may all but overlap, or the entries need a smaller tolerance or a higher "
       "order");
}

Prolongation prolongation_at_junctions(const Discretisation& discretisation) {
  const std::vector<Dependence>& dependences = discretisation.nodes.dependences;
  if (dependences.empty()) return {};
  std::vector<Entry> entries;
  auto next = dependences.begin();
  for (int32_t unknown = 0; unknown < discretisation.unknowns(); ++unknown) {
    if (next == dependences.end() || next->node != unknown)
      entries.push_back({unknown, unknown, 1});
    for (; next != dependences.end() && next->node == unknown; ++next)
      entries.push_back({unknown, next->on, next->weight});
  }
  return Prolongation(std::move(entries));
}

}  // namespace

Operator::Operator(std::shared_ptr<const Discretisation> problem, OperatorSettings chosen)
    : discretisation(std::move(problem)), settings(std::move(chosen)), form(*discretisation) {}

void Operator::assemble() {
  const bool asks_for_fast =
      settings.history == HistoryKind::fast || settings.history == HistoryKind::fine;
  settings = with_history_chosen(*discretisation, settings);
  const Context& context = settings.context;
  const int64_t allowed = allowed_bytes(context.processes, settings.memory_limit);
  const bool is_marched = discretisation->problem.domain == Domain::time;
  context.processes.collectively([&] {
    if (settings.warns_of_walls) warn_of_doubtful_walls(*discretisation, context);
    if (asks_for_fast && is_marched && settings.history == HistoryKind::exact)
      context.warn(exact_in_place_of_fast);
    const bool could_be_fast = is_marched && settings.history == HistoryKind::exact &&
                               has_fast_history(discretisation->problem, settings);
    require_memory(
        estimate_cost(*discretisation, settings).bytes, allowed,
        text("the problem of ", discretisation->unknowns(), " unknowns"),
        could_be_fast
            ? "try the fast history, or use fewer faces, a longer time step or more machines"
        : is_marched ? "use fewer faces, a longer time step or more machines"
                     : "use --solver marching, or fewer faces");
  });
  if (is_marched) {
    storage = assemble_storage(*discretisation, form, settings, counts);
    last_lag = storage->last_lag() + (form.summed ? 1 : 0);
  } else {
    context.processes.collectively([&] { assemble_for_frequencies(); });
  }
  first_lag = form.first_lag(RadiusRange{});
  add_up_counts();
  if (is_marched) factor();
}

void Operator::assemble_for_frequencies() {
  tiles.clear();
  counts = {};
  for (int32_t index = 0; index < discretisation->subdomain_count(); ++index) {
    const Discretisation& own = discretisation->subdomain(index);
    Accuracy accuracy = settings.accuracy;
    if (settings.shortest_wavelength > 0)
      accuracy.highest_wavenumber = 2 * std::numbers::pi / settings.shortest_wavelength *
                                    discretisation->problem.speed / own.problem.speed;
    AssemblyCounts own_counts;
    tiles.push_back(assemble_tiles(own, WeakForm(own), accuracy, settings.context, own_counts));
    counts += own_counts;
    last_lag = std::max<int64_t>(last_lag, tiles.back().last_lag());
  }
}

int64_t Operator::local_bytes() const {
  int64_t total = storage ? storage->bytes() : 0;
  for (const Tiles& own : tiles)
    for (const PackedTile& tile : own.tiles) total += tile.bytes();
  return total;
}

int64_t Operator::fewest_steps_to_resume() const {
  return settings.history == HistoryKind::exact ? last_lag : storage->last_heard_lag();
}

void Operator::add_up_counts() {
  const Processes& processes = settings.context.processes;
  bytes = local_bytes();
  for (int64_t* count : {&bytes, &counts.nonzeros, &counts.integrals, &counts.hulls}) {
    auto value = static_cast<double>(*count);
    processes.sum({&value, 1});
    *count = static_cast<int64_t>(value);
  }
  last_lag = static_cast<int64_t>(
      std::ranges::max(value_of_each_process(processes, static_cast<double>(last_lag))));
}

void Operator::factor() {
  const Processes& processes = settings.context.processes;
  const int64_t unknowns = discretisation->unknowns();
  std::vector<Entry> next;
  std::vector<Entry> present;
  processes.collectively([&] {
    storage->append_entries(-1, next);
    storage->append_entries(0, present);
  });
  gather_entries(processes, next);
  gather_entries(processes, present);
  processes.collectively([&] {
    ahead = SparseMatrix(unknowns, next);
    for (const Entry& entry : next) present.push_back({entry.row, entry.column, 2 * entry.value});
    junctions = prolongation_at_junctions(*discretisation);
    if (!junctions.empty()) present = junctions.project(present);
    std::vector<bool> is_given = discretisation->constrained;
    for (const Dependence& dependence : discretisation->nodes.dependences)
      is_given[dependence.node] = true;
    for (int32_t unknown = 0; unknown < unknowns; ++unknown)
      if (is_given[unknown]) present.push_back({unknown, unknown, 1});
    const SparseMatrix upper(unknowns, std::exchange(present, {}));
    factorisation = Factorisation(
        upper, [&](int64_t unknown, double pivot) { check_pivot(*discretisation, unknown, pivot); },
        settings.context);
  });
}

const char* Operator::advice_on_growth() const {
  if (settings.accuracy.order > 0)
    return "the fixed order of the quadrature is too low for this mesh, so leave --order out";
  if (settings.history != HistoryKind::exact) return "use the exact history, or a longer step";
  return "use a smaller tolerance, or remove faces that all but overlap";
}

SparseMatrix Operator::matrix(int64_t lag) const {
  const Processes& processes = settings.context.processes;
  std::vector<Entry> upper;
  processes.collectively([&] {
    if (form.summed) storage->append_entries(lag - 1, upper);
    for (Entry& entry : upper) entry.value = -entry.value;
    storage->append_entries(lag, upper);
    if (!junctions.empty()) upper = junctions.project(upper);
  });
  gather_entries(processes, upper);

  SparseMatrix whole;
  processes.collectively([&] {
    std::vector<Entry> entries;
    entries.reserve(2 * upper.size());
    const auto add = [&](int32_t row, int32_t column, double value) {
      entries.push_back(
          {row, column, form.paper_signs[component_of(*discretisation, row)] * value});
    };
    for (const auto& [row, column, value] : upper) {
      add(row, column, value);
      if (row != column) add(column, row, value);
    }
    whole = SparseMatrix(discretisation->unknowns(), entries);
  });
  return whole;
}

}  // namespace tdbem

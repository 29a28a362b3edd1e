#include "driver/asked_response.hpp"

#include <tdbem/radiation.h>

#include "driver/group_names.hpp"
#include "driver/loudspeaker.hpp"
#include "driver/setup.hpp"
#include "driver/tables.hpp"

namespace tdbem::io::driver {
namespace {

Report described(const SourceChoice& source) {
  Report report;
  report.add("kind", name_of(source_names, source.kind, "source"));
  if (!source.groups.empty()) report.add("groups", source.groups);
  if (!source.path.empty()) report.add("file", source.path);
  if (!source.names.empty()) report.add("name", source.names[0]);
  if (source.natural_frequency) report.add("frequency", *source.natural_frequency);
  if (source.transducer)
    report.add("driver", source.transducer->path).add("voltage", source.transducer->voltage);
  if (source.point.empty()) return report;
  return report.add(source.kind == TDBEM_SOURCE_POINT ? "position" : "direction", source.point);
}

template <class Set>
std::vector<double> set_table(const Job& job, tdbem_response response, const TableOption& option,
                              tdbem_table_kind kind, Set set) {
  std::vector<double> values = read_table(job, option, kind);
  blaming_file(option.path, [&] { check(set(response, values.data(), std::ssize(values))); });
  return values;
}

/// Gives the sources that it adds.
std::vector<SourceChoice> add_structure(const Job& job, const SourceChoice& source,
                                        tdbem_response response) {
  const OwnedMotion motion =
      blaming_file(source.path, [&] { return source.structure->create_motion(source.analysis); });
  if (source.kind == TDBEM_SOURCE_MODE && job.options.elastic) {
    blaming_file(source.path, [&] {
      check(tdbem_response_add_structure(response, motion, *job.options.elastic));
    });
    return {};
  }
  check(tdbem_response_add_motion(response, motion));
  if (source.kind != TDBEM_SOURCE_MODE) return {source};
  std::vector<SourceChoice> modes(get<int64_t>(tdbem_motion_get_shape_count, motion),
                                  {.kind = source.kind, .path = source.path});
  for (size_t mode = 0; mode < modes.size(); ++mode) {
    if (!source.names.empty()) modes[mode].names = {source.names[mode]};
    if (!source.structure->abscissae.empty())
      modes[mode].natural_frequency = source.structure->abscissae[mode];
  }
  return modes;
}

/// Gives one for each source that the response then has.
std::vector<SourceChoice> add_sources(const Job& job, tdbem_mesh mesh, tdbem_response response) {
  std::vector<SourceChoice> sources;
  for (const SourceChoice& source : job.options.sources) {
    if (source.is_of_structure()) {
      std::ranges::move(add_structure(job, source, response), back_inserter(sources));
    } else if (source.transducer) {
      add_transducer(job, sources.emplace_back(source), groups_of_sum(mesh, source.groups),
                     response);
    } else if (source.directions.is_given()) {
      const std::vector<double> xyz = read_table(job, source.directions, TDBEM_TABLE_DIRECTIONS);
      for (auto row = xyz.begin(); row != xyz.end(); row += 3)
        add_source(response,
                   sources.emplace_back(SourceChoice{TDBEM_SOURCE_PLANE_WAVE, {row, row + 3}}), {});
    } else {
      add_source(response, sources.emplace_back(source),
                 source.moves() ? groups_of_sum(mesh, source.groups) : std::vector<int64_t>());
    }
  }
  return sources;
}

void ask_for_radiation(const Options& options, tdbem_mesh mesh, tdbem_response response) {
  check(tdbem_response_set_power(response, options.power ? 1 : 0));
  if (options.axis && options.up)
    check(tdbem_response_set_orientation(response, options.axis->data(), 3, options.up->data(), 3));
  if (!options.contributions) return;
  const std::vector<int64_t> own = groups_of(mesh);
  const std::set distinct(own.begin(), own.end());
  const std::vector groups(distinct.begin(), distinct.end());
  check(tdbem_response_set_contributing_groups(response, groups.data(), std::ssize(groups)));
}

tdbem_response_field field_asked(const Options& options) {
  if (options.has_ears()) return TDBEM_RESPONSE_HEAD_RELATED;
  return options.part == TDBEM_FIELD_TOTAL ? TDBEM_RESPONSE_TOTAL : TDBEM_RESPONSE_SCATTERED;
}

void set_goal(const Options& options, tdbem_problem geometry, tdbem_response response) {
  tdbem_history history = options.history.value_or(TDBEM_HISTORY_AUTO);
  // Whoever says how the entries are computed or kept wants them all.
  if (history == TDBEM_HISTORY_AUTO &&
      (options.tolerance || options.method || options.order > 0 || options.storage))
    history = TDBEM_HISTORY_EXACT;
  check(tdbem_response_set_history(response, history));
  check(tdbem_response_set_solver(response, options.solver));
  check(tdbem_response_set_memory_limit(response, options.memory_limit));
  if (!options.estimates_error()) return;
  check(tdbem_response_set_geometry(response, geometry));
  check(tdbem_response_set_accuracy(response, options.accuracy.value_or(default_accuracy)));
  if (!options.makes_all_meshes())
    check(tdbem_response_set_meshing(
        response, options.max_edge() ? TDBEM_MESHING_NEVER : TDBEM_MESHING_IF_NEEDED));
}

}  // namespace

AskedResponse::AskedResponse(const Job& job, const PreparedProblem& prepared)
    : response(OwnedResponse::from(tdbem_response_create, prepared.problem(),
                                   job.options.band.lowest, job.options.band.highest)) {
  const Options& options = job.options;
  check(tdbem_response_set_context(response, job.context));
  sources = add_sources(job, prepared.mesh(), response);
  ask_for_radiation(options, prepared.mesh(), response);
  targets = set_targets(job, response);
  check(tdbem_response_set_field(response, field_asked(options)));
  check(tdbem_response_set_duration(response, options.duration.value_or(0)));
  check(tdbem_response_set_keep_surface(response, options.keep_surface ? 1 : 0));
  set_table(job, response, options.frequencies, TDBEM_TABLE_FREQUENCIES,
            tdbem_response_set_frequencies);
  set_goal(options, prepared.geometry(), response);
  if (options.duration && options.solver == TDBEM_SOLVER_DIRECT)
    job.monitor.note("the direct solver lets all sound ring out, so it needs no --duration");
}

void add_source(tdbem_response response, const SourceChoice& source,
                const std::vector<int64_t>& groups) {
  if (source.kind == TDBEM_SOURCE_PLANE_WAVE)
    return check(tdbem_response_add_plane_wave(response, source.point.data(), 3));
  if (source.kind == TDBEM_SOURCE_POINT)
    return check(tdbem_response_add_point_source(response, source.point.data(), 3));
  if (source.kind == TDBEM_SOURCE_PISTON)
    return check(tdbem_response_add_piston(response, source.point.data(), 3, groups.data(),
                                           std::ssize(groups)));
  check(tdbem_response_add_velocity(response, groups.data(), std::ssize(groups)));
}

Targets set_targets(const Job& job, tdbem_response response) {
  const Options& options = job.options;
  check(tdbem_response_set_backscatter(response, options.backscatter ? 1 : 0));
  return {set_table(job, response, options.probes, TDBEM_TABLE_POINTS, tdbem_response_set_probes),
          set_table(job, response, options.far_field, TDBEM_TABLE_DIRECTIONS,
                    tdbem_response_set_directions)};
}

void describe_response(tdbem_response response, std::span<const SourceChoice> sources,
                       const Targets& targets, Report& report) {
  Report::List rows;
  for (const SourceChoice& source : sources) rows.push_back(described(source));
  report
      .add("band", std::vector{measure_of(response, TDBEM_RESPONSE_LOWEST),
                               measure_of(response, TDBEM_RESPONSE_HIGHEST)})
      .add("sources", std::move(rows))
      .add("field",
           name_of(response_field_names, get<int>(tdbem_response_get_field, response), "field"))
      .add("backscatter", get<int>(tdbem_response_get_backscatter, response) != 0)
      .add("probe_points", rows_of(targets.probes, 3))
      .add("far_field_directions", rows_of(targets.directions, 3));
}

std::string solver_of(tdbem_response response) {
  return name_of(solver_names, get<int>(tdbem_response_choose_solver, response), "solver");
}

OwnedOperator operator_of_response(const Job& job, tdbem_response response) {
  auto op = OwnedOperator::from(tdbem_response_create_operator, response);
  job.monitor.poll();
  const auto history = get<tdbem_history>(tdbem_operator_get_history, op);
  configure_operator(job, op);
  check(tdbem_operator_set_history(op, history));
  return op;
}

}  // namespace tdbem::io::driver

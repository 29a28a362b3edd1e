#include "potentials/field.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// A task's traces share what they read, unless there are too few for all threads.
constexpr int64_t traces_per_task = 16;

/// Computing a filter costs as much as applying it to this many samples, and so does the fresh
/// memory for keeping it.
constexpr int64_t samples_per_filter = 300;

/// A task's unknowns times samples: with segments of some tens of lags, a fraction of a second.
constexpr int64_t work_per_task = 50'000'000;

}  // namespace

Field::Field(const Discretisation& discretisation, Traces traces, int64_t cache_bytes)
    : discretisation_(discretisation),
      traces_(std::move(traces)),
      filters_(traces_.count),
      free_bytes_(cache_bytes) {
  if (traces_.series == 0) traces_.series = discretisation.unknowns();
}

void Field::warn_of_places(const Context& context) const {
  for (const std::string& warning : {traces_.warning, traces_.doubt})
    if (!warning.empty()) context.warn(warning);
}

void Field::redefine(Traces traces) {
  std::vector<Filter> none(traces.count);
  for (const Filter& filter : filters_) free_bytes_ += filter.bytes();
  filters_ = std::move(none);
  traces.series = traces_.series;
  traces_ = std::move(traces);
}

void Field::add_source(const SharedSource& source, const Context& context) {
  const PlacedWave wave(SubdomainFinder(discretisation_),
                        band_limited(source, discretisation_.problem.time_step()));
  check_probes_for(wave, discretisation_, traces_.probes, traces_.locations, true, context);
  sources_.push_back(wave);
}

IndexRange Field::steps_for(IndexRange samples) const {
  const int64_t first = std::max<int64_t>(0, samples.first - traces_.lags.last);
  const int64_t end = samples.end() - traces_.lags.first;
  return {first, samples.count == 0 || traces_.count == 0 ? 0 : std::max<int64_t>(0, end - first)};
}

void Field::evaluate(const Context& context, int64_t first_step, std::span<const double> density,
                     IndexRange samples, std::span<double> values) {
  simd_target();
  const SeriesTable table = tabulate(first_step, density, samples);
  std::ranges::fill(values, 0.0);
  if (values.empty()) return;
  const Processes& processes = context.processes;
  const int64_t first = traces_.count * processes.rank() / processes.size();
  const IndexRange own{first, traces_.count * (processes.rank() + 1) / processes.size() - first};

  if (steps_for(samples).count > 0) {
    const int64_t trace_work = traces_.series * (samples.count + samples_per_filter);
    const int64_t group = std::clamp<int64_t>(
        std::min(own.count / context.threads(), work_per_task / trace_work), 1, traces_per_task);
    parallel_for(context, "field", (own.count + group - 1) / group, [&](int64_t task, int) {
      const int64_t done = task * group;
      add_scattered(table, {own.first + done, std::min(group, own.count - done)}, samples, values);
    });
  }
  evaluated_ = true;
  add_incident(context, own, samples, values);
}

SeriesTable Field::tabulate(int64_t first_step, std::span<const double> density,
                            IndexRange samples) const {
  const int64_t unknowns = traces_.series;
  const IndexRange given{first_step, std::ssize(density) / unknowns};
  const IndexRange steps = steps_for(samples);
  if (steps.count == 0) return {0, 0, 0};
  if (given.first > steps.first || given.end() < steps.end())
    fail(TDBEM_ERROR_ARGUMENT, "samples ", samples.first, " to ", samples.end() - 1,
         " need the densities of steps ", steps.first, " to ", steps.end() - 1,
         ", but `density` holds ", given.count, " steps from step ", given.first, " on");
  SeriesTable table(unknowns, steps.first, steps.count);
  const double* rows = &density[(steps.first - first_step) * unknowns];
  constexpr int64_t tile = 16;
  for (int64_t start = 0; start < steps.count; start += tile)
    for (int64_t unknown = 0; unknown < unknowns; ++unknown)
      for (int64_t k = start; k < std::min(start + tile, steps.count); ++k) {
        const double value = rows[k * unknowns + unknown];
        if (!std::isfinite(value))
          fail(TDBEM_ERROR_ARGUMENT, "unknown ", unknown, " of the density of step ",
               steps.first + k, " is not finite");
        table.series(unknown)[k] = value;
      }
  return table;
}

void Field::add_scattered(const SeriesTable& table, IndexRange traces, IndexRange samples,
                          std::span<double> values) {
  const std::span<Filter> kept = std::span(filters_).subspan(traces.first, traces.count);
  std::vector<Filter> filters(traces.count);
  for (int64_t i = 0; i < traces.count; ++i) {
    filters[i] = std::exchange(kept[i], {});
    free_bytes_ += filters[i].bytes();
    if (filters[i].segments.empty()) filters[i] = traces_.filter(traces.first + i);
  }
  apply_filters(filters, table, samples.first, samples.count, &values[traces.first], traces_.count);
  // A first call for many samples is likely to be the only one.
  if (!evaluated_ && samples.count > samples_per_filter) return;
  for (int64_t i = 0; i < traces.count; ++i) {
    if ((free_bytes_ -= filters[i].bytes()) >= 0)
      kept[i] = std::move(filters[i]);
    else
      free_bytes_ += filters[i].bytes();
  }
}

void Field::add_incident(const Context& context, IndexRange traces, IndexRange samples,
                         std::span<double> values) const {
  if (traces_.probes.empty() || sources_.empty()) return;
  Progress progress(context, "incident wave");
  for (int32_t subdomain = 0; subdomain < discretisation_.subdomain_count(); ++subdomain) {
    if (std::ranges::count(sources_, subdomain, &PlacedWave::subdomain) == 0) continue;
    const Discretisation& own = discretisation_.subdomain(subdomain);
    std::vector<Vec3> points;
    std::vector<std::pair<int64_t, double>> probes_and_signs;
    for (const Image& image : own.images) {
      for (int64_t probe = traces.first; probe < traces.end(); ++probe) {
        const Location& location = traces_.locations[probe];
        if (location.subdomain != subdomain) continue;
        points.push_back(image.of_point(location.image.of_point(traces_.probes[probe])));
        probes_and_signs.emplace_back(probe, image.sign * location.image.sign);
      }
    }
    std::vector<double> waves(points.size());
    for (int64_t k = 0; k < samples.count; ++k) {
      const double time = static_cast<double>(samples.first + k) * own.problem.time_step();
      for (const PlacedWave& source : sources_) {
        if (source.subdomain != subdomain) continue;
        std::ranges::fill(waves, 0.0);
        add_incident_wave(*source.source, own.problem.speed, time, points, waves);
        for (auto wave = waves.begin(); const auto& [probe, sign] : probes_and_signs)
          values[k * traces_.count + probe] += source.sign * sign * *wave++;
      }
      progress.report(static_cast<double>(k + 1) / static_cast<double>(samples.count));
    }
  }
}

}  // namespace tdbem

#include "driver/radiation_files.hpp"

#include <tdbem/radiation.h>

#include "client/getters.hpp"
#include "driver/table_rows.hpp"

namespace tdbem::io::driver {
namespace {

class RadiationTables {
 public:
  RadiationTables(const Job& job, tdbem_response response, std::span<const double> frequencies,
                  const OutDirectory& out)
      : job_(job), response_(response), frequencies_(frequencies), out_(out) {}

  /// `getter` gives two values for each frequency in each of a source's `curves`.
  /// `with_indices(source, curve)` gives the first columns.
  template <class Getter, class Indices>
  void write(const char* name, const char* header, std::span<const int64_t> sources, int64_t curves,
             Getter getter, const Indices& with_indices) const {
    TextFile file(out_.path_of(name));
    file.write(text(header, "\n"));
    const int64_t lines = std::ssize(frequencies_);
    for (const int64_t source : sources) {
      const auto values = get_array<double>(2 * curves * lines, getter, response_, source,
                                            frequencies_.data(), lines);
      for (int64_t curve = 0; curve < curves; ++curve) {
        const std::vector<int64_t> indices = with_indices(source, curve);
        for (int64_t line = 0; line < lines; ++line)
          if (const double* pair = &values[2 * (curve * lines + line)]; !std::isnan(pair[0]))
            write_row(file, indices, frequencies_[line], {pair, 2});
      }
      job_.monitor.poll("writing",
                        static_cast<double>(source + 1) / static_cast<double>(sources.back() + 1));
    }
    file.commit();
  }

 private:
  const Job& job_;
  tdbem_response response_;
  std::span<const double> frequencies_;
  const OutDirectory& out_;
};

void describe_groups(tdbem_response response, std::span<const int64_t> groups, Report& report) {
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh,
                                    OwnedProblem::from(tdbem_response_create_problem, response));
  Report::List rows;
  for (const int64_t group : groups) {
    const std::string name = group_name(mesh, group);
    rows.emplace_back().add("number", group).add("name", name.empty() ? Report() : Report(name));
  }
  report.add("contributing_groups", std::move(rows));
}

void describe_wet_modes(const Job& job, tdbem_response response, int64_t modes, Report& report) {
  std::vector<double> dry;
  for (const SourceChoice& source : job.options.sources)
    if (source.kind == TDBEM_SOURCE_MODE)
      std::ranges::copy(source.structure->abscissae, back_inserter(dry));
  std::ranges::sort(dry);
  Report::List wet;
  for (const double frequency :
       get_array<double>(modes, tdbem_response_get_wet_frequencies, response))
    wet.push_back(number_or_null(frequency));
  report.add("dry_frequencies", dry).add("wet_frequencies", std::move(wet));
}

}  // namespace

double radiation_rows(tdbem_response response) {
  const auto count = [&](int what) { return static_cast<double>(count_of(response, what)); };
  const double sources = count(TDBEM_RESPONSE_SOURCES);
  return sources * (get<int>(tdbem_response_get_power, response) * (sources + 1) +
                    count(TDBEM_RESPONSE_CONTRIBUTING_GROUPS) * count(TDBEM_RESPONSE_PROBES) +
                    count(TDBEM_RESPONSE_ELASTIC_MODES));
}

void write_radiation(const Job& job, tdbem_response response, std::span<const SourceChoice> sources,
                     std::span<const double> frequencies, const OutDirectory& out, Report& report) {
  const RadiationTables tables(job, response, frequencies, out);
  const auto [impedances, powers, contributions, velocities] = radiation_file_names;
  std::vector<int64_t> all;
  std::vector<int64_t> moving;
  for (int64_t source = 0; source < std::ssize(sources); ++source) {
    all.push_back(source);
    if (sources[source].moves()) moving.push_back(source);
  }
  const auto both = [](int64_t source, int64_t curve) { return std::vector{source, curve}; };
  if (job.options.power) {
    tables.write(impedances, "source,receiver,frequency,re,im", moving, std::ssize(sources),
                 tdbem_response_evaluate_impedances, both);
    tables.write(powers, "source,frequency,power,efficiency", moving, 1,
                 tdbem_response_evaluate_power,
                 [](int64_t source, int64_t) { return std::vector{source}; });
  }
  if (const int64_t count = count_of(response, TDBEM_RESPONSE_CONTRIBUTING_GROUPS); count > 0) {
    const auto groups = get_array<int64_t>(count, tdbem_response_get_contributing_groups, response);
    const int64_t probes = count_of(response, TDBEM_RESPONSE_PROBES);
    // A row counts its indices from 1, but a group has its own number.
    tables.write(contributions, "source,group,probe,frequency,re,im", all, count * probes,
                 tdbem_response_evaluate_contributions, [&](int64_t source, int64_t curve) {
                   return std::vector{source, groups[curve / probes] - 1, curve % probes};
                 });
    describe_groups(response, groups, report);
  }
  if (const int64_t modes = count_of(response, TDBEM_RESPONSE_ELASTIC_MODES); modes > 0) {
    tables.write(velocities, "source,mode,frequency,re,im", all, modes,
                 tdbem_response_evaluate_modal_velocities, both);
    describe_wet_modes(job, response, modes, report);
  }
}

}  // namespace tdbem::io::driver

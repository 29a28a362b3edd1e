#include "driver/accuracy_report.hpp"

#include "client/getters.hpp"

namespace tdbem::io::driver {
namespace {

/// Flat faces that may cost less than this are not worth a word.
constexpr double noticeable_faceting_error = 0.01;

void describe_faceting(const Job& job, tdbem_response response, Report& report) {
  const double error = measure_of(response, TDBEM_RESPONSE_FACETING_ERROR);
  report.add("flat_faces_error", error);
  if (error < noticeable_faceting_error) return;
  const std::string words = text(
      "the flat faces were taken as they are; if they stand for a curved surface, that may "
      "cost about ",
      per_cent(error), ", which --accuracy or --crease-angle ", usual_crease_angle, " avoids");
  report.add("flat_faces", words);
  job.monitor.note(words);
}

void describe_resonances(const Job& job, tdbem_response response, Report& report) {
  const auto frequencies = get_array<double>(count_of(response, TDBEM_RESPONSE_SHARP_RESONANCES),
                                             tdbem_response_get_sharp_resonances, response);
  if (frequencies.empty()) return;
  const std::string words =
      text("beside the sharp resonance at ", three_digits(frequencies[0]),
           frequencies.size() > 1 ? text(" and ", frequencies.size() - 1, " more") : "",
           ", the error is that of the resonance's frequency; its peak may err five times as much");
  report.add("sharp_resonances", frequencies).add("beside_resonances", words);
  job.monitor.note(words);
}

}  // namespace

std::vector<RunSummary> runs_of(tdbem_response response) {
  constexpr int64_t columns = 4;
  const auto values = get_array<double>(columns * count_of(response, TDBEM_RESPONSE_RUNS),
                                        tdbem_response_get_runs, response);
  std::vector<RunSummary> runs;
  for (auto row = values.begin(); row != values.end(); row += columns)
    runs.push_back({std::llround(row[0]), row[1], std::llround(row[2]), row[3]});
  return runs;
}

void note_next_run(const Job& job, tdbem_response response) {
  const std::vector<RunSummary> runs = runs_of(response);
  std::string known;
  for (const RunSummary& run : runs)
    if (!std::isnan(run.error))
      known = text("the error is about ", per_cent(run.error), " on ", run.faces, " faces; ");
  job.monitor.note(text(known, "run ", runs.size(), " has ", runs.back().faces,
                        " faces and a step of ", three_digits(runs.back().time_step)));
}

void describe_accuracy(const Job& job, tdbem_response response, Report& report) {
  const Options& options = job.options;
  if (!options.estimates_error()) return;
  const double error = measure_of(response, TDBEM_RESPONSE_ERROR);
  Report::List runs;
  for (const RunSummary& run : runs_of(response))
    runs.emplace_back()
        .add("faces", run.faces)
        .add("dt", run.time_step)
        .add("steps", run.steps)
        .add("estimated_error", number_or_null(run.error));
  report.add("accuracy", options.accuracy ? Report(*options.accuracy) : Report())
      .add("estimated_error", number_or_null(error))
      .add("runs", std::move(runs));
  if (!std::isnan(error))
    job.monitor.note(text("the estimated error is at most ", per_cent(error)));
  describe_resonances(job, response, report);
  if (!options.crease_angle && !options.asks_for_accuracy())
    describe_faceting(job, response, report);
}

}  // namespace tdbem::io::driver

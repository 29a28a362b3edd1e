#include <tdbem/io_run.h>

#include <algorithm>

#include "client/names.hpp"
#include "formats/tables/reader.hpp"
#include "formats/text/input_file.hpp"
#include "store/run.hpp"
#include "store/traces.hpp"
#include "support/accuracy_limits.hpp"

using namespace tdbem;
using namespace tdbem::io;

namespace {

/// Ten times the points of a 4K screen, and small enough that no count overflows.
constexpr int64_t most_plane_points = 100'000'000;

Run& the(tdbem_run run) { return required(run, "run"); }

std::string directory_name(const char* directory) {
  std::string name = &required(directory, "directory");
  if (name.empty()) fail(TDBEM_ERROR_ARGUMENT, "the directory's name is empty");
  while (name.size() > 1 && name.back() == '/') name.pop_back();
  return name;
}

std::vector<double> copy_of(const double* values, int64_t length, const char* name) {
  const std::span<const double> all = input_array(values, length, name);
  return {all.begin(), all.end()};
}

void add_source(Record& record, tdbem_source_kind kind, const double* parameters, int64_t length,
                SignalDescription signal) {
  SourceRecord source{name_of(source_names, kind, "kind of source"),
                      copy_of(parameters, length, "parameters"), std::move(signal)};
  if (source.has_structure()) {
    if (kind != TDBEM_SOURCE_PISTON)
      fail(TDBEM_ERROR_ARGUMENT, "only the driver records a ", source.kind);
    const auto groups = source.parameters.begin() + std::min<int64_t>(length, 3);
    source.structure.vectors.assign(source.parameters.begin(), groups);
    source.parameters.erase(source.parameters.begin(), groups);
  }
  record.add_source(std::move(source));
}

void check_plane(const ViewPlane& plane) {
  name_of(field_names, plane.part, "field");
  if (plane.columns < 2 || plane.rows < 2 || plane.columns > most_plane_points / plane.rows)
    fail(TDBEM_ERROR_ARGUMENT, "a plane must have at least 2 by 2 points and at most ",
         most_plane_points, " in all, not ", plane.columns, " by ", plane.rows);
  const auto corner = [&](int i) {
    return Vec3{plane.corners[3 * i], plane.corners[3 * i + 1], plane.corners[3 * i + 2]};
  };
  const double area = norm(cross(corner(1) - corner(0), corner(2) - corner(0)));
  if (!(area > 0) || !std::isfinite(area))
    fail(TDBEM_ERROR_ARGUMENT, "the corners ", corner(0), ", ", corner(1), " and ", corner(2),
         " span no plane");
}

}  // namespace

tdbem_status tdbem_run_create(tdbem_run* run) {
  return safe_call([&] {
    required(run, "run");
    *run = new tdbem_run_s;
  });
}

tdbem_status tdbem_run_destroy(tdbem_run* run) { return destroy_handle(run, "run"); }

tdbem_status tdbem_run_set_context(tdbem_run run, tdbem_context context) {
  return safe_call([&] { the(run).set_context(context); });
}

tdbem_status tdbem_run_set_problem(tdbem_run run, tdbem_problem problem) {
  return safe_call([&] {
    Record changed = the(run).record_to_change();
    check(tdbem_problem_check(problem));
    record_problem(problem, changed);
    the(run).record_to_change() = std::move(changed);
  });
}

tdbem_status tdbem_run_set_integration(tdbem_run run, tdbem_method method, double tolerance,
                                       int64_t order) {
  return safe_call([&] {
    Record& record = the(run).record_to_change();
    positive(tolerance, "tolerance");
    if (order < 0 || order > highest_rule_order)
      fail(TDBEM_ERROR_ARGUMENT, "the order must be from 0 to ", highest_rule_order, ", not ",
           order);
    record.method = name_of(method_names, method, "method");
    record.tolerance = tolerance;
    record.order = order;
  });
}

tdbem_status tdbem_run_set_history(tdbem_run run, tdbem_history history) {
  return safe_call([&] {
    Record& record = the(run).record_to_change();
    if (history < TDBEM_HISTORY_EXACT || history > TDBEM_HISTORY_FINE)
      fail(TDBEM_ERROR_ARGUMENT, "a run's history must be exact, fast or fine, not ", history);
    record.history = history_names[history];
  });
}

tdbem_status tdbem_run_get_history(tdbem_run run, tdbem_history* history) {
  return safe_call(
      [&] { required(history, "history") = value_of(history_names, the(run).record().history); });
}

tdbem_status tdbem_run_add_source(tdbem_run run, tdbem_source_kind kind, const double* parameters,
                                  int64_t parameters_length, const char* signal) {
  return safe_call([&] {
    Record& record = the(run).record_to_change();
    add_source(record, kind, parameters, parameters_length,
               describe_signal(&required(signal, "signal"), table_settings(the(run).context())));
  });
}

tdbem_status tdbem_run_add_sampled_source(tdbem_run run, tdbem_source_kind kind,
                                          const double* parameters, int64_t parameters_length,
                                          const double* times, int64_t times_length,
                                          const double* values, int64_t values_length) {
  return safe_call([&] {
    Record& record = the(run).record_to_change();
    Samples samples{copy_of(times, times_length, "times"),
                    copy_of(values, values_length, "values")};
    add_source(record, kind, parameters, parameters_length, {"samples", {}, std::move(samples)});
  });
}

tdbem_status tdbem_run_start(tdbem_run run, const char* directory, tdbem_start_mode mode) {
  return safe_call([&] { the(run).start(directory_name(directory), mode); });
}

tdbem_status tdbem_run_load(tdbem_run run, const char* directory) {
  return safe_call([&] {
    std::string name = directory_name(directory);
    if ((name == "run.h5" || name.ends_with("/run.h5")) && is_regular_file(name))
      name = text(name.substr(0, name.rfind("run.h5")), ".");
    the(run).load(name);
  });
}

tdbem_status tdbem_run_append(tdbem_run run, const double* density, int64_t density_length) {
  return safe_call([&] {
    the(run).append(input_array(density, density_length, "density", the(run).record().unknowns));
  });
}

tdbem_status tdbem_run_rewind(tdbem_run run) {
  return safe_call([&] { the(run).rewind(); });
}

tdbem_status tdbem_run_checkpoint(tdbem_run run) {
  return safe_call([&] { the(run).checkpoint(); });
}

tdbem_status tdbem_run_set_frames(tdbem_run run, int64_t frames) {
  return safe_call([&] {
    ViewSettings& settings = the(run).view_settings;
    if (frames < 1) fail(TDBEM_ERROR_ARGUMENT, "a view needs at least 1 frame, not ", frames);
    settings.most_frames = frames;
  });
}

tdbem_status tdbem_run_set_plane(tdbem_run run, const double* corners, int64_t corners_length,
                                 int64_t rows, int64_t columns, tdbem_field_part part) {
  return safe_call([&] {
    ViewSettings& settings = the(run).view_settings;
    const std::span<const double> xyz = sized_input_array(corners, corners_length, "corners", 9);
    ViewPlane plane{{xyz.begin(), xyz.end()}, columns, rows, part};
    check_plane(plane);
    settings.plane = std::move(plane);
  });
}

tdbem_status tdbem_run_finish(tdbem_run run, int64_t steps) {
  return safe_call([&] { the(run).finish(steps); });
}

tdbem_status tdbem_run_write_view(tdbem_run run, const char* directory) {
  return safe_call([&] { the(run).write_view(directory_name(directory)); });
}

tdbem_status tdbem_run_get_count(tdbem_run run, tdbem_run_count what, int64_t* count) {
  return safe_call([&] { required(count, "count") = the(run).count(what); });
}

tdbem_status tdbem_run_create_problem(tdbem_run run, tdbem_problem* problem) {
  return safe_call([&] {
    required(problem, "problem");
    *problem = create_problem(the(run).record()).release();
  });
}

tdbem_status tdbem_run_create_source(tdbem_run run, int64_t index, tdbem_source* source) {
  return safe_call([&] {
    const std::vector<SourceRecord>& sources = the(run).record().sources;
    required(source, "source");
    if (index < 0 || index >= std::ssize(sources))
      fail(TDBEM_ERROR_ARGUMENT, "there is no source ", index, " among ", sources.size());
    *source = create_source(sources[index]).release();
  });
}

tdbem_status tdbem_run_get_density(tdbem_run run, int64_t first_step, int64_t steps,
                                   double* density, int64_t density_length) {
  return safe_call([&] { the(run).get_density(first_step, steps, density, density_length); });
}

tdbem_status tdbem_run_evaluate(tdbem_run run, tdbem_field field, int64_t first_sample,
                                int64_t samples, double* values, int64_t values_length) {
  return safe_call([&] { the(run).evaluate(field, first_sample, samples, values, values_length); });
}

tdbem_status tdbem_run_evaluate_probes(tdbem_run run, const double* xyz, int64_t xyz_length,
                                       tdbem_field_part part, double* values,
                                       int64_t values_length) {
  return safe_call([&] {
    evaluate_probes(the(run).context(), run, input_array(xyz, xyz_length, "xyz", 3), part, values,
                    values_length);
  });
}

tdbem_status tdbem_run_evaluate_far(tdbem_run run, const double* directions,
                                    int64_t directions_length, double* values,
                                    int64_t values_length) {
  return safe_call([&] {
    evaluate_far_field(the(run).context(), run,
                       input_array(directions, directions_length, "directions", 3), values,
                       values_length);
  });
}

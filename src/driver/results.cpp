#include "driver/results.hpp"

#include "driver/setup.hpp"
#include "driver/tables.hpp"
#include "driver/wav_files.hpp"
#include "store/traces.hpp"

namespace tdbem::io::driver {
namespace {

using OwnedCsv = Owned<tdbem_csv_writer, tdbem_csv_writer_destroy>;

/// The values and the rows of traces that are held in memory at a time, at most.
constexpr int64_t chunk_values = 1 << 24;
constexpr int64_t chunk_rows = 1024;

/// The corners of a plane across an axis: the mesh's box, and outside a diameter more all round.
std::vector<double> corners_across(const PlaneOptions& plane, tdbem_problem problem) {
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh, problem);
  const bool inside = get<tdbem_side>(tdbem_problem_get_side, problem) == TDBEM_SIDE_INSIDE;
  // In a room the outermost points stay clear of the walls, where the field jumps.
  constexpr double clearance_in_diameters = 1e-3;
  const double margin =
      (inside ? -clearance_in_diameters : 1.0) * measure_of(mesh, TDBEM_MESH_DIAMETER);
  const Bounds box(vertices_of(mesh));
  const int along = plane.axis == 0 ? 1 : 0;
  const int up = plane.axis == 2 ? 1 : 2;
  std::vector<double> corners(9, plane.level);
  for (int corner = 0; corner < 3; ++corner) {
    corners[3 * corner + along] = corner == 1 ? box.high[along] + margin : box.low[along] - margin;
    corners[3 * corner + up] = corner == 2 ? box.high[up] + margin : box.low[up] - margin;
  }
  return corners;
}

/// Row k is at (start + k) time_step. The text of a few rows at a time stays in the cache.
void append_rows(tdbem_csv_writer csv, double start, double time_step,
                 std::span<const double> values, int64_t width) {
  constexpr int64_t values_at_once = 1 << 12;
  const int64_t rows = std::ssize(values) / width;
  std::vector<double> times;
  for (int64_t first = 0; first < rows; first += std::ssize(times)) {
    times.resize(std::min(values_at_once / width + 1, rows - first));
    for (int64_t row = 0; row < std::ssize(times); ++row)
      times[row] = (start + static_cast<double>(first + row)) * time_step;
    check(tdbem_csv_writer_append(csv, times.data(), std::ssize(times), &values[first * width],
                                  std::ssize(times) * width));
  }
}

}  // namespace

ViewPlane plane_asked(const Options& options, const PlaneOptions& plane, tdbem_problem problem) {
  const std::vector<double> corners =
      plane.corners.empty() ? corners_across(plane, problem) : plane.corners;
  const auto side = [&](int end) {
    return std::hypot(corners[end] - corners[0], corners[end + 1] - corners[1],
                      corners[end + 2] - corners[2]);
  };
  const auto points_along = [&](int end) {
    const double intervals =
        static_cast<double>(options.plane_points - 1) * side(end) / std::max(side(3), side(6));
    return intervals > 1 ? std::lround(intervals) + 1 : 2;
  };
  return {corners, points_along(3), points_along(6), options.part};
}

Results::Results(const Job& job, tdbem_run run, tdbem_problem problem)
    : job_(job),
      run_(run),
      problem_(problem),
      time_step_(measure_of(problem, TDBEM_PROBLEM_TIME_STEP)) {
  const Options& options = job.options;
  check(tdbem_run_set_frames(run, options.frames));
  if (options.plane) {
    const auto [corners, columns, rows, part] = plane_asked(options, *options.plane, problem);
    check(tdbem_run_set_plane(run, corners.data(), 9, rows, columns, part));
    plane_points_ = columns * rows;
  }
  if (options.wav && options.wav_rate == 0 && time_step_ > 1)
    wrong_call("--wav takes time in seconds, and a step of ", time_step_, " s gives no rate");
  if (options.probes.is_given()) {
    tdbem_field probes =
        add_traces("probes", options.probes, TDBEM_TABLE_POINTS, tdbem_field_create_probes);
    blaming_file(options.probes.path, [&] { select_part(run, options.part, probes); });
  }
  if (options.far_field.is_given())
    add_traces("far_field", options.far_field, TDBEM_TABLE_DIRECTIONS, tdbem_field_create_far);
}

template <class Create>
tdbem_field Results::add_traces(const char* stem, const TableOption& option, tdbem_table_kind kind,
                                Create create) {
  const std::string& path = option.path;
  const std::vector<double> points = read_table(job_, option, kind);
  const bool as_wav = job_.options.wav;
  OwnedField field = blaming_file(
      path, [&] { return OwnedField::from(create, problem_, points.data(), std::ssize(points)); });
  check(tdbem_field_set_context(field, job_.context));
  declare_sources(run_, field);
  job_.monitor.poll();
  traces_.push_back({.stem = stem, .field = std::move(field), .points = points, .as_wav = as_wav});
  return traces_.back().field;
}

std::vector<std::string> Results::file_names() const {
  std::vector<std::string> names;
  for (const TraceFile& traces : traces_) {
    names.push_back(traces.stem + ".csv");
    if (!traces.as_wav) continue;
    for (std::string& name : wav_names(traces.stem, std::ssize(traces.points) / 3))
      names.push_back(std::move(name));
  }
  return names;
}

void Results::check_length(int64_t steps) const {
  for (const TraceFile& traces : traces_)
    if (traces.as_wav) check_wav_rate(job_, problem_, std::ssize(traces.points) / 3, steps + 1);
}

void Results::check_plane(int64_t steps, double free_disk_bytes) const {
  if (plane_points_ == 0) return;
  // Its coordinates and cells, and a number in single precision for each frame.
  constexpr double bytes_per_point = 56;
  const auto points = static_cast<double>(plane_points_);
  const auto frames = static_cast<double>(std::min(job_.options.frames, steps + 1));
  const double on_disk = points * (bytes_per_point + sizeof(float) * frames);
  if (on_disk > free_disk_bytes)
    fail(TDBEM_ERROR_FILE, "the plane needs ", std::ceil(on_disk / megabyte), " MB in ",
         job_.options.out, ", where ", std::floor(free_disk_bytes / megabyte),
         " MB are free: lower --plane-points or --frames");
  // Memory that is not touched costs nothing, and the system refuses what it could never give.
  void* volatile reserved = std::malloc(static_cast<size_t>(points * bytes_per_point));
  if (reserved == nullptr)
    fail(TDBEM_ERROR_MEMORY, "the plane needs ", std::ceil(points * bytes_per_point / megabyte),
         " MB of memory, which this process cannot have: lower --plane-points");
  std::free(reserved);
}

void Results::describe(Report& report) const {
  report.add("field", name_of(field_names, job_.options.part, "field"));
  for (const TraceFile& traces : traces_)
    report.add(traces.stem == "probes" ? "probe_points" : "far_field_directions",
               rows_of(traces.points, 3));
}

int64_t Results::steps_needed(int64_t steps) const {
  int64_t needed = steps;
  for (const TraceFile& traces : traces_)
    needed = std::max(needed, StepRange(traces.field, 0, steps + 1).end());
  return needed;
}

void Results::write_traces(const OutDirectory& out, int64_t steps) const {
  for (const TraceFile& traces : traces_)
    write(traces, out,
          samples_available(job_.context, run_, traces.field, steps + 1, traces.stem + ".csv"));
}

void Results::write_mean_density(const OutDirectory& out, int64_t steps) const {
  TraceFile mean{.stem = "density", .field = {}, .offset = 0.5, .name = "mean"};
  collectively(job_.context, [&] {
    mean.field = OwnedField::from(tdbem_field_create_surface_mean, problem_);
    check(tdbem_field_set_context(mean.field, job_.context));
  });
  write(mean, out, steps);
}

void Results::write(const TraceFile& traces, const OutDirectory& out, int64_t samples) const {
  const auto width = get<int64_t>(tdbem_field_get_trace_count, traces.field);
  const int64_t chunk = std::clamp<int64_t>(chunk_values / width, 1, std::min(samples, chunk_rows));
  const std::string stem = out.path_of(traces.stem);
  OwnedCsv csv;
  std::vector<double> values;
  std::vector<double> sound;
  collectively(job_.context, [&] { values.resize(chunk * width); });
  on_writer(job_.context, [&] {
    csv = OwnedCsv::from(tdbem_csv_writer_create, (stem + ".csv").c_str(), width);
    if (traces.name != nullptr) check(tdbem_csv_writer_set_name(csv, 0, traces.name));
  });
  for (int64_t first = 0; first < samples; first += chunk) {
    const int64_t count = std::min(chunk, samples - first);
    job_.monitor.set_stage(traces.stem, first, count, samples);
    check(tdbem_run_evaluate(run_, traces.field, first, count, values.data(), count * width));
    collectively(job_.context, [&] {
      check(tdbem_field_check_traces(traces.field, first, samples, values.data(), count * width));
    });
    on_writer(job_.context, [&] {
      append_rows(csv, static_cast<double>(first) + traces.offset, time_step_,
                  std::span(values).first(count * width), width);
      if (traces.as_wav) sound.insert(sound.end(), values.begin(), values.begin() + count * width);
    });
  }
  on_writer(job_.context, [&] {
    check(tdbem_csv_writer_finish(csv));
    if (!traces.as_wav) return;
    const Sound whole{traces.stem, std::move(sound)};
    write_wav_files(out, {&whole, 1}, width, time_step_, job_.options.wav_rate);
    // An earlier run may have had another number of files.
    std::vector<std::string> stale = existing_wav_names(out, traces.stem);
    for (const std::string& name : wav_names(traces.stem, width)) std::erase(stale, name);
    if (job_.options.overwrite || job_.options.resume) out.remove(stale);
  });
  job_.monitor.end_stage();
}

}  // namespace tdbem::io::driver

#include "driver/response_files.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "client/errors.hpp"
#include "driver/group_names.hpp"
#include "driver/kept_surface.hpp"
#include "driver/loudspeaker.hpp"
#include "driver/radiation_files.hpp"
#include "driver/table_rows.hpp"
#include "driver/walls.hpp"
#include "driver/wav_files.hpp"
#include "formats/disk.hpp"
#include "formats/meshes/meshed_cad.hpp"
#include "formats/sound/sofa_writer.hpp"
#include "formats/sound/wav_writer.hpp"
#include "formats/text/words.hpp"

namespace tdbem::io::driver {
namespace {

constexpr const char* solved_mesh_name = "solved_mesh.vtk";

constexpr int64_t default_rate = 48000;

/// A band that ends below this is not one of sound in hertz.
constexpr double lowest_audible_top = 10;

/// The impulse responses reach a quarter above the band, and resampling passes 85 % of a rate's.
constexpr double least_rate_over_top = 2.5;
constexpr double resampled_rate_over_top = 4;

/// Of an impulse response that is cut short: its last part, which is faded out, and the change of
/// its root mean square that gets a warning.
constexpr double faded_share_of_impulse = 0.1;
constexpr double noticeable_loss_of_impulse = 0.03;

std::vector<double> centres_of(tdbem_response response, int per_octave) {
  const int64_t count =
      count_of(response, per_octave == 1 ? TDBEM_RESPONSE_OCTAVES : TDBEM_RESPONSE_THIRD_OCTAVES);
  return get_array<double>(count, tdbem_response_get_band_centres, response, per_octave);
}

Vec3 centre_of_ear(tdbem_mesh mesh, const std::string& sum) {
  const int64_t faces = count_of(mesh, TDBEM_MESH_FACES);
  const auto xyz =
      get_array<double>(3 * faces, tdbem_mesh_get_face_property, mesh, TDBEM_FACE_CENTROID);
  Vec3 total;
  double count = 0;
  for (const int64_t group : groups_of_sum(mesh, sum)) {
    for (const int64_t face : get_array<int64_t>(group_sizes_of(mesh).at(group),
                                                 tdbem_mesh_get_group_faces, mesh, group)) {
      total += Vec3{xyz[3 * face], xyz[3 * face + 1], xyz[3 * face + 2]};
      ++count;
    }
  }
  if (count == 0) wrong_call("an ear is a part of the head, not '", sum, "'");
  return total / count;
}

/// Gives the distance between the ears.
double check_head(const Job& job, tdbem_problem problem) {
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh, problem);
  // An ear that is not given is taken to be the other's mirror image.
  const auto ear = [&](const std::string& own, const std::string& other) {
    const Vec3 centre = centre_of_ear(mesh, own.empty() ? other : own);
    return own.empty() ? Vec3{centre.x, -centre.y, centre.z} : centre;
  };
  const Vec3 left = ear(job.options.left, job.options.right);
  const Vec3 right = ear(job.options.right, job.options.left);
  const double distance = norm(left - right);
  constexpr double least_cosine = 0.9;
  constexpr double farthest_centre = 0.25;
  if (!(left.y - right.y > least_cosine * distance) ||
      norm(left + right) / 2 > farthest_centre * distance)
    job.monitor.warn(
        text("the left ear is at ", left, " and the right at ", right,
             ", but SOFA takes the origin between the ears, +x as forward and +y as left"));
  return distance;
}

void write_table_of_spectra(const Job& job, tdbem_response response,
                            std::span<const double> frequencies, const std::string& path,
                            bool far) {
  const int64_t traces =
      count_of(response, far ? TDBEM_RESPONSE_DIRECTIONS : TDBEM_RESPONSE_PROBES);
  if (traces == 0) return;
  TextFile file(path);
  file.write(text("source,", far ? "direction" : "probe", ",frequency,re,im,db\n"));
  for (int64_t source = 0; source < count_of(response, TDBEM_RESPONSE_SOURCES); ++source) {
    const auto values =
        get_array<double>(2 * traces * std::ssize(frequencies),
                          far ? tdbem_response_evaluate_far : tdbem_response_evaluate, response,
                          source, frequencies.data(), std::ssize(frequencies));
    const double* value = values.data();
    for (int64_t trace = 0; trace < traces; ++trace) {
      for (const double frequency : frequencies) {
        const double level = 20 * std::log10(std::hypot(value[0], value[1]));
        if (!std::isnan(level))
          write_row(file, {source, trace}, frequency, std::array{value[0], value[1], level});
        value += 2;
      }
      job.monitor.poll("writing", static_cast<double>(trace + 1) / static_cast<double>(traces));
    }
  }
  file.commit();
}

std::vector<double> frequencies_of(tdbem_response response) {
  return get_array<double>(count_of(response, TDBEM_RESPONSE_FREQUENCIES),
                           tdbem_response_get_frequencies, response);
}

}  // namespace

void write_spectra(const Job& job, tdbem_response response, std::span<const double> frequencies,
                   const OutDirectory& out) {
  write_table_of_spectra(job, response, frequencies, out.path_of("far_response.csv"), true);
  write_table_of_spectra(job, response, frequencies, out.path_of("response.csv"), false);
}

ResponseFiles::ResponseFiles(const Job& job, tdbem_response response, tdbem_problem problem)
    : job_(job),
      response_(response),
      length_(response),
      faces_(count_of(OwnedMesh::from(tdbem_problem_create_mesh, problem), TDBEM_MESH_FACES)),
      sources_(count_of(response, TDBEM_RESPONSE_SOURCES)),
      probes_(count_of(response, TDBEM_RESPONSE_PROBES)),
      is_hrtf_(get<int>(tdbem_response_get_field, response) == TDBEM_RESPONSE_HEAD_RELATED),
      frequencies_(frequencies_of(response)) {
  if (has_whole_spectra()) choose_rate(problem);
  if (rate_ > 0 && writes_wav()) check_wav_length();
  if (!is_hrtf_ || rate_ == 0) return;
  ear_distance_ = check_head(job, problem);
  require_sofa_writer();
}

void ResponseFiles::choose_rate(tdbem_problem problem) {
  const Options& options = job_.options;
  const double highest = options.band.highest;
  if (!options.wav && !options.si && highest < lowest_audible_top) {
    if (is_hrtf_) job_.monitor.warn("the band is not in hertz, so there will be no hrtf.sofa");
    return;
  }
  const double needed = least_rate_over_top * highest;
  rate_ = options.wav_rate;
  if (rate_ == 0) rate_ = default_rate * std::llround(std::ceil(needed / default_rate));
  if (static_cast<double>(rate_) < 2 * highest)
    wrong_call("--wav-rate: ", rate_, " samples a second cannot hold a band up to ", highest,
               " Hz");
  constexpr double slowest_fluid = 100;
  constexpr double fastest_fluid = 2000;
  if (const double speed = measure_of(problem, TDBEM_PROBLEM_SPEED);
      is_hrtf_ && (speed < slowest_fluid || speed > fastest_fluid))
    job_.monitor.warn(
        text("hrtf.sofa is in metres and seconds, which a --speed of ", speed, " hardly is"));
}

std::vector<std::string> ResponseFiles::existing(const OutDirectory& out) {
  std::vector<std::string> names = out.names();
  std::erase_if(names, [](const std::string& name) {
    constexpr std::string_view stem = "impulse_";
    if (name.starts_with(stem) && name.ends_with(".wav"))
      return name.substr(name.find_first_not_of("0123456789_", stem.size())) != ".wav";
    return name != "response.csv" && name != "far_response.csv" && name != "bands.csv" &&
           name != "decay.csv" && name != "error.csv" && name != solved_mesh_name &&
           name != "surface.h5" && name != "surface.xdmf" && name != "hrtf.sofa" &&
           name != "summary.json" && name != Walls::file_name &&
           std::ranges::count(radiation_file_names, name) == 0 && !is_loudspeaker_file(name);
  });
  std::ranges::sort(names);
  return names;
}

void ResponseFiles::write(const OutDirectory& out, std::span<const SourceChoice> sources,
                          Report& report) {
  // The default ones now resolve the resonances that were found.
  frequencies_ = frequencies_of(response_);
  write_spectra(job_, response_, frequencies_, out);
  if (job_.options.keep_surface) write_surface(job_, response_, sources, frequencies_, out);
  write_radiation(job_, response_, sources, frequencies_, out, report);
  write_loudspeaker(job_, response_, sources, frequencies_, out, report);
  if (has_whole_spectra()) {
    write_by_band(out.path_of("bands.csv"), "db", 3, tdbem_response_get_band_levels);
    if (job_.options.inside)
      write_by_band(out.path_of("decay.csv"), "edt,t20,t30,c80,d50", 1, tdbem_response_get_decay);
  }
  if (!std::isnan(measure_of(response_, TDBEM_RESPONSE_ERROR)))
    write_errors(out.path_of("error.csv"));
  // A first run on the user's mesh has one more that checks it.
  if (job_.options.makes_all_meshes() || count_of(response_, TDBEM_RESPONSE_RUNS) > 2) {
    const auto solved = OwnedProblem::from(tdbem_response_create_problem, response_);
    check(tdbem_mesh_write(OwnedMesh::from(tdbem_problem_create_mesh, solved),
                           out.path_of(solved_mesh_name).c_str()));
  }
  if (rate_ > 0 && has_impulses()) {
    if (writes_wav())
      write_impulses(out);
    else
      job_.monitor.note(
          text("there are no WAV files for ", probes_, " probes, unless --wav asks for them"));
    if (is_hrtf_) write_hrtf(out.path_of("hrtf.sofa"));
    report.add("wav_rate", rate_)
        .add("impulse_start", measure_of(response_, TDBEM_RESPONSE_IMPULSE_START));
  }
  const std::vector<std::string> names = existing(out);
  report.add("files", Report::List(names.begin(), names.end()));
}

void ResponseFiles::write_errors(const std::string& path) const {
  TextFile file(path);
  file.write("source,frequency,error\n");
  const int64_t count = std::ssize(frequencies_);
  for (int64_t source = 0; source < sources_; ++source) {
    const auto errors = get_array<double>(count, tdbem_response_estimate_errors, response_, source,
                                          frequencies_.data(), count);
    for (int64_t i = 0; i < count; ++i)
      write_row(file, {source}, frequencies_[i], std::array{errors[i]});
  }
  file.commit();
}

void ResponseFiles::write_by_band(const std::string& path, std::string_view columns, int per_octave,
                                  BandGetter getter) const {
  const int64_t width = std::ranges::count(columns, ',') + 1;
  const std::vector<double> centres = centres_of(response_, per_octave);
  TextFile file(path);
  file.write(text("source,probe,frequency,", columns, "\n"));
  for (int64_t source = 0; source < sources_; ++source) {
    const auto values =
        get_array<double>(probes_ * std::ssize(centres) * width, getter, response_, source);
    for (int64_t row = 0; row < probes_ * std::ssize(centres); ++row)
      write_row(file, {source, row / std::ssize(centres)}, centres[row % std::ssize(centres)],
                std::span(values).subspan(row * width, width));
  }
  file.commit();
}

// Resampling is far quicker than computing every sample.
double ResponseFiles::thinning() const {
  if (job_.options.impulse_length > 0) return 1;
  const double enough = resampled_rate_over_top * job_.options.band.highest;
  return std::max(std::floor(static_cast<double>(rate_) / enough), 1.0);
}

bool ResponseFiles::writes_wav() const { return job_.options.wav || probes_ <= most_wav_channels; }

bool ResponseFiles::has_impulses() const {
  if (count_of(response_, TDBEM_RESPONSE_SOLVED_SOURCES) == sources_ &&
      job_.options.transducers.empty())
    return true;
  std::vector<double> first(probes_);
  if (tdbem_response_get_impulse(response_, 0, static_cast<double>(rate_), first.data(), probes_) !=
      TDBEM_ERROR_UNSUPPORTED)
    return true;
  job_.monitor.note(text("there are no WAV files, since ", tdbem_last_error()));
  return false;
}

void ResponseFiles::shorten(std::vector<double>& impulses) const {
  const int64_t length = job_.options.impulse_length;
  const int64_t rows = std::ssize(impulses) / probes_;
  const double fading = std::ceil(faded_share_of_impulse * static_cast<double>(length));
  std::vector<double> whole(probes_);
  std::vector<double> lost(probes_);
  for (int64_t i = 0; rows > length && i < std::ssize(impulses); ++i) {
    const int64_t left = length - i / probes_;
    const double share = std::clamp(static_cast<double>(left) / fading, 0.0, 1.0);
    const double kept = impulses[i] * std::pow(std::sin(std::numbers::pi / 2 * share), 2);
    whole[i % probes_] += impulses[i] * impulses[i];
    lost[i % probes_] += std::pow(impulses[i] - kept, 2);
    impulses[i] = kept;
  }
  impulses.resize(length * probes_);
  double worst = 0;
  for (int64_t probe = 0; probe < probes_; ++probe)
    worst = std::fmax(worst, std::sqrt(lost[probe] / whole[probe]));
  if (worst > noticeable_loss_of_impulse && !std::exchange(has_warned_of_length_, true))
    job_.monitor.warn(text("an --impulse-length of ", length, " changes an impulse response by ",
                           per_cent(worst), "; the whole has ", rows, " samples"));
}

void ResponseFiles::write_impulses(const OutDirectory& out) const {
  const auto rate = static_cast<double>(rate_);
  std::vector<Sound> sounds;
  for (int64_t source = 0; source < sources_; ++source) {
    sounds.push_back({text("impulse_", source + 1), impulses(source, rate / thinning())});
    for (double& value : sounds.back().values) value /= thinning();
  }
  write_wav_files(out, sounds, probes_, thinning() / rate, rate_);
}

std::vector<double> ResponseFiles::impulses(int64_t source, double rate) const {
  const double samples = std::ceil(rate * (measure_of(response_, TDBEM_RESPONSE_IMPULSE_END) -
                                           measure_of(response_, TDBEM_RESPONSE_IMPULSE_START))) +
                         1;
  auto values = get_array<double>(std::llround(samples) * probes_, tdbem_response_get_impulse,
                                  response_, source, rate);
  if (job_.options.impulse_length > 0) shorten(values);
  return values;
}

void ResponseFiles::write_hrtf(const std::string& path) const {
  const auto rate = static_cast<double>(rate_);
  const std::string mesh_name = name_of_mesh_file(job_.options.mesh.path);
  const auto of_ear = [&](const std::string& ear, int64_t source) {
    return ear.empty() ? std::vector<double>() : impulses(source, rate);
  };
  write_sofa(path,
             {.title = mesh_name.substr(mesh_name.rfind('/') + 1),
              .comment = text("Computed from ", job_.options.band.lowest, " to ",
                              job_.options.band.highest, " Hz. All responses are delayed by ",
                              -measure_of(response_, TDBEM_RESPONSE_IMPULSE_START), " s."),
              .rate = rate,
              .ear_distance = ear_distance_,
              .positions = get_array<double>(3 * probes_, tdbem_response_get_probes, response_),
              .ears = {of_ear(job_.options.left, 0), of_ear(job_.options.right, sources_ - 1)}});
}

}  // namespace tdbem::io::driver

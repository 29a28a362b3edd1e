#include "driver/loudspeaker.hpp"

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

#include "client/getters.hpp"
#include "driver/table_rows.hpp"

namespace tdbem::io::driver {
namespace {

constexpr double pascals_at_0_db = 20e-6;
constexpr int degrees_between_polars = 360 / TDBEM_POLAR_ANGLES;
constexpr int degrees_between_frd_files = 10;

/// The text that crossover programs read: rising frequencies, a magnitude, and a phase in degrees.
template <class Magnitude>
void write_magnitudes_and_phases(const std::string& path, const char* title,
                                 std::span<const double> frequencies, const double* pairs,
                                 size_t stride, const Magnitude& magnitude) {
  std::vector<size_t> order(frequencies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t line) { return frequencies[line]; });
  TextFile file(path);
  file.write(text("* ", title, "\n"));
  for (const size_t line : order) {
    const std::complex value(pairs[stride * line], pairs[stride * line + 1]);
    file.write(text(frequencies[line], " ", magnitude(std::abs(value)), " ",
                    std::arg(value) * 180 / std::numbers::pi, "\n"));
  }
  file.commit();
}

double sound_pressure_level(double pascals) { return 20 * std::log10(pascals / pascals_at_0_db); }

void write_drivers(tdbem_response response, std::span<const SourceChoice> sources,
                   std::span<const double> frequencies, const OutDirectory& out) {
  const int64_t lines = std::ssize(frequencies);
  TextFile file(out.path_of("drivers.csv"));
  file.write("source,frequency,impedance_re,impedance_im,excursion\n");
  for (int64_t source = 0; source < std::ssize(sources); ++source) {
    if (!sources[source].transducer) continue;
    const auto values = get_array<double>(3 * lines, tdbem_response_evaluate_transducer, response,
                                          source, frequencies.data(), lines);
    for (int64_t line = 0; line < lines; ++line)
      write_row(file, {source}, frequencies[line], {&values[3 * line], 3});
    write_magnitudes_and_phases(out.path_of(text("source_", source + 1, ".zma")),
                                "Hz, ohms, degrees", frequencies, values.data(), 3,
                                std::identity());
  }
  file.commit();
}

void write_polars(const Job& job, tdbem_response response, int64_t source,
                  std::span<const double> frequencies, TextFile& file, const OutDirectory& out) {
  const int64_t lines = std::ssize(frequencies);
  constexpr int64_t curves = int64_t{2} * TDBEM_POLAR_ANGLES;
  const auto values = get_array<double>(2 * curves * lines, tdbem_response_evaluate_polars,
                                        response, source, frequencies.data(), lines);
  for (int64_t curve = 0; curve < curves; ++curve) {
    const double* const pairs = &values[2 * curve * lines];
    if (std::isnan(pairs[0])) continue;
    const int64_t plane = curve / TDBEM_POLAR_ANGLES;
    const int64_t degrees = (curve % TDBEM_POLAR_ANGLES + 1) * degrees_between_polars - 180;
    for (int64_t line = 0; line < lines; ++line) {
      const double* const pair = pairs + 2 * line;
      write_row(file, {source, plane, degrees - 1}, frequencies[line],
                std::array{pair[0], pair[1], sound_pressure_level(std::hypot(pair[0], pair[1]))});
    }
    if (job.options.is_given("axis") && degrees % degrees_between_frd_files == 0)
      write_magnitudes_and_phases(
          out.path_of(text("source_", source + 1, plane == 0 ? "_hor_" : "_ver_", degrees, ".frd")),
          "Hz, dB SPL at 1 m, degrees from the origin", frequencies, pairs, 2,
          sound_pressure_level);
    job.monitor.poll("writing", static_cast<double>(curve + 1) / curves);
  }
}

}  // namespace

void add_transducer(const Job& job, const SourceChoice& source, const std::vector<int64_t>& groups,
                    tdbem_response response) {
  if (!source.transducer) return;
  const TransducerChoice& choice = *source.transducer;
  const auto transducer = Owned<tdbem_transducer, tdbem_transducer_destroy>::from(
      tdbem_transducer_read, choice.path.c_str());
  blaming_file(choice.path, [&] { check(tdbem_transducer_check(transducer, job.context)); });
  if (choice.box_volume > 0)
    check(tdbem_transducer_set_parameter(transducer, TDBEM_TRANSDUCER_VB, choice.box_volume));
  check(tdbem_transducer_set_hollow_box(transducer, choice.has_hollow_box ? 1 : 0));
  check(tdbem_response_add_transducer(response, transducer, choice.voltage, source.point.data(), 3,
                                      groups.data(), std::ssize(groups)));
}

bool is_loudspeaker_file(const std::string& name) {
  if (name == "drivers.csv" || name == "polars.csv" || name == "cta2034.csv") return true;
  constexpr std::string_view stem = "source_";
  if (!name.starts_with(stem)) return false;
  const std::string_view rest = std::string_view(name).substr(
      std::min(name.find_first_not_of("0123456789", stem.size()), name.size()));
  return rest == ".zma" ||
         ((rest.starts_with("_hor_") || rest.starts_with("_ver_")) && rest.ends_with(".frd"));
}

double loudspeaker_rows(const Options& options, tdbem_response response) {
  constexpr double rows_of_source = 2.5 * int{TDBEM_POLAR_ANGLES};
  return options.axis
             ? rows_of_source * static_cast<double>(count_of(response, TDBEM_RESPONSE_SOURCES))
             : 0;
}

void write_loudspeaker(const Job& job, tdbem_response response,
                       std::span<const SourceChoice> sources, std::span<const double> frequencies,
                       const OutDirectory& out, Report& report) {
  if (!job.options.transducers.empty()) write_drivers(response, sources, frequencies, out);
  if (!job.options.axis) return;
  const int64_t lines = std::ssize(frequencies);
  TextFile polars(out.path_of("polars.csv"));
  TextFile curves(out.path_of("cta2034.csv"));
  polars.write("source,plane,angle,frequency,re,im,db\n");
  curves.write(
      "source,frequency,on_axis,listening_window,early_reflections,sound_power,"
      "early_reflections_di,sound_power_di\n");
  for (int64_t source = 0; source < std::ssize(sources); ++source) {
    if (!sources[source].moves()) continue;
    write_polars(job, response, source, frequencies, polars, out);
    const auto values =
        get_array<double>(TDBEM_CTA2034_CURVES * lines, tdbem_response_evaluate_cta2034, response,
                          source, frequencies.data(), lines);
    for (int64_t line = 0; line < lines; ++line)
      write_row(curves, {source}, frequencies[line],
                {&values[TDBEM_CTA2034_CURVES * line], TDBEM_CTA2034_CURVES});
  }
  polars.commit();
  curves.commit();
  std::vector<double> axis(3);
  const auto up = get_array<double>(3, tdbem_response_get_orientation, response, axis.data(), 3);
  report.add("axis", axis).add("up", up);
}

}  // namespace tdbem::io::driver

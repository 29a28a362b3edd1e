#include "driver/structures.hpp"

#include <complex>

#include "client/getters.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text/words.hpp"

namespace tdbem::io::driver {
namespace {

/// Of the highest natural frequency. Below it, a mode is a rigid motion with rounding.
constexpr double least_elastic_share = 1e-3;
/// A band that the files' frequencies give reaches this much lower, so that it has a width.
constexpr double lowest_share_of_band = 0.9;
/// Of a complex mode's length.
constexpr double negligible_imaginary_share = 0.01;

OwnedVibration read_vibration(const Options& options, const std::string& path,
                              tdbem_analysis analysis, Monitor& monitor) {
  const auto reader =
      Owned<tdbem_mesh_reader, tdbem_mesh_reader_destroy>::from(tdbem_mesh_reader_create);
  check(tdbem_mesh_reader_set_context(reader, monitor.context()));
  check(tdbem_mesh_reader_set_analysis(reader, analysis));
  check(tdbem_mesh_reader_set_load_case(reader, options.load_case));
  check(tdbem_mesh_reader_set_deck(reader, options.deck.c_str()));
  return OwnedVibration::from(tdbem_mesh_reader_read_vibration, reader, path.c_str());
}

/// Turns each frame so that it is as nearly real as it can be. Gives the greatest share that is
/// left.
double take_real_parts(std::vector<double>& real, const std::vector<double>& imaginary,
                       size_t length) {
  double worst = 0;
  for (size_t first = 0; first < real.size(); first += length) {
    std::complex<double> squares = 0;
    double size = 0;
    bool is_real = true;
    for (size_t i = first; i < first + length; ++i) {
      const std::complex value(real[i], imaginary[i]);
      squares += value * value;
      size += std::norm(value);
      is_real = is_real && imaginary[i] == 0;
    }
    if (is_real) continue;
    const std::complex turn = std::polar(1.0, -std::arg(squares) / 2);
    for (size_t i = first; i < first + length; ++i)
      real[i] = (turn * std::complex(real[i], imaginary[i])).real();
    worst = std::max(worst, std::sqrt(std::max(1 - std::abs(squares) / size, 0.0) / 2));
  }
  return worst;
}

void normalise_masses(tdbem_vibration vibration, std::vector<double>& vectors) {
  const int64_t frames = get<int64_t>(tdbem_vibration_get_count, vibration, TDBEM_VIBRATION_FRAMES);
  const auto masses = get_array<double>(frames, tdbem_vibration_get_modal_masses, vibration);
  for (size_t i = 0; i < vectors.size(); ++i)
    if (const double mass = masses[i / (vectors.size() / frames)]; mass > 0)
      vectors[i] /= std::sqrt(mass);
}

StructureRecord read_structure(const Options& options, tdbem_analysis analysis,
                               SourceChoice& source, Monitor& monitor) {
  const OwnedVibration vibration = read_vibration(options, source.path, analysis, monitor);
  const auto count = [&](int what) {
    return get<int64_t>(tdbem_vibration_get_count, vibration, what);
  };
  const int64_t frames = count(TDBEM_VIBRATION_FRAMES);
  const int64_t length = 3 * count(TDBEM_VIBRATION_NODES);
  StructureRecord structure;
  structure.set_surface(OwnedMesh::from(tdbem_vibration_create_mesh, vibration));
  structure.derivative = get<int>(tdbem_vibration_get_quantity, vibration);
  structure.abscissae = get_array<double>(frames, tdbem_vibration_get_abscissae, vibration);
  structure.vectors = get_array<double>(frames * length, tdbem_vibration_get_values, vibration);
  if (analysis == TDBEM_ANALYSIS_TRANSIENT) return structure;
  const auto imaginary =
      get_array<double>(frames * length, tdbem_vibration_get_imaginary_values, vibration);
  if (analysis == TDBEM_ANALYSIS_HARMONIC) {
    const std::vector<double> real = std::exchange(structure.vectors, {});
    for (size_t i = 0; i < real.size(); ++i)
      structure.vectors.insert(structure.vectors.end(), {real[i], imaginary[i]});
    return structure;
  }
  if (const double left = take_real_parts(structure.vectors, imaginary, length);
      left > negligible_imaginary_share)
    monitor.warn(text("the modes of ", source.path,
                      " are complex; each is taken as the nearest real "
                      "shape, which differs by up to ",
                      per_cent(left)));
  if (options.elastic) normalise_masses(vibration, structure.vectors);
  if (std::ranges::any_of(structure.abscissae, [](double own) { return std::isnan(own); }))
    structure.abscissae.clear();
  // A rigid motion's eigenvalue may be a little below zero.
  for (double& frequency : structure.abscissae) frequency = std::abs(frequency);
  for (int64_t frame = 0; frame < frames; ++frame)
    source.names.emplace_back(get_array<char>(count(TDBEM_VIBRATION_NAME_LENGTH),
                                              tdbem_vibration_get_name, vibration, frame)
                                  .data());
  return structure;
}

/// Cuts the N off FILE:N, unless a file has that whole name.
std::optional<int64_t> take_mode_number(std::string& path) {
  const size_t colon = path.rfind(':');
  if (colon == std::string::npos || is_regular_file(path)) return {};
  const std::optional<int64_t> number = parse_integer(std::string_view(path).substr(colon + 1));
  if (number) path.erase(colon);
  return number;
}

void keep_one_mode(int64_t number, SourceChoice& source, StructureRecord& structure) {
  const int64_t length = std::ssize(structure.vertices);
  const int64_t count = std::ssize(structure.vectors) / length;
  if (number < 1 || number > count)
    wrong_call("--modes: ", source.path, " has the shapes 1 to ", count, ", and no shape ", number);
  const auto first = structure.vectors.begin() + (number - 1) * length;
  structure.vectors = std::vector(first, first + length);
  if (!structure.abscissae.empty()) structure.abscissae = {structure.abscissae[number - 1]};
  source.names = {source.names[number - 1]};
}

void scale_structure(const Options& options, tdbem_analysis analysis, StructureRecord& structure,
                     Monitor& monitor) {
  if (options.scale == 1) return;
  for (double& coordinate : structure.vertices) coordinate *= options.scale;
  if (analysis != TDBEM_ANALYSIS_MODAL) {
    for (double& value : structure.vectors) value *= options.scale;
    monitor.note("--scale applies to the structure's motion too, which has the unit of its mesh");
  } else if (options.elastic) {
    monitor.warn(
        "--scale leaves the modes as they are, so their modal mass must be 1 in the unit of mass "
        "that --fluid-density has; a model in millimetres usually has tonnes");
  }
}

void load_structure(const Options& options, tdbem_task task, SourceChoice& source,
                    Monitor& monitor) {
  const tdbem_analysis analysis = source.kind == TDBEM_SOURCE_MODE ? TDBEM_ANALYSIS_MODAL
                                  : task == TDBEM_TASK_SOLVE       ? TDBEM_ANALYSIS_TRANSIENT
                                                                   : TDBEM_ANALYSIS_HARMONIC;
  if (source.structure && source.analysis != analysis)
    wrong_call("a solve takes a transient motion, and a response a harmonic one");
  source.analysis = analysis;
  const auto number =
      source.kind == TDBEM_SOURCE_MODE ? take_mode_number(source.path) : std::nullopt;
  StructureRecord structure =
      source.structure ? *source.structure : read_structure(options, analysis, source, monitor);
  if (number) keep_one_mode(*number, source, structure);
  if (const size_t modes = structure.vectors.size() / structure.vertices.size();
      task == TDBEM_TASK_SOLVE && analysis == TDBEM_ANALYSIS_MODAL && modes > 1)
    wrong_call("--modes: a solve takes one of the ", modes, " shapes, as in ", source.path, ":1");
  scale_structure(options, analysis, structure, monitor);
  structure.crease_angle =
      options.crease_angle.value_or(options.accuracy > 0 ? usual_crease_angle : 0);
  source.structure = std::make_shared<const StructureRecord>(std::move(structure));
}

std::string joined(std::span<const double> numbers) {
  std::string words;
  for (const double number : numbers) words += text(words.empty() ? "" : ",", exact_text(number));
  return words;
}

void add_band_of_files(const Options& options, std::vector<Argument>& arguments) {
  std::vector<double> all = options.frequencies.numbers;
  for (const SourceChoice& source : options.sources)
    if (source.structure && options.frequencies.numbers.empty())
      std::ranges::copy(source.structure->abscissae, back_inserter(all));
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  if (all.empty() || !(all.back() > 0))
    wrong_call("--band is required, since the structure's results have no frequencies");
  std::erase_if(all, [top = all.back()](double own) { return own < least_elastic_share * top; });
  arguments.push_back({"band", joined(std::array{lowest_share_of_band * all.front(), all.back()})});
  if (!options.frequencies.is_given()) arguments.push_back({"frequencies", joined(all)});
}

}  // namespace

Options with_structures(Options options, std::vector<Argument> arguments, tdbem_task task,
                        Monitor& monitor) {
  for (SourceChoice& source : options.sources)
    if (source.is_of_structure()) load_structure(options, task, source, monitor);
  if (task != TDBEM_TASK_RESPONSE || options.has_band()) return options;
  add_band_of_files(options, arguments);
  std::vector<SourceChoice> sources = std::move(options.sources);
  options = parse_options(arguments, task);
  options.sources = std::move(sources);
  return options;
}

}  // namespace tdbem::io::driver

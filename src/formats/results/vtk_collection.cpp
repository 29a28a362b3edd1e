#include "formats/results/vtk_collection.hpp"

#include <algorithm>

#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/words.hpp"
#include "support/text.hpp"

namespace tdbem::io {
namespace {

/// The files' names by their times.
std::map<double, std::string> time_steps_in(const InputFile& file, pugi::xml_node collection) {
  std::map<double, std::string> steps;
  for (const pugi::xml_node set : collection.children("DataSet")) {
    const std::string_view word = trimmed(set.attribute("timestep").as_string("0"));
    const std::optional<double> time = parse_real(word);
    if (!time || !std::isfinite(*time)) file.refuse(text(in_quotes(word), " is not a time"));
    if (!steps.try_emplace(*time, set.attribute("file").value()).second)
      file.refuse(text("several data sets have the time ", *time, "; merge the blocks first"));
  }
  if (steps.empty()) file.refuse("the collection lists no data sets");
  if (steps.size() > limits::included_files)
    file.refuse(text("the data sets are past the limit of ", limits::included_files));
  return steps;
}

using MotionArrays = std::map<std::string, MotionQuantity>;

/// VTK does not say what an array holds, so only its name can.
MotionArrays motion_arrays_in(Model& first) {
  MotionArrays arrays;
  const std::deque<ResultFrame>& frames = first.results().frames;
  for (const ResultFrame& frame : frames) {
    if (is_one_of(frame.name, "displacement displacements disp"))
      arrays[frame.name] = MotionQuantity::displacement;
    if (is_one_of(frame.name, "velocity velocities velo vel"))
      arrays[frame.name] = MotionQuantity::velocity;
    if (is_one_of(frame.name, "acceleration accelerations acce accel"))
      arrays[frame.name] = MotionQuantity::acceleration;
  }
  if (!arrays.empty()) return arrays;
  const auto guess = std::ranges::find_if(frames, [&](const ResultFrame& frame) {
    return frames.size() == 1 || same_word(frame.name, "U");
  });
  if (guess == frames.end())
    first.refuse(
        "no point array of three components is called displacement, velocity or acceleration");
  first.add_note(text("the array ", in_quotes(guess->name), " is taken to be the displacement; ",
                      "call it displacement, velocity or acceleration to say what it is"));
  return {{guess->name, MotionQuantity::displacement}};
}

void add_time_step(double time, Model& step, const MotionArrays& arrays, NodalResults& series) {
  const std::deque<ResultFrame>& frames = step.results().frames;
  for (const auto& [name, quantity] : arrays) {
    const auto array = std::ranges::find(frames, name, &ResultFrame::name);
    if (array == frames.end()) step.refuse(text("the array ", in_quotes(name), " is missing"));
    ResultFrame& frame =
        series.add_frame({.analysis = Analysis::transient, .quantity = quantity, .abscissa = time});
    for (const NodalVector& vector : array->real)
      series.add_vector(frame.real, vector.node, vector.value);
  }
}

}  // namespace

Model parse_vtk_collection(const InputFile& file, pugi::xml_node collection, const Opener& open,
                           Content content) {
  const std::map<double, std::string> steps = time_steps_in(file, collection);
  size_t bytes = 0;
  const auto parse_step = [&](std::string name) {
    std::ranges::replace(name, '\\', '/');
    const auto step = open(name.starts_with('/') ? name : folder_of(file.path()) + name);
    if (!step) file.refuse("cannot find the data set " + in_quotes(name));
    if ((bytes += step->bytes().size()) > limits::collection_bytes)
      file.refuse(text("the data sets are past the limit of ", limits::collection_bytes, " bytes"));
    return parse_xml_vtk(*step, nullptr, content);
  };
  Model first = parse_step(steps.begin()->second);
  if (!first.has_results()) return first;

  const MotionArrays arrays = motion_arrays_in(first);
  NodalResults series(file.path());
  add_time_step(steps.begin()->first, first, arrays, series);
  for (auto entry = std::next(steps.begin()); entry != steps.end(); ++entry) {
    Model step = parse_step(entry->second);
    if (step.faces() != first.faces() || step.sides() != first.sides())
      step.refuse("its cells differ from those of the collection's first data set");
    add_time_step(entry->first, step, arrays, series);
  }
  first.results() = std::move(series);
  return first;
}

}  // namespace tdbem::io

#include "formats/results/nodal_results.hpp"

#include <numbers>

#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/words.hpp"
#include "support/error.hpp"

namespace tdbem::io {

ResultFrame& NodalResults::add_frame(ResultFrame frame) {
  if (frames.size() == limits::frames)
    refuse(text("the number of frames is past the limit of ", limits::frames));
  frame.name = as_utf8(std::string_view(frame.name).substr(0, limits::word_bytes));
  return frames.emplace_back(std::move(frame));
}

void NodalResults::add_vector(std::vector<NodalVector>& part, int64_t node, const Vec3& value) {
  if (++vectors_ > limits::nodal_vectors)
    refuse(text("the number of nodal vectors is past the limit of ", limits::nodal_vectors));
  part.push_back({node, value});
}

void NodalResults::add_polar_vector(ResultFrame& frame, int64_t node, const Vec3& magnitude,
                                    const Vec3& phase) {
  const Vec3 angle = Frame::degree * phase;
  add_vector(frame.real, node,
             {magnitude.x * std::cos(angle.x), magnitude.y * std::cos(angle.y),
              magnitude.z * std::cos(angle.z)});
  add_vector(frame.imaginary, node,
             {magnitude.x * std::sin(angle.x), magnitude.y * std::sin(angle.y),
              magnitude.z * std::sin(angle.z)});
}

void NodalResults::refuse(const std::string& cause) const {
  fail(TDBEM_ERROR_FORMAT, as_utf8(path_), ": ", cause);
}

std::string name_of(const ResultFrame& frame) {
  if (frame.analysis == Analysis::transient) return "time " + exact_text(frame.abscissa);
  if (frame.analysis == Analysis::harmonic) return "frequency " + exact_text(frame.abscissa);
  return frame.name;
}

void set_circular_frequency(ResultFrame& mode, double omega) {
  mode.abscissa = std::abs(omega) / (2 * std::numbers::pi);
  if (omega >= 0) return;
  for (NodalVector& vector : mode.imaginary) vector.value = -1.0 * vector.value;
}

}  // namespace tdbem::io

#pragma once

#include <cmath>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/meshes/frame.hpp"
#include "support/vec3.hpp"

// A structure's results as a parser finds them: by the numbers of the nodes, and along their axes.
namespace tdbem::io {

/// In the order of tdbem_analysis.
enum class Analysis { automatic, modal, transient, harmonic, other };

/// The value is the order of the derivative in time.
enum class MotionQuantity { displacement, velocity, acceleration };

struct NodalVector {
  int64_t node;
  Vec3 value;
};

/// A mode shape, or the motion at one time or frequency.
struct ResultFrame {
  Analysis analysis = Analysis::other;
  MotionQuantity quantity = MotionQuantity::displacement;
  int64_t load_case = 0;
  double abscissa = NAN;  ///< A time, or a frequency in cycles.
  double modal_mass = NAN;
  std::string name = {};
  bool omits_zeros = false;  ///< The format says that a node without a value is at rest.
  bool is_complex = false;
  std::vector<NodalVector> real = {};
  std::vector<NodalVector> imaginary = {};
};

/// The axes along which some nodes have their values.
struct DisplacementSystem {
  std::optional<Frame> frame;
  std::string fault = {};  ///< Why there is none. It counts only if the surface has such a node.
};

class NodalResults {
 public:
  explicit NodalResults(std::string path) : path_(std::move(path)) {}

  /// The reference stays valid.
  ResultFrame& add_frame(ResultFrame frame);
  void add_vector(std::vector<NodalVector>& part, int64_t node, const Vec3& value);
  /// Adds a complex vector, given its magnitudes and its phases in degrees.
  void add_polar_vector(ResultFrame& frame, int64_t node, const Vec3& magnitude, const Vec3& phase);

  /// Throws TDBEM_ERROR_FORMAT, naming the file.
  [[noreturn]] void refuse(const std::string& cause) const;

  [[nodiscard]] const std::string& path() const { return path_; }

  std::deque<ResultFrame> frames;
  std::map<int64_t, int64_t> system_of_node;  ///< Only of those that do not use the global axes.
  std::map<int64_t, DisplacementSystem> systems;

 private:
  std::string path_;
  size_t vectors_ = 0;
};

/// A frame of a transient or harmonic analysis is called after its time or frequency.
std::string name_of(const ResultFrame& frame);

/// Gives a complex mode its frequency, from the imaginary part of its eigenvalue. Of a conjugate
/// pair, the one that turns as exp(-i omega t) is turned round, so its values must have been added.
void set_circular_frequency(ResultFrame& mode, double omega);

}  // namespace tdbem::io

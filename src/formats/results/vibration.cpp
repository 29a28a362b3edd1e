// Chooses among a file's frames, and gathers their vectors at the nodes of the surface.
#include "formats/results/vibration.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "formats/meshes/node_numbers.hpp"
#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "support/error.hpp"

namespace tdbem::io {
namespace {

using FrameList = std::vector<const ResultFrame*>;

/// Frames at one time or frequency are the same if they differ by less than this share of their
/// largest vector. CalculiX repeats the frequency of a double mode, with differences of rounding.
constexpr double same_frame_tolerance = 1e-3;

const char* results_named(Analysis analysis) {
  constexpr std::array names = {"results", "mode shapes", "transient results", "harmonic results",
                                "shapes that are static or of no stated analysis"};
  return names.at(static_cast<size_t>(analysis));
}

const char* quantity_named(MotionQuantity quantity) {
  constexpr std::array names = {"displacement", "velocity", "acceleration"};
  return names.at(static_cast<size_t>(quantity));
}

bool is_series(Analysis analysis) {
  return analysis == Analysis::transient || analysis == Analysis::harmonic;
}

template <class Member>
FrameList frames_with(FrameList frames, Member ResultFrame::*member, Member value) {
  std::erase_if(frames, [&](const ResultFrame* frame) { return frame->*member != value; });
  return frames;
}

/// The member's different values, for a message.
template <class Member, class Describe>
std::string list_of(const FrameList& frames, Member ResultFrame::*member,
                    const Describe& describe) {
  constexpr size_t most_listed = 30;
  std::set<Member> values;
  for (const ResultFrame* frame : frames) values.insert(frame->*member);
  std::string list;
  size_t listed = 0;
  for (const Member& value : values) {
    if (listed == most_listed) return text(list, " and ", values.size() - listed, " more");
    ++listed;
    list += text(listed == 1 ? "" : listed == values.size() ? " and " : ", ", describe(value));
  }
  return list;
}

std::string load_cases_of(const FrameList& frames) {
  return list_of(frames, &ResultFrame::load_case, std::identity());
}

FrameList frames_of_analysis(const NodalResults& results, const FrameChoice& choice) {
  FrameList all;
  for (const ResultFrame& frame : results.frames) all.push_back(&frame);
  if (all.empty())
    results.refuse("the file holds no displacements, velocities or accelerations at its nodes");
  const FrameList cases =
      choice.load_case == 0 ? all : frames_with(all, &ResultFrame::load_case, choice.load_case);
  if (cases.empty())
    results.refuse(text("there is no load case ", choice.load_case, ", only ", load_cases_of(all)));
  const Analysis wanted =
      choice.analysis == Analysis::automatic ? cases.back()->analysis : choice.analysis;
  FrameList frames = frames_with(cases, &ResultFrame::analysis, wanted);
  if (frames.empty() && wanted == Analysis::modal)
    frames = frames_with(cases, &ResultFrame::analysis, Analysis::other);
  if (frames.empty())
    results.refuse(text(choice.load_case == 0 ? "the file" : text("load case ", choice.load_case),
                        " holds no ", results_named(wanted), ", only ",
                        list_of(cases, &ResultFrame::analysis, results_named)));
  return frames;
}

class FrameGatherer {
 public:
  FrameGatherer(const NodalResults& results, Vibration& vibration)
      : results_(results), vibration_(vibration), numbers_(vibration.surface.node_numbers) {
    for (Index node = 0; node < numbers_.size(); ++node) nodes_.add(numbers_[node], node);
  }

  void gather(const FrameList& of_analysis) {
    vibration_.analysis = of_analysis[0]->analysis;
    FrameList frames = of_best_quantity(of_analysis);
    vibration_.quantity = frames[0]->quantity;
    if (is_series(vibration_.analysis)) frames = as_one_series(frames);
    const auto complex = std::ranges::count(frames, true, &ResultFrame::is_complex);
    if ((frames.size() + complex) * numbers_.size() > limits::nodal_vectors)
      results_.refuse(text(frames.size(), " frames on ", numbers_.size(),
                           " nodes are past the limit of ", limits::nodal_vectors, " vectors"));
    find_local_axes();
    for (const ResultFrame* frame : frames) add(*frame);
  }

 private:
  void note(const std::string& message) {
    vibration_.surface.notes.push_back(as_utf8(results_.path()) + ": " + message);
  }

  [[nodiscard]] Vec3 position(size_t node) const {
    const double* const xyz = &vibration_.surface.xyz[3 * node];
    return {xyz[0], xyz[1], xyz[2]};
  }

  [[nodiscard]] std::string described(size_t node) const {
    return text("node ", numbers_[node], " at ", position(node));
  }

  [[nodiscard]] size_t nodes_in(const ResultFrame& frame) const {
    return std::ranges::count_if(frame.real, [&](const NodalVector& vector) {
      return nodes_.find(vector.node).has_value();
    });
  }

  /// A quantity that was asked for at a few nodes yields to one that is known on all the surface.
  /// A modal mass belongs to the displacements.
  [[nodiscard]] FrameList of_best_quantity(const FrameList& frames) const {
    std::array order = {MotionQuantity::velocity, MotionQuantity::displacement,
                        MotionQuantity::acceleration};
    if (vibration_.analysis == Analysis::modal) std::swap(order[0], order[1]);
    FrameList best;
    for (const MotionQuantity quantity : order) {
      FrameList own = frames_with(frames, &ResultFrame::quantity, quantity);
      if (!own.empty() && (best.empty() || nodes_in(*own.back()) > nodes_in(*best.back())))
        best = std::move(own);
    }
    return best;
  }

  FrameList as_one_series(FrameList frames) {
    const auto starts_again = [](const ResultFrame* a, const ResultFrame* b) {
      if (a->load_case == b->load_case || b->abscissa > a->abscissa) return false;
      // A step may begin with the frame at which the one before it ended.
      return b->abscissa < a->abscissa ||
             !std::ranges::equal(a->real, b->real, {}, &NodalVector::value, &NodalVector::value);
    };
    if (std::ranges::adjacent_find(frames, starts_again) != frames.end()) {
      note(text("of the load cases ", load_cases_of(frames), ", only the last is taken"));
      frames = frames_with(frames, &ResultFrame::load_case, frames.back()->load_case);
    }
    std::ranges::stable_sort(frames, {}, &ResultFrame::abscissa);
    return frames;
  }

  void find_local_axes() {
    std::optional<size_t> on_axis;
    for (size_t node = 0; node < numbers_.size(); ++node) {
      const auto entry = results_.system_of_node.find(numbers_[node]);
      if (entry == results_.system_of_node.end()) continue;
      const auto system = results_.systems.find(entry->second);
      if (system == results_.systems.end() || !system->second.frame)
        results_.refuse(text(
            described(node), " has its values in the coordinate system ", entry->second, ", which ",
            system == results_.systems.end() ? "the file does not define" : system->second.fault));
      const Frame& frame = *system->second.frame;
      if (frame.is_on_axis(position(node))) on_axis = node;
      local_axes_.emplace_back(node, frame.directions_at(position(node)));
    }
    if (on_axis)
      note(text(described(*on_axis), " is on the axis of the coordinate system ",
                results_.system_of_node.at(numbers_[*on_axis]),
                ", so its azimuth is taken to be 0"));
  }

  std::vector<Vec3> on_surface(const ResultFrame& frame, const std::vector<NodalVector>& part) {
    const auto refuse = [&](size_t node, const char* fault) {
      results_.refuse(text(described(node), " has ", fault, " ", quantity_named(frame.quantity),
                           " in ", in_quotes(name_of(frame))));
    };
    std::vector<Vec3> values(numbers_.size());
    std::vector<bool> is_given(values.size());
    for (const NodalVector& vector : part) {
      const std::optional<Index> node = nodes_.find(vector.node);
      if (!node) continue;
      if (is_given[*node] && values[*node] != vector.value) refuse(*node, "more than one");
      values[*node] = vector.value;
      is_given[*node] = true;
    }
    const auto lacking =
        static_cast<size_t>(std::find(is_given.begin(), is_given.end(), false) - is_given.begin());
    if (lacking < values.size() && !frame.omits_zeros) refuse(lacking, "no");
    if (lacking < values.size() && !std::exchange(has_noted_zeros_, true))
      note(text(std::count(is_given.begin(), is_given.end(), false), " of the ", values.size(),
                " nodes have no value in ", in_quotes(name_of(frame)), ", such as ",
                described(lacking), "; the format defines such values as zero"));
    for (const auto& [node, axes] : local_axes_)
      values[node] = values[node].x * axes[0] + values[node].y * axes[1] + values[node].z * axes[2];
    for (size_t node = 0; node < values.size(); ++node)
      if (!is_finite(values[node])) refuse(node, "no finite");
    return values;
  }

  [[nodiscard]] bool repeats_last(const std::vector<Vec3>& real,
                                  const std::vector<Vec3>& imaginary) const {
    double largest = 0;
    double difference = 0;
    const auto compare = [&](const std::vector<Vec3>& part, const std::vector<Vec3>& last) {
      for (size_t node = 0; node < numbers_.size(); ++node) {
        const Vec3 value = part.empty() ? Vec3{} : part[node];
        largest = std::max(largest, norm(value));
        difference = std::max(difference, norm(last.empty() ? value : value - last[node]));
      }
    };
    compare(real, vibration_.real.back());
    compare(imaginary, vibration_.imaginary.back());
    return difference <= same_frame_tolerance * largest;
  }

  void add(const ResultFrame& frame) {
    std::vector<Vec3> real = on_surface(frame, frame.real);
    std::vector<Vec3> imaginary;
    if (frame.is_complex) imaginary = on_surface(frame, frame.imaginary);
    if (std::ranges::all_of(imaginary, [](const Vec3& value) { return value == Vec3{}; }))
      imaginary = {};
    if (is_series(frame.analysis) && !vibration_.abscissae.empty() &&
        frame.abscissa == vibration_.abscissae.back()) {
      if (repeats_last(real, imaginary)) return;
      results_.refuse(text("there are two different results for ", in_quotes(name_of(frame))));
    }
    vibration_.abscissae.push_back(frame.abscissa);
    vibration_.modal_masses.push_back(frame.modal_mass);
    vibration_.names.push_back(name_of(frame));
    vibration_.real.push_back(std::move(real));
    vibration_.imaginary.push_back(std::move(imaginary));
  }

  const NodalResults& results_;
  Vibration& vibration_;
  const std::vector<int64_t>& numbers_;
  NodeNumbers nodes_;
  std::vector<std::pair<size_t, std::array<Vec3, 3>>> local_axes_;
  bool has_noted_zeros_ = false;
};

}  // namespace

Vibration vibration_of(Model model, const std::vector<std::string>& selected,
                       const FrameChoice& choice) {
  const NodalResults results = std::move(model.results());
  const FrameList frames = frames_of_analysis(results, choice);
  Vibration vibration;
  vibration.surface = nodal_surface_of(model, selected);
  FrameGatherer(results, vibration).gather(frames);
  return vibration;
}

}  // namespace tdbem::io

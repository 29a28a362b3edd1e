#pragma once

#include <deque>
#include <limits>
#include <map>
#include <memory>

#include "engine/receivers.hpp"
#include "marching/growth_check.hpp"
#include "marching/marcher.hpp"
#include "potentials/distant/distant_field.hpp"
#include "sources/loads.hpp"
#include "sources/right_hand_side.hpp"

namespace tdbem {

/// The last steps of a block of sources: what receivers read, and all that is needed to go on.
struct RecentSteps {
  struct OfSource {
    std::vector<double> densities;  ///< [step][free unknown], and room for further steps.
    std::vector<double> walls;      ///< See WallMemory::state.
  };

  std::vector<OfSource> sources;
  int64_t end = 0;        ///< The steps that have been taken.
  int64_t kept = 0;       ///< The last of them, whose densities are here.
  int64_t most_kept = 0;  ///< As many as the history and the receivers read.
};

/// What a round of steps adds to the traces of a source.
struct NewSamples {
  bool is_wanted = true;
  /// The samples before the round that distant targets give again, some perhaps before step 0.
  int64_t revised = 0;
  std::vector<double> values;  ///< [revised samples, and the round's steps][receivers' width]

  /// Updates and extends traces[step][width]. With room for the new steps it does not throw.
  void add_to(std::vector<double>& traces, const Receivers& receivers) const;
};

/// Solves for a block of sources on an operator, and gives their densities or the traces of a list
/// of receivers. The functions that take a context, and `resume`, communicate.
class Engine {
 public:
  using OnDensity = std::function<void(int64_t source, int64_t step, std::span<const double>)>;
  /// Called once for a source whose density grows after its load has ended. It may throw.
  using OnGrowth = std::function<void(int64_t source)>;

  /// The receivers, if there are any, must outlive the engine.
  explicit Engine(std::shared_ptr<const Operator> op, const Receivers* receivers = nullptr);

  [[nodiscard]] const Operator& op() const { return *op_; }
  [[nodiscard]] int64_t step() const { return step_; }

  /// Begins a block of sources with these numbers, at step 0 and as yet without loads. From
  /// `end_of_loads` on, the loads are taken to be zero.
  void start(IndexRange sources, int threads,
             int64_t end_of_loads = std::numeric_limits<int64_t>::max());

  /// Adds to the load of a source. See RightHandSide::add; it does not communicate.
  void add_source(int64_t source, const Context& context, const SharedSource& part);

  void set_threads(int threads) { marcher_->set_threads(threads); }

  /// Takes steps. After a failure, those that `on_density` has had stay taken.
  void run(const Context& context, int64_t steps, const OnDensity& on_density, const Poll& poll,
           const OnGrowth& on_growth);

  /// Goes to a step, for a block of one source. densities[n][unknowns] are the n steps before it.
  void resume(int64_t step, std::span<const double> densities);

  // For receivers, a round is: run, receive, and commit. Only the last
  // changes what the recent steps stand for, so they stay whole whatever fails.

  void run(const Context& context, int64_t steps, RecentSteps& recent, const Poll& poll,
           const OnGrowth& on_growth);

  /// For each source of the block whose sound is wanted, gives what this round adds to its traces.
  void receive(const Context& context, const RecentSteps& recent, std::span<NewSamples> sources);

  void commit(RecentSteps& recent) noexcept;
  void resume(const RecentSteps& recent);

 private:
  /// The traces of a receiver that have filters.
  struct Filtered {
    Filtered(const Discretisation& discretisation, const Traces& all, std::vector<int64_t> chosen);

    std::vector<int64_t> indices;
    Traces traces;
    Field field;
  };

  struct Member {
    explicit Member(const Operator& op);

    RightHandSide excitation;
    Loads loads;
    GrowthCheck growth;
    std::vector<double> block_of_loads;
    std::map<const Receiver*, Filtered> own_fields;
    DistantField::Arrivals arrivals;
  };

  [[nodiscard]] int64_t unknowns() const { return op_->discretisation->unknowns(); }
  void use_distant_field(bool uses);
  void apply_filters(const Context& context, int64_t member, const RecentSteps& recent,
                     std::span<double> traces);
  /// Gives the number of steps, which end at `end` or before.
  int64_t fill_loads(const Context& context, int64_t end);
  void march(const Context& context, int64_t steps, const OnDensity& on_density, const Poll& poll,
             const OnGrowth& on_growth);

  std::shared_ptr<const Operator> op_;
  const Receivers* receivers_;
  std::vector<int32_t> free_unknowns_;
  /// They keep their filters from one block of sources to the next.
  std::map<const Receiver*, Filtered> shared_fields_;
  std::unique_ptr<DistantField> distant_field_;
  /// Not for a block that an earlier release began, and of which it kept too few steps.
  bool uses_distant_field_ = false;

  int64_t first_source_ = 0;
  int64_t end_of_loads_ = 0;
  std::deque<Member> members_;
  std::unique_ptr<Marcher> marcher_;
  std::vector<double> load_;  ///< Of one step, for each source in turn.
  int64_t step_ = 0;
};

}  // namespace tdbem

#pragma once

#include <list>
#include <memory>

#include "marching/growth_check.hpp"
#include "marching/marcher.hpp"
#include "potentials/field.hpp"
#include "response/state.hpp"
#include "sources/loads.hpp"
#include "sources/right_hand_side.hpp"

namespace tdbem {

/// The traces that all sources have, which keep their filters from one pass to the next.
struct Receivers {
  explicit Receivers(const Plan& plan);

  std::vector<int32_t> free_unknowns;
  Field probes;
  Field directions;
};

/// Marches the sources of a state's present pass, and records their traces. All processes call its
/// functions together. After a failure the state is whole, and needs a new Pass.
class Pass {
 public:
  /// Begins the next pass of the state, or goes on with the one that it has.
  Pass(const Plan& plan, std::shared_ptr<const Operator> op, Receivers& receivers,
       ResponseState& state, const Context& context);

  [[nodiscard]] const Operator& op() const { return *op_; }

  /// Takes a block of steps, and gives their number. The last one ends the state's pass.
  int64_t advance(const Context& context, const Poll& poll);

 private:
  struct Member {
    Member(const Plan& plan, const Operator& op, int64_t number);

    int64_t source;
    RightHandSide excitation;
    Loads loads;
    GrowthCheck growth;
    std::optional<Field> backscatter;
    std::vector<double> block_of_loads;
    std::vector<double> block_of_traces;
    std::optional<double> tail;
  };

  [[nodiscard]] std::span<double> walls_of(const Member& member) {
    return marcher_->walls(member.source - members_.front().source).state();
  }

  void resume();
  void fill_loads(const Context& context, int64_t step);
  void march(const Context& context, int64_t steps, const Poll& poll);
  void evaluate(const Context& context, Member& member, int64_t steps);
  void prepare_record(const Context& context, Member& member, int64_t steps);
  void record(int64_t steps) noexcept;

  const Plan& plan_;
  std::shared_ptr<const Operator> op_;
  Receivers& receivers_;
  ResponseState& state_;
  std::list<Member> members_;
  std::unique_ptr<Marcher> marcher_;
  std::vector<double> load_;
  int64_t needed_steps_ = 0;  ///< Of the past, for the traces and for resuming.
};

}  // namespace tdbem

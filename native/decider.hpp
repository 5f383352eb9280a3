// The exact decider: for each level of efficiency, how fair can an allocation be?
#pragma once

#include <optional>

#include "equal_values.hpp"
#include "pareto.hpp"
#include "partitions.hpp"

namespace cutfair {

template <class G>
class Decider {
 public:
  using Amount = typename G::Amount;
  using Grade = GradeIn<Amount>;
  using Goal = GoalIn<Amount>;

  // Needs 2 <= agents <= graph.order. `board` may hold what is already known.
  Decider(const G& graph, int agents, ScoreboardIn<Amount>& board, Watch& watch);

  // Afterwards, the board meets each of its goals that can be met. A level that misses its `wanted`
  // grade has the best grade possible.
  void settle();

  // The allocation behind the level's grade, or null if the board had that grade before.
  const Set* allocation(int level) const {
    return contains(improved_levels_, level) ? allocations_[level].data() : nullptr;
  }

 private:
  void settle_equal(Efficiency level);
  void anneal_for_equal(Efficiency level);
  void raise_low(Grade wanted, Amount low, Ladder<Amount> steps);
  void settle_by_packing();
  bool wants_pareto() const { return board_.wants(kPo) && !is_pareto_settled_; }
  void settle_optimal();
  void settle_pareto(Amount fewest_inside, Outcomes<Amount>& outcomes);
  void settle_stable(Efficiency level);
  Amount fewest_inside();
  Amount try_annealing(Goal goal, Bundles start);
  void record(Efficiency efficiency, Grade grade, const Set* bundles);

  const G& graph_;
  int agents_;
  ScoreboardIn<Amount>& board_;
  Watch& watch_;
  PartitionSearch<G> search_;
  std::optional<Amount> fewest_inside_;
  Bundles optimum_;  // a partition with `fewest_inside_`
  bool is_pareto_settled_ = false;
  Set improved_levels_ = 0;
  Bundles allocations_[kEfficiencyLevels];
};

bool has_allocation(const Graph& graph, int agents, Goal goal, Watch& watch);

// An allocation of the greatest welfare.
template <class G>
Bundles social_optimum(const G& graph, int agents, Watch& watch);

// An allocation that dominates the TS allocation `bundles`, once its agents are matched up.
template <class G>
std::optional<Bundles> find_dominating(const G& graph, int agents, const Bundles& bundles,
                                       Watch& watch);

}  // namespace cutfair

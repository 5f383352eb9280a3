#include "decider.hpp"

#include "annealing.hpp"
#include "packing.hpp"

namespace cutfair {
namespace {

constexpr int kAnnealingStepsPerVertex = 400;
constexpr int kBandsOfValues = 64;
constexpr int kAnnealingsForEqual = 4;
constexpr int kMostForOnePass = 8;
constexpr int kOptimaBeforeAnnealing = 2000;
constexpr int kVisitsBetweenAnnealings = 100000;

}  // namespace

template <class G>
Decider<G>::Decider(const G& graph, int agents, ScoreboardIn<Amount>& board, Watch& watch)
    : graph_(graph),
      agents_(agents),
      board_(board),
      watch_(watch),
      search_(graph, agents, Twins::kInterchangeable, watch) {}

template <class G>
void Decider<G>::settle() {
  for (Efficiency level : {kSo, kPo, kTs, kWts, kAny}) {
    if (board_.wants_equal(level)) settle_equal(level);
  }
  if (board_.wants(kPo)) settle_by_packing();
  if (board_.wants(kSo) || wants_pareto()) settle_optimal();
  for (Efficiency level : {kTs, kWts, kAny}) {
    if (board_.wants(level)) settle_stable(level);
  }
}

template <class G>
typename G::Amount Decider<G>::fewest_inside() {
  if (!fewest_inside_) fewest_inside_ = search_.minimise(optimum_);
  return *fewest_inside_;
}

template <class G>
void Decider<G>::record(Efficiency efficiency, Grade grade, const Set* bundles) {
  for (int level = efficiency; level >= kAny && board_.reached[level] < grade; --level) {
    std::copy_n(bundles, agents_, allocations_[level].begin());
    improved_levels_ |= only(level);
  }
  board_.record(efficiency, grade);
}

// Returns the `low` of the fairest allocation that it met, or -1 if it did not try.
template <class G>
typename G::Amount Decider<G>::try_annealing(Goal goal, Bundles start) {
  if (graph_.order < kAnnealFrom) return -1;
  fill_empty_bundles(start, agents_);
  const int steps = kAnnealingStepsPerVertex * graph_.order;
  const bool is_met = anneal(graph_, agents_, goal, start, steps, watch_);
  const Assessment assessment(graph_, start.data(), agents_);
  if (is_met) {
    record(goal.efficiency == kSo ? kSo : assessment.stability(), assessment.grade(), start.data());
  }
  return assessment.low;
}

// The value that the bundles share fixes the welfare, and so the inside edges.
template <class G>
void Decider<G>::settle_equal(Efficiency level) {
  if (possible_equal_values(graph_, agents_, std::min(level, kTs), 0).empty()) return;
  const Amount fewest = level >= kPo ? fewest_inside() : 0;
  const Ladder<Amount> values = possible_equal_values(graph_, agents_, level, fewest);
  if (values.empty()) return;
  if (level == kPo) return raise_low(kEf, try_annealing({kSo, kEf}, optimum_), values);

  const Goal goal{level, kEf};
  if (graph_.order >= kAnnealFrom) anneal_for_equal(level);
  // Weights can leave too many values to take one by one.
  Amount width = G::kWeighted ? (values.most - values.least) / kBandsOfValues * values.step : 0;
  // On a small graph one pass is quick, and finds the allocation that programs have always got.
  if (graph_.order <= kMostForOnePass) width = values.most - values.least;
  for (Amount top = values.most; top >= values.least && !board_.meets(goal);
       top -= width + values.step) {
    const Amount bottom = std::max(values.least, top - width);
    const Amount inside = total_weight(graph_) - agents_ * bottom / 2;
    search_.bound_values(bottom, top);
    search_.for_each(std::min(level, kTs), Empty::kForbidden, inside,
                     [&](const Set* bundles, Amount) -> Amount {
                       if (search_.spread_of_values() > 0) return inside;
                       record(level, kEf, bundles);
                       return kStop;
                     });
  }
  search_.bound_values();
}

// One value may take long to rule out while the next is easy, so annealing gets several tries.
template <class G>
void Decider<G>::anneal_for_equal(Efficiency level) {
  const Goal goal{level, kEf};
  try_annealing(goal, level == kSo ? optimum_ : greedy_shares(graph_, agents_));
  for (int seed = 0; level != kSo && seed < kAnnealingsForEqual && !board_.meets(goal); ++seed) {
    try_annealing(goal, random_shares(graph_.unweighted(), agents_, seed));
  }
}

// Allows ever more inside edges, and looks only for an allocation that raises `low` to the next of
// the ascending `steps`, until one has the grade. `low` starts at that of some optimum, or at -1.
//
// Each allocation found is PO, as a rival would have fewer inside edges and no smaller `low`. And
// an EF allocation is PO only if it raises `low` in this way, since whatever else gives everyone
// its value dominates it. As in `settle_pareto`, the TS allocations are enough.
//
// With weights, one pass covers a range of budgets, and only its best allocation counts.
template <class G>
void Decider<G>::raise_low(Grade wanted, Amount low, Ladder<Amount> steps) {
  Amount step = steps.above(low), width = 0;
  // No allocation with fewer than `floor` inside edges reaches the step.
  for (Amount floor = fewest_inside();;) {
    const Amount welfare = 2 * (total_weight(graph_) - floor);
    const auto aim_at_next_step = [&] {
      if (board_.meets({kPo, wanted}) || step > steps.most || agents_ * step > welfare)
        return false;
      search_.bound_values(step, welfare - (agents_ - 1) * step);
      return true;
    };
    const auto accept = [&](const Set* bundles) {
      const Assessment assessment(graph_, bundles, agents_);
      record(kPo, assessment.grade(), bundles);
      step = steps.above(assessment.low);
    };
    if (!aim_at_next_step()) break;
    const Amount step_before = step;
    Amount ceiling = floor + width;
    std::optional<Bundles> best;
    search_.for_each(kTs, Empty::kForbidden, ceiling,
                     [&](const Set* bundles, Amount inside) -> Amount {
                       ceiling = inside;
                       if (inside > floor) {
                         std::copy_n(bundles, agents_, best.emplace().begin());
                         return inside - 1;
                       }
                       best.reset();
                       accept(bundles);
                       return aim_at_next_step() ? floor : kStop;
                     });
    if (best) accept(best->data());
    // Short of EF, other PO allocations may do, and once `low` stalls they are quicker to find.
    if (wanted < kEf && ceiling > fewest_inside() && step == step_before) break;
    floor = best ? ceiling : ceiling + 1;
    if (G::kWeighted && !best) width = 2 * width + least_stride(graph_);
  }
  search_.bound_values();
}

template <class G>
void Decider<G>::settle_by_packing() {
  if constexpr (!G::kWeighted) {
    if (!suits_packing(graph_, agents_)) return;
    const Bundles bundles = fair_optimum_by_packing(graph_, agents_, board_.wanted[kPo], watch_);
    record(kPo, Assessment(graph_, bundles.data(), agents_).grade(), bundles.data());
    is_pareto_settled_ = true;
  }
}

template <class G>
void Decider<G>::settle_optimal() {
  const Amount fewest = fewest_inside();
  const auto is_open = [this] { return board_.wants(kSo) || wants_pareto(); };
  const Goal fairest_wanted{
      kSo, std::max(board_.wanted[kSo], wants_pareto() ? board_.wanted[kPo] : Grade{})};
  // With few twin classes the list of optima is usually short, and annealing waits for a long one.
  int patience = count_twin_classes(graph_) < kAnnealFrom ? kOptimaBeforeAnnealing : 0;
  if (patience == 0) try_annealing(fairest_wanted, optimum_);
  if (!is_open()) return;

  std::optional<Outcomes<Amount>> outcomes;
  Amount low = -1;
  if (wants_pareto()) outcomes.emplace(agents_);
  search_.for_each(kTs, Empty::kForbidden, fewest, [&](const Set* bundles, Amount) -> Amount {
    const Assessment assessment(graph_, bundles, agents_);
    const Grade grade = assessment.grade();
    record(kSo, grade, bundles);
    low = std::max(low, assessment.low);
    if (patience > 0 && --patience == 0) try_annealing(fairest_wanted, optimum_);
    if (wants_pareto()) outcomes->add(assessment.values, fewest, grade, bundles);
    return is_open() ? fewest : kStop;
  });
  if (!wants_pareto()) return;
  // The allocations with a greater `low` are few, and mostly one of them is fair.
  raise_low(board_.wanted[kPo], low, {0, total_weight(graph_), 1});
  if (wants_pareto()) settle_pareto(fewest, *outcomes);
}

// Only an allocation with fewer inside edges can dominate another, and if any does, a TS one does.
// So what is undominated among the TS allocations within a budget is PO, and the budget grows until
// one is fair enough. Rivals with empty bundles need no look: a TS allocation's worthless bundles
// hold isolated vertices, which could fill the rival's.
template <class G>
void Decider<G>::settle_pareto(Amount fewest_inside, Outcomes<Amount>& outcomes) {
  Amount most_ends = 0;
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    most_ends += most_neighbours_inside(graph_.degree(vertex), agents_, kTs);
  }
  const auto consider = [&](int number) {
    if (board_.reached[kPo] < outcomes.grade(number) && !outcomes.is_dominated(number, watch_)) {
      record(kPo, outcomes.grade(number), outcomes.bundles(number));
    }
  };
  // `outcomes` has every TS allocation with at most `seen` inside edges.
  for (Amount seen = fewest_inside; board_.wants(kPo) && seen < most_ends / 2;) {
    const Amount budget = seen + std::max(least_stride(graph_), seen - fewest_inside);
    const int first_new = outcomes.size();
    search_.for_each(kTs, Empty::kForbidden, budget,
                     [&](const Set* bundles, Amount inside) -> Amount {
                       if (inside <= seen) return budget;
                       const Assessment assessment(graph_, bundles, agents_);
                       const Grade grade = assessment.grade();
                       record(kTs, grade, bundles);
                       const int number = outcomes.add(assessment.values, inside, grade, bundles);
                       if (inside == seen + 1) consider(number);
                       return board_.wants(kPo) ? budget : kStop;
                     });
    for (int number = first_new; number < outcomes.size() && board_.wants(kPo); ++number) {
      consider(number);
    }
    seen = budget;
  }
}

template <class G>
void Decider<G>::settle_stable(Efficiency level) {
  const Goal goal{level, board_.wanted[level]};
  if (graph_.order >= kAnnealFrom) try_annealing(goal, greedy_shares(graph_, agents_));
  if (!board_.wants(level)) return;
  // The exact search can linger for long where nothing is fair, so annealing gets further tries.
  std::int64_t visits = 0;
  search_.for_each(level, Empty::kForbidden, kUnlimited<Amount>,
                   [&](const Set* bundles, Amount) -> Amount {
                     const Assessment assessment(graph_, bundles, agents_);
                     record(assessment.stability(), assessment.grade(), bundles);
                     if (++visits % kVisitsBetweenAnnealings == 0)
                       try_annealing(goal, random_shares(graph_.unweighted(), agents_, visits));
                     return board_.wants(level) ? kUnlimited<Amount> : kStop;
                   });
}

bool has_allocation(const Graph& graph, int agents, Goal goal, Watch& watch) {
  Scoreboard board;
  board.want(goal);
  Decider(graph, agents, board, watch).settle();
  return board.meets(goal);
}

template <class G>
Bundles social_optimum(const G& graph, int agents, Watch& watch) {
  Bundles optimum;
  PartitionSearch(graph, agents, Twins::kInterchangeable, watch).minimise(optimum);
  fill_empty_bundles(optimum, agents);
  return optimum;
}

template <class G>
std::optional<Bundles> find_dominating(const G& graph, int agents, const Bundles& bundles,
                                       Watch& watch) {
  using Amount = typename G::Amount;
  Assessment own(graph, bundles.data(), agents);
  std::sort(own.values, own.values + agents);
  const Amount budget = count_inside_edges(graph, bundles.data(), agents) - 1;
  PartitionSearch search(graph, agents, Twins::kInterchangeable, watch);
  Bundles rival;
  if (budget < 0 || search.minimise(rival) > budget) return std::nullopt;
  bool found = false;
  search.for_each(kTs, Empty::kForbidden, budget, [&](const Set* candidate, Amount) -> Amount {
    Assessment theirs(graph, candidate, agents);
    std::sort(theirs.values, theirs.values + agents);
    if (!is_at_least(theirs.values, own.values, agents)) return budget;
    std::copy_n(candidate, agents, rival.begin());
    found = true;
    return kStop;
  });
  return found ? std::optional(rival) : std::nullopt;
}

template class Decider<Graph>;
template class Decider<WeightedGraph>;
template Bundles social_optimum(const Graph&, int, Watch&);
template Bundles social_optimum(const WeightedGraph&, int, Watch&);
template std::optional<Bundles> find_dominating(const Graph&, int, const Bundles&, Watch&);
template std::optional<Bundles> find_dominating(const WeightedGraph&, int, const Bundles&, Watch&);

}  // namespace cutfair

#include "decider.hpp"

#include "annealing.hpp"

namespace cutfair {
namespace {

using Empty = PartitionSearch::Empty;
using Twins = PartitionSearch::Twins;
constexpr int kStop = PartitionSearch::kStop;

// On smaller graphs the exact search finds an allocation sooner than annealing does.
constexpr int kAnnealFrom = 13;
constexpr int kAnnealingStepsPerVertex = 400;
constexpr int kOptimaBeforeAnnealing = 2000;
constexpr int kVisitsBetweenAnnealings = 100000;

}  // namespace

Decider::Decider(const Graph& graph, int agents, Scoreboard& board, Watch& watch)
    : graph_(graph),
      agents_(agents),
      board_(board),
      watch_(watch),
      search_(graph, agents, Twins::kInterchangeable, watch) {}

void Decider::settle() {
  if (board_.wants(kSo) || board_.wants(kPo)) settle_optimal();
  for (Efficiency level : {kTs, kWts, kAny}) {
    if (board_.wants(level)) settle_stable(level);
  }
}

void Decider::record(Efficiency efficiency, Grade grade, const Set* bundles) {
  for (int level = efficiency; level >= kAny && board_.reached[level] < grade; --level) {
    std::copy_n(bundles, agents_, allocations_[level].begin());
    improved_levels_ |= only(level);
  }
  board_.record(efficiency, grade);
}

void Decider::try_annealing(Goal goal, Bundles start) {
  if (graph_.order < kAnnealFrom) return;
  fill_empty_bundles(start, agents_);
  if (anneal(graph_, agents_, goal, start, kAnnealingStepsPerVertex * graph_.order, watch_)) {
    const Assessment assessment(graph_, start.data(), agents_);
    record(goal.efficiency == kSo ? kSo : assessment.stability(), assessment.grade(), start.data());
  }
}

void Decider::settle_optimal() {
  Bundles optimum;
  const int fewest = search_.minimise(optimum);
  const auto is_open = [this] { return board_.wants(kSo) || board_.wants(kPo); };
  const Goal fairest_wanted{kSo, std::max(board_.wanted[kSo], board_.wanted[kPo])};
  // With few twin classes the list of optima is usually short, and annealing waits for a long one.
  int patience = count_twin_classes(graph_) < kAnnealFrom ? kOptimaBeforeAnnealing : 0;
  if (patience == 0) try_annealing(fairest_wanted, optimum);
  if (!is_open()) return;

  std::optional<Outcomes> outcomes;
  if (board_.wants(kPo)) outcomes.emplace(agents_);
  search_.for_each(kTs, Empty::kForbidden, fewest, [&](const Set* bundles, int) {
    const Assessment assessment(graph_, bundles, agents_);
    const Grade grade = assessment.grade();
    record(kSo, grade, bundles);
    if (patience > 0 && --patience == 0) try_annealing(fairest_wanted, optimum);
    if (board_.wants(kPo)) outcomes->add(assessment.values, fewest, grade, bundles);
    return is_open() ? fewest : kStop;
  });
  if (board_.wants(kPo)) settle_pareto(fewest, *outcomes);
}

// Only an allocation with fewer inside edges can dominate another, and if any does, a TS one does.
// So what is undominated among the TS allocations within a budget is PO, and the budget grows until
// one is fair enough. Rivals with empty bundles need no look: a TS allocation's worthless bundles
// hold isolated vertices, which could fill the rival's.
void Decider::settle_pareto(int fewest_inside, Outcomes& outcomes) {
  int most_ends = 0;
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    most_ends += most_neighbours_inside(graph_.degree(vertex), agents_, kTs);
  }
  const auto consider = [&](int number) {
    if (board_.reached[kPo] < outcomes.grade(number) && !outcomes.is_dominated(number, watch_)) {
      record(kPo, outcomes.grade(number), outcomes.bundles(number));
    }
  };
  // `outcomes` has every TS allocation with at most `seen` inside edges.
  for (int seen = fewest_inside; board_.wants(kPo) && seen < most_ends / 2;) {
    const int budget = seen + std::max(1, seen - fewest_inside);
    const int first_new = outcomes.size();
    search_.for_each(kTs, Empty::kForbidden, budget, [&](const Set* bundles, int inside) {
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

void Decider::settle_stable(Efficiency level) {
  const Goal goal{level, board_.wanted[level]};
  if (graph_.order >= kAnnealFrom) try_annealing(goal, greedy_shares(graph_, agents_));
  if (!board_.wants(level)) return;
  // The exact search can linger for long where nothing is fair, so annealing gets further tries.
  std::int64_t visits = 0;
  constexpr int kUnlimited = PartitionSearch::kUnlimited;
  search_.for_each(level, Empty::kForbidden, kUnlimited, [&](const Set* bundles, int) {
    const Assessment assessment(graph_, bundles, agents_);
    record(assessment.stability(), assessment.grade(), bundles);
    if (++visits % kVisitsBetweenAnnealings == 0)
      try_annealing(goal, random_shares(graph_, agents_, visits));
    return board_.wants(level) ? kUnlimited : kStop;
  });
}

bool has_allocation(const Graph& graph, int agents, Goal goal, Watch& watch) {
  Scoreboard board;
  board.want(goal);
  Decider(graph, agents, board, watch).settle();
  return board.meets(goal);
}

Bundles social_optimum(const Graph& graph, int agents, Watch& watch) {
  Bundles optimum;
  PartitionSearch(graph, agents, Twins::kInterchangeable, watch).minimise(optimum);
  fill_empty_bundles(optimum, agents);
  return optimum;
}

std::optional<Bundles> find_dominating(const Graph& graph, int agents, const Bundles& bundles,
                                       Watch& watch) {
  Assessment own(graph, bundles.data(), agents);
  std::sort(own.values, own.values + agents);
  const int budget = count_inside_edges(graph, bundles.data(), agents) - 1;
  PartitionSearch search(graph, agents, Twins::kInterchangeable, watch);
  Bundles rival;
  if (budget < 0 || search.minimise(rival) > budget) return std::nullopt;
  bool found = false;
  search.for_each(kTs, Empty::kForbidden, budget, [&](const Set* candidate, int) {
    Assessment theirs(graph, candidate, agents);
    std::sort(theirs.values, theirs.values + agents);
    if (!is_at_least(theirs.values, own.values, agents)) return budget;
    std::copy_n(candidate, agents, rival.begin());
    found = true;
    return kStop;
  });
  return found ? std::optional(rival) : std::nullopt;
}

}  // namespace cutfair

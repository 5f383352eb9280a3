#include "tally.hpp"

#include <algorithm>
#include <iterator>

#include "canonical.hpp"

namespace cutfair {

void Tally::add_witness(const Graph& graph, Grade best_grade, Watch& watch) {
  ++witnesses;
  Witness witness{count_edges(graph), "", finder_.is_induced_minimal(graph, watch), best_grade};
  const bool is_capped = witness.induced_minimal == false;
  const bool may_be_kept = !is_capped || others_.size() < keep_ ||
                           (keep_ > 0 && witness.edges <= others_.rbegin()->edges);
  const auto fairness_order = [](const Witness& one) {
    return std::tie(one.grade, one.edges, one.graph6);
  };
  // With its graph6 still empty, the witness sorts no later than it finally will.
  const auto is_least_fair = [&] {
    return !least_fair || fairness_order(witness) < fairness_order(*least_fair);
  };
  if (!may_be_kept && !is_least_fair()) return;

  witness.graph6 = canonical_graph6(graph);
  if (is_least_fair()) least_fair = witness;
  (is_capped ? others_ : maybe_minimal_).insert(witness);
  if (others_.size() > keep_) others_.erase(std::prev(others_.end()));
}

std::vector<Witness> Tally::kept() const {
  std::vector<Witness> all;
  std::set_union(others_.begin(), others_.end(), maybe_minimal_.begin(), maybe_minimal_.end(),
                 std::back_inserter(all));
  return all;
}

}  // namespace cutfair

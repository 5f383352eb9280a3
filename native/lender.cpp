#include "lender.hpp"

namespace cutfair {

void Lender::adopt(const Graph& parent, Watch& watch) {
  bundles_.clear();
  inside_.clear();
  has_all_optimal_ = false;
  optimal_count_ = 0;
  // The new vertex can tell twins apart and can fill an empty bundle, so both must be listed.
  PartitionSearch search(parent, agents_, PartitionSearch::Twins::kDistinct, watch);
  Bundles optimum;
  fewest_inside_ = search.minimise(optimum);
  search.for_each(kTs, PartitionSearch::Empty::kAllowed, fewest_inside_,
                  [&](const Set* bundles, int inside) {
                    keep(bundles, inside);
                    return ++optimal_count_ < kMostOptimal ? inside : PartitionSearch::kStop;
                  });
  has_all_optimal_ = optimal_count_ < kMostOptimal;
}

void Lender::keep(const Set* bundles, int inside) {
  bundles_.insert(bundles_.end(), bundles, bundles + agents_);
  inside_.push_back(inside);
}

void Lender::learn(const Graph& child, const Set* bundles) {
  if (inside_.size() >= kMostLoans) return;
  Bundles parents;
  for (int agent = 0; agent < agents_; ++agent) {
    parents[agent] = bundles[agent] & first_vertices(child.order - 1);
  }
  keep(parents.data(), count_inside_edges(child, parents.data(), agents_));
}

// A child has at least its parent's fewest inside edges, and one more if the new vertex has a
// neighbour in every bundle of every optimal partition of the parent.
int Lender::fewest_inside_at_least(Set neighbours) const {
  if (!has_all_optimal_) return fewest_inside_;
  const auto is_free = [neighbours](Set bundle) { return !(bundle & neighbours); };
  return fewest_inside_ + std::none_of(loan(0), loan(0) + optimal_count_ * agents_, is_free);
}

void Lender::try_loan(const Graph& child, int number, int agent, bool optimal,
                      Scoreboard& board) const {
  Bundles bundles;
  for (int other = 0; other < agents_; ++other) {
    bundles[other] = loan(number)[other] | Set{other == agent} << (child.order - 1);
    if (!bundles[other]) return;
  }
  const Assessment assessment(child, bundles.data(), agents_);
  board.record(optimal ? kSo : assessment.stability(), assessment.grade());
}

void Lender::lend(const Graph& child, Scoreboard& board) const {
  const Set neighbours = child.rows[child.order - 1];
  const int floor = fewest_inside_at_least(neighbours);
  const int count = inside_.size();
  // A partition that meets the floor is SO, so it serves every level; those go first.
  for (const bool optimal : {true, false}) {
    const Efficiency top = optimal ? kSo : kTs;
    if (!board.wants_up_to(top)) return;
    for (int number = 0; number < count; ++number) {
      for (int agent = 0; agent < agents_; ++agent) {
        const int inside = inside_[number] + size_of(loan(number)[agent] & neighbours);
        if ((inside == floor) != optimal) continue;
        try_loan(child, number, agent, optimal, board);
        if (!board.wants_up_to(top)) return;
      }
    }
  }
}

}  // namespace cutfair

// A parent lends its good partitions to its children, who have one vertex more.
//
// A loan only ever shows that an allocation exists. What it leaves open goes to the Decider.
#pragma once

#include <vector>

#include "decider.hpp"

namespace cutfair {

class Lender {
 public:
  explicit Lender(int agents) : agents_(agents) {}

  // Needs parent.order >= agents.
  void adopt(const Graph& parent, Watch& watch);

  // Records on `board` what the parent's partitions achieve with the child's last vertex added.
  void lend(const Graph& child, Scoreboard& board) const;

  // Keeps an allocation of one child, for its siblings.
  void learn(const Graph& child, const Set* bundles);

 private:
  static constexpr int kMostOptimal = 24;
  static constexpr int kMostLoans = 48;

  const Set* loan(int number) const { return &bundles_[number * agents_]; }
  void keep(const Set* bundles, int inside);
  int fewest_inside_at_least(Set neighbours) const;
  void try_loan(const Graph& child, int number, int agent, bool optimal, Scoreboard& board) const;

  int agents_;
  int fewest_inside_ = 0;
  int optimal_count_ = 0;         // The first loans have the parent's fewest inside edges,
  bool has_all_optimal_ = false;  // and they may be all that do.
  std::vector<Set> bundles_;
  std::vector<int> inside_;
};

}  // namespace cutfair

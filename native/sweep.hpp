// Answers several questions for each of many graphs.
#pragma once

#include <vector>

#include "enumerator.hpp"
#include "lender.hpp"
#include "tally.hpp"

namespace cutfair {

class Sweep {
 public:
  // A graph that takes longer than `seconds` for one number of agents counts as unknown.
  Sweep(std::vector<Tally> tallies, double seconds, Watch& watch);

  void add_shard(const Enumerator& enumerator, int shard);
  void add_graph(const Graph& graph);
  const std::vector<Tally>& tallies() const { return tallies_; }

 private:
  // The questions with one number of agents, which one pass settles together.
  struct Group {
    int agents;
    Scoreboard blank_board;
    std::vector<std::size_t> questions;
    Lender lender;
  };

  void require_domain(int order) const;
  void finish(const Graph& graph, Group& group, Scoreboard& board, bool teach_lender);

  std::vector<Tally> tallies_;
  std::vector<Group> groups_;
  double seconds_;
  Watch& watch_;
};

}  // namespace cutfair

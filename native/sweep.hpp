// Answers several questions for each of many graphs.
#pragma once

#include <vector>

#include "enumerator.hpp"
#include "tally.hpp"

namespace cutfair {

class Sweep {
 public:
  // A graph that takes longer than `seconds` for one number of agents counts as unknown, or with
  // `hands_over` is listed as too hard, for the caller to decide.
  Sweep(std::vector<Tally> tallies, double seconds, bool hands_over, Watch& watch);
  ~Sweep();

  void add_shard(const Enumerator& enumerator, int shard);
  void add_graph(const Graph& graph);
  const std::vector<Tally>& tallies() const { return tallies_; }

 private:
  struct Group;

  void require_domain(int order) const;
  void add_family(const Graph& parent, const std::vector<Set>& children, Group& group);
  template <class Known>
  void finish(const Graph& graph, const Group& group, Known known);
  bool settle(const Graph& graph, int agents, Scoreboard& board);

  std::vector<Tally> tallies_;
  std::vector<Group> groups_;
  double seconds_;
  bool hands_over_;
  Watch& watch_;
};

}  // namespace cutfair

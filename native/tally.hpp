// The counts for one question, and the witnesses that are worth keeping.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "subgraphs.hpp"

namespace cutfair {

struct Witness {
  int edges;
  std::string graph6;  // canonical
  std::optional<bool> induced_minimal;
  Grade grade;  // the best that an efficient allocation reaches

  bool operator<(const Witness& other) const {
    return std::tie(edges, graph6) < std::tie(other.edges, other.graph6);
  }
};

class Tally {
 public:
  // Keeps each witness that may be induced-minimal, and the first `keep` of the others.
  Tally(int agents, Goal goal, std::size_t keep)
      : agents(agents), goal(goal), keep_(keep), finder_(agents, goal) {}

  void add_witness(const Graph& graph, Grade best_grade, Watch& watch);
  std::vector<Witness> kept() const;

  int agents;
  Goal goal;
  std::uint64_t graphs = 0, witnesses = 0, unknown = 0;
  std::optional<Witness> least_fair;

 private:
  std::size_t keep_;
  InducedWitnessFinder finder_;
  std::set<Witness> maybe_minimal_, others_;
};

}  // namespace cutfair

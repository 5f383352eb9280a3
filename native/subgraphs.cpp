#include "subgraphs.hpp"

#include <tuple>
#include <vector>

#include "decider.hpp"

namespace cutfair {
namespace {

class Embedding {
 public:
  Embedding(const Graph& host, const Graph& pattern, Watch& watch)
      : host_(host), pattern_(pattern), watch_(watch) {
    find_twins(host, host_twins_);
    find_twins(pattern, pattern_twins_);
    order_by_attachment(pattern, pattern_twins_, sequence_);
  }

  // If there is an embedding, the first in lexicographic order maps the pattern's twins in
  // ascending order and always takes the first free one among the host's twins.
  bool extend(int depth, Set placed, Set free) {
    watch_.step();
    if (depth == pattern_.order) return true;
    const int vertex = sequence_[depth];
    Set targets = free;
    for (int other : Members{pattern_.rows[vertex] & placed}) targets &= host_.rows[image_[other]];
    if (pattern_twins_[vertex] & placed) targets &= ~first_vertices(image_[sequence_[depth - 1]]);
    const int later_neighbours = size_of(pattern_.rows[vertex] & ~placed);
    for (int target : Members{targets}) {
      if (target != lowest(host_twins_[target] & free)) continue;
      if (size_of(host_.rows[target] & free) < later_neighbours) continue;
      image_[vertex] = target;
      if (extend(depth + 1, placed | only(vertex), free ^ only(target))) return true;
    }
    return false;
  }

 private:
  const Graph &host_, &pattern_;
  Watch& watch_;
  Set host_twins_[kMaxVertices], pattern_twins_[kMaxVertices];
  int sequence_[kMaxVertices], image_[kMaxVertices];
};

constexpr double kMostSteps = 1e8;
constexpr int kLargestRemembered = 11;  // Its 55 pairs and a leading bit fit one word.

// A verdict on a small labelled graph. The whole question is stored, so a hit is never wrong.
struct Memo {
  std::uint64_t pairs = 0;
  Grade grade;
  std::uint8_t agents = 0, efficiency = 0;
  bool is_witness = false;

  auto question() const {
    return std::tie(pairs, grade.numerator, grade.denominator, agents, efficiency);
  }
};

Memo& slot_for(const Memo& memo) {
  constexpr int kBits = 19;
  thread_local std::vector<Memo> table(std::size_t{1} << kBits);
  const std::uint64_t goal = (memo.grade.numerator * 8ULL + memo.efficiency) * 64 + memo.agents;
  return table[scramble(memo.pairs ^ scramble(goal)) >> (64 - kBits)];
}

// Sorting by degrees makes isomorphic subgraphs mostly equal, for far less than a canonical form.
Graph induce_sorted(const Graph& graph, Set subset) {
  int degree[kMaxVertices], ranked[kMaxVertices], place_of[kMaxVertices];
  for (int vertex : Members{subset}) degree[vertex] = size_of(graph.rows[vertex] & subset);
  Graph induced;
  for (int vertex : Members{subset}) {
    int rank = degree[vertex] << 12;
    for (int other : Members{graph.rows[vertex] & subset}) rank += degree[other];
    ranked[induced.order++] = rank << 6 | vertex;
  }
  for (int one = 0; one < induced.order; ++one) {
    int place = 0;
    for (int other = 0; other < induced.order; ++other) place += ranked[other] < ranked[one];
    place_of[ranked[one] & 63] = place;
  }
  for (int vertex : Members{subset}) {
    Set row = 0;
    for (int other : Members{graph.rows[vertex] & subset}) row |= only(place_of[other]);
    induced.rows[place_of[vertex]] = row;
  }
  return induced;
}

}  // namespace

bool has_subgraph(const Graph& host, const Graph& pattern, Watch& watch) {
  return pattern.order <= host.order && count_edges(pattern) <= count_edges(host) &&
         Embedding(host, pattern, watch).extend(0, 0, host.vertices());
}

std::optional<bool> InducedWitnessFinder::is_induced_minimal(const Graph& graph, Watch& watch) {
  graph_ = &graph;
  watch_ = &watch;
  find_twins(graph, twins_);
  watch.limit_steps(kMostSteps);
  std::optional<bool> minimal;
  try {
    const bool is_proper = last_found_ && last_found_ < graph.vertices();
    bool found = is_proper && induces_witness(last_found_);
    for (int size = agents_ + 1; size < graph.order && !found; ++size) {
      found = extend(0, graph.vertices(), size);
    }
    minimal = !found;
  } catch (const LimitReached&) {
    // `minimal` stays empty.
  }
  watch.limit_steps(kForever);
  return minimal;
}

// Tries the subsets that take the first members of each class of twins.
bool InducedWitnessFinder::extend(Set chosen, Set allowed, int missing) {
  watch_->step();
  if (missing == 0) {
    if (!induces_witness(chosen)) return false;
    last_found_ = chosen;
    return true;
  }
  while (size_of(allowed) >= missing) {
    const int vertex = lowest(allowed);
    if (extend(chosen | only(vertex), allowed ^ only(vertex), missing - 1)) return true;
    allowed &= ~twins_[vertex];
  }
  return false;
}

bool InducedWitnessFinder::induces_witness(Set subset) {
  if (subset & ~neighbours_of(*graph_, subset)) return false;  // an isolated vertex
  const Graph induced = induce_sorted(*graph_, subset);
  if (induced.order > kLargestRemembered) return !has_allocation(induced, agents_, goal_, *watch_);

  Memo memo{1, goal_.grade, std::uint8_t(agents_), std::uint8_t(goal_.efficiency)};
  for (int vertex = 1; vertex < induced.order; ++vertex) {
    memo.pairs = memo.pairs << vertex | (induced.rows[vertex] & first_vertices(vertex));
  }
  Memo& slot = slot_for(memo);
  if (slot.question() != memo.question()) {
    memo.is_witness = !has_allocation(induced, agents_, goal_, *watch_);
    slot = memo;
  }
  return slot.is_witness;
}

}  // namespace cutfair

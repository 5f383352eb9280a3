#include "augmentation.hpp"

#include <algorithm>

#include "subset_table.hpp"

namespace cutfair {
namespace {

// What a vertex adds to another's signature, by its degree, their common neighbours, and whether
// they are adjacent.
struct SignatureTerms {
  static constexpr int kRow = 2 * kMaxEnumeratedVertices;

  constexpr SignatureTerms() {
    for (int degree = 0; degree < kMaxEnumeratedVertices; ++degree) {
      for (int rest = 0; rest < kRow; ++rest) {
        terms[degree * kRow + rest] = scramble(scramble(2 * degree * kMaxVertices + rest));
      }
    }
  }
  std::uint64_t terms[kMaxEnumeratedVertices * kRow] = {};
};

// Writes for each vertex those with as many walks of each length up to 4, counted modulo 256. No
// automorphism leaves such a class. Needs at most kLanes vertices.
void group_by_walks(const Graph& graph, Set* classes) {
  using Walks = unsigned char __attribute__((vector_size(kLanes)));
  const SetsInLanes rows(graph.order, graph.rows, graph.order);
  Lanes same[kLanes];
  std::fill_n(same, graph.order, in_each_lane(-1));
  Walks walks = reinterpret_cast<Walks>(rows.size);
  for (int length = 1; length <= 4; ++length) {
    Walks longer{};
    for (int vertex = 0; vertex < graph.order; ++vertex) {
      const Walks own = Walks{} + walks[vertex];
      same[vertex] &= walks == own;
      longer += own & reinterpret_cast<Walks>(-rows.has[vertex]);
    }
    walks = longer;
  }
  for (int vertex = 0; vertex < graph.order; ++vertex)
    classes[vertex] = where(same[vertex]) & rows.all;
}

// Whether swapping the two is an automorphism, alone or along with a swap of two neighbours. The
// two must have the same degree.
bool are_plainly_alike(const Graph& graph, int one, int other) {
  const auto difference = [&](int first, int second) {
    return (graph.rows[first] ^ graph.rows[second]) & ~(only(one) | only(other));
  };
  const Set pair = difference(one, other);
  if (size_of(pair) != 2) return !pair;
  return !(difference(lowest(pair), lowest(pair & (pair - 1))) & ~pair);
}

}  // namespace

Augmenter::Augmenter(int final_order, const GraphClass& graph_class)
    : final_order_(final_order), class_(graph_class) {
  tests_shape_ = class_.regular || class_.chordal || class_.split || class_.outerplanar;
  keeps_all_ = !(tests_shape_ || class_.connected || class_.planar || class_.prunes_unless ||
                 class_.forest || class_.bipartite || class_.triangle_free || class_.girth > 4);
  min_edges_at_ = fewest_edges(class_.min_degree);
  for (int degree = 0; class_.regular && degree < final_order; ++degree) {
    min_regular_edges_at_.push_back(fewest_edges(degree));
  }
}

// The fewest edges of an ancestor of each order.
Augmenter::EdgesByOrder Augmenter::fewest_edges(int min_degree) const {
  EdgesByOrder fewest{};
  int edges = std::max(class_.min_edges, class_.connected ? final_order_ - 1 : 0);
  edges = std::max(edges, (final_order_ * min_degree + 1) / 2);
  for (int order = final_order_; order > 0; --order) {
    fewest[order] = edges;
    edges = std::max(0, edges - 2 * edges / order);  // The least degree is at most the mean.
  }
  return fewest;
}

// Holds the degree of each regular graph that can still grow from this one.
Set Augmenter::possible_regular_degrees() const {
  const int later = final_order_ - graph_.order, edges = count_edges(graph_);
  int from = class_.min_degree, to = std::min(class_.max_degree, final_order_ - 1);
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    from = std::max(from, graph_.degree(vertex));
    to = std::min(to, graph_.degree(vertex) + later);
  }
  Set degrees = 0;
  for (int degree = from; degree <= to; ++degree) {
    // What these vertices lack, the later ones must give, and cannot give to each other.
    const int lacking = graph_.order * degree - 2 * edges;
    if (final_order_ * degree % 2 == 0 && lacking >= later * (degree - later + 1) &&
        edges >= min_regular_edges_at_[degree][graph_.order]) {
      degrees |= only(degree);
    }
  }
  return degrees;
}

// The conditions on a child that no choice of neighbours has ensured. Its parent meets them.
bool Augmenter::has_shape_of_class() const {
  const int last = graph_.order - 1;
  return (!class_.regular || possible_regular_degrees()) &&
         (!class_.chordal || !closes_a_hole(graph_, last)) && (!class_.split || is_split(graph_)) &&
         (!class_.outerplanar || graph_.degree(last) < 2 || is_outerplanar(graph_, class_.cactus));
}

void Augmenter::find_children(const Graph& parent, std::vector<Set>& children) {
  children.clear();
  children_ = &children;
  graph_.order = parent.order;
  std::copy_n(parent.rows, parent.order, graph_.rows);
  study_parent();

  const int order = parent.order + 1;
  const int edges = count_edges(parent);
  const int least = *std::min_element(degree_, degree_ + parent.order);
  int min_degree = class_.min_degree, max_degree = class_.max_degree;
  int min_edges = min_edges_at_[order];
  if (class_.regular) {
    const Set degrees = possible_regular_degrees();
    if (!degrees) return;
    min_degree = lowest(degrees);
    for (int degree : Members{degrees}) max_degree = degree;
    min_edges = min_regular_edges_at_[min_degree][order];
  }
  Set allowed = 0;
  for (int vertex = 0; vertex < parent.order; ++vertex) {
    allowed |= Set{degree_[vertex] < max_degree} << vertex;
  }
  // Each later vertex can raise the least degree by one.
  const int from = std::max({0, min_degree - (final_order_ - order), min_edges - edges});
  const int most = class_.outerplanar ? 2 : kMaxVertices;  // Such a graph has a vertex that low.
  const int to = std::min({least + 1, most, max_degree, class_.max_edges - edges});
  for (int degree = from; degree <= to; ++degree) {
    const Set required = degree > least ? with_degree_[least] : 0;
    Set forbidden = ~allowed;
    for (int vertex : Members{required}) forbidden |= conflicts_[vertex];
    if (size_of(required) > degree || (required & forbidden)) continue;
    if (keeps_all_ && parent.order <= kMostTabledVertices) {
      Set found[kMostSubsetsOfOneSize], *end = found;
      for (const SubsetBlock& block : SubsetTable::of(parent.order, degree)) {
        end = choose_in_lanes(block, degree, required, forbidden & parent.vertices(), end);
      }
      children.insert(children.end(), found, end);
      continue;
    }
    int degree_sum = degree;
    for (int vertex : Members{required}) degree_sum += degree_[vertex];
    choose(required, ~(forbidden | required), degree - size_of(required), degree_sum);
  }
}

// Mostly the walks tell all but twins apart, and then only twins can be exchanged.
void Augmenter::study_symmetry() {
  bool has_only_twins = graph_.order <= kLanes;
  if (has_only_twins) group_by_walks(graph_, twins_);
  with_earlier_twins_ = 0;
  for (int vertex = 0; vertex < graph_.order && has_only_twins; ++vertex) {
    has_only_twins = graph_.are_twins(vertex, lowest(twins_[vertex]));
  }
  if (!has_only_twins) {
    parent_symmetry_.find_symmetry(graph_);
    for (int vertex = 0; vertex < graph_.order; ++vertex)
      twins_[vertex] = parent_symmetry_.twins(vertex);
  }
  has_generators_ = !has_only_twins && !parent_symmetry_.generators().empty();
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    with_earlier_twins_ |= Set{earlier_twins(vertex) != 0} << vertex;
  }
}

void Augmenter::study_parent() {
  study_symmetry();
  std::fill_n(with_degree_, graph_.order + 1, 0);
  Set with_bit[kDegreeBits] = {};
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    const int degree = degree_[vertex] = graph_.degree(vertex);
    with_degree_[degree] |= only(vertex);
#pragma GCC unroll 8
    for (int bit = 0; bit < kDegreeBits; ++bit)
      with_bit[bit] |= Set{contains(degree, bit)} << vertex;
  }
  std::copy_n(with_bit, kDegreeBits, with_degree_bit_);
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    int sum = 0;
#pragma GCC unroll 8
    for (int bit = 0; bit < kDegreeBits; ++bit)
      sum += size_of(graph_.rows[vertex] & with_bit[bit]) << bit;
    neighbour_degrees_[vertex] = sum;
    twice_rows_[vertex] =
        graph_.rows[vertex] | only(vertex) | graph_.rows[vertex] << kMaxEnumeratedVertices;
    conflicts_[vertex] = class_.forest      ? component_of(graph_, vertex, ~Set{0}) ^ only(vertex)
                         : class_.bipartite ? odd_side(graph_, vertex)
                         : class_.triangle_free ? graph_.rows[vertex]
                                                : 0;
    if (class_.girth > 4) {
      conflicts_[vertex] |= ball(graph_, vertex, class_.girth - 3, ~Set{0}) ^ only(vertex);
    }
  }
}

// Tries the neighbourhoods that take the first members of each class of twins. Once none is
// missing, `degree_sum` is the sum of their degrees in the child.
void Augmenter::choose(Set chosen, Set allowed, int missing, int degree_sum) {
  if (missing == 0) return consider(chosen, degree_sum);
  while (size_of(allowed) >= missing) {
    const int vertex = lowest(allowed);
    allowed &= allowed - 1;
    if (earlier_twins(vertex) & ~chosen) continue;
    const int sum = degree_sum + degree_[vertex];
    if (missing == 1) {
      consider(chosen | only(vertex), sum);
    } else {
      choose(chosen | only(vertex), allowed & ~conflicts_[vertex], missing - 1, sum);
    }
  }
}

// `choose` for a block of neighbourhoods at once, with the same children in order.
// Writes them from `found` on, and returns their end.
Set* Augmenter::choose_in_lanes(const SubsetBlock& block, int degree, Set required, Set forbidden,
                                Set* found) {
  Lanes excluded = (block.count_among(required) != in_each_lane(size_of(required))) |
                   (block.count_among(forbidden) != 0);
  for (int vertex : Members{with_earlier_twins_}) {
    const Set earlier = earlier_twins(vertex);
    excluded |= (block.count_among(only(vertex)) != 0) &
                (block.count_among(earlier) != in_each_lane(size_of(earlier)));
  }
  if (!(first_vertices(block.count) & ~where(excluded))) return found;
  Lanes degree_sum{}, tied{};
#pragma GCC unroll 4
  for (int bit = 3; bit >= 0; --bit) {
    degree_sum += degree_sum + block.count_among(with_degree_bit_[bit]);
  }
  degree_sum += in_each_lane(degree);
  const Set raised = degree > 0 ? with_degree_[degree - 1] : 0;
  for (int vertex : Members{with_degree_[degree] | raised}) {
    const bool is_raised = contains(raised, vertex);
    const Lanes sum = in_each_lane(neighbour_degrees_[vertex] + degree * is_raised) +
                      block.count_among(graph_.rows[vertex]);
    const Lanes is_least = in_each_lane(-is_raised) | (block.count_among(only(vertex)) == 0);
    excluded |= is_least & (sum > degree_sum);
    tied |= is_least & (sum == degree_sum);
  }
  Set kept = first_vertices(block.count) & ~where(excluded);
  for (int lane : Members{has_generators_ ? kept : kept & where(tied)}) {
    kept ^= Set{!is_kept(block.subsets[lane], degree_sum[lane])} << lane;
  }
  for (int lane : Members{kept}) *found++ = block.subsets[lane];
  return found;
}

// Among the vertices of least degree, the canonical one has the greatest sum of neighbours'
// degrees. That settles most children before they are even built.
inline bool Augmenter::is_kept(Set neighbours, int degree_sum) {
  const int degree = size_of(neighbours);
  const Set raised = degree > 0 ? with_degree_[degree - 1] : 0;
  // The same vertices for each neighbourhood, and no early exit: the processor predicts this loop.
  Set ahead = 0, level = 0;
  for (int vertex : Members{with_degree_[degree] | raised}) {
    const int sum = neighbour_degrees_[vertex] + size_of(graph_.rows[vertex] & neighbours) +
                    degree * contains(raised, vertex);
    ahead |= Set{sum > degree_sum} << vertex;
    level |= Set{sum == degree_sum} << vertex;
  }
  const Set least = raised | ~neighbours;
  return !(ahead & least) && is_kept_beside(neighbours, level & least);
}

inline void Augmenter::consider(Set neighbours, int degree_sum) {
  if (is_kept(neighbours, degree_sum)) children_->push_back(neighbours);
}

// The `rivals` tie with the new vertex so far. A finer invariant breaks most of those ties, and
// only the rest need the canonical form.
bool Augmenter::is_kept_beside(Set neighbours, Set rivals) {
  if (has_generators_ && !is_least_in_orbit(neighbours)) return false;
  if (rivals) {
    bool is_beaten = false;
    for (int rival : Members{rivals}) {
      const auto [own, theirs] = signatures(neighbours, rival);
      is_beaten |= theirs > own;
      rivals ^= Set{theirs != own} << rival;
    }
    if (!rivals && keeps_all_) return !is_beaten;
    if (is_beaten) return false;
  }

  const bool must_connect = class_.connected && graph_.order + 1 == final_order_;
  const bool may_cross = class_.planar && !class_.outerplanar && size_of(neighbours) > 1;
  if (!(rivals || must_connect || may_cross || tests_shape_ || class_.prunes_unless)) return true;
  graph_.add_vertex(neighbours);
  const bool kept = (!must_connect || count_components(graph_) == 1) &&
                    (!tests_shape_ || has_shape_of_class()) && is_canonical_among(rivals) &&
                    (!may_cross || is_planar(graph_)) &&
                    (!class_.prunes_unless || class_.prunes_unless(graph_));
  graph_.remove_last_vertex();
  return kept;
}

// Of the new vertex and of its rival, in the child where the new vertex has these neighbours.
inline std::pair<std::uint64_t, std::uint64_t> Augmenter::signatures(Set neighbours,
                                                                     int rival) const {
  static constexpr SignatureTerms kTable;
  constexpr int kRow = SignatureTerms::kRow;
  const Set row = graph_.rows[rival];
  const int degree = size_of(neighbours), are_adjacent = contains(neighbours, rival);
  std::uint64_t own = kTable.terms[degree * kRow + 2 * degree];
  std::uint64_t theirs = kTable.terms[degree * kRow + 2 * size_of(neighbours & row) + are_adjacent];
  const Set own_twice = neighbours | neighbours << kMaxEnumeratedVertices;
  const Set theirs_twice = row | row << kMaxEnumeratedVertices;
  Set shared = are_adjacent ? neighbours : 0;  // those that share the new vertex with the rival
  for (int other = 0; other < graph_.order; ++other, neighbours >>= 1, shared >>= 1) {
    const std::uint64_t* terms = &kTable.terms[(degree_[other] + (neighbours & 1)) * kRow];
    own += terms[size_of(twice_rows_[other] & own_twice)];
    theirs += terms[size_of(twice_rows_[other] & theirs_twice) + 2 * (shared & 1)];
  }
  return {own, theirs};
}

bool Augmenter::is_least_in_orbit(Set neighbours) {
  orbit_.clear();
  orbit_.push_back(neighbours);
  for (std::size_t next = 0; next < orbit_.size(); ++next) {
    for (const Permutation& permutation : parent_symmetry_.generators()) {
      Set image = 0;
      for (int vertex : Members{orbit_[next]}) {
        const Set unused_twins = twins_[permutation[vertex]] & ~image;
        image |= only(lowest(unused_twins));
      }
      if (image < neighbours) return false;
      if (std::find(orbit_.begin(), orbit_.end(), image) == orbit_.end()) orbit_.push_back(image);
    }
  }
  return true;
}

bool Augmenter::are_all_like_last(Set rivals) const {
  for (int rival : Members{rivals}) {
    if (!are_plainly_alike(graph_, rival, graph_.order - 1)) return false;
  }
  return true;
}

bool Augmenter::is_canonical_among(Set rivals) {
  const int last = graph_.order - 1;
  if (are_all_like_last(rivals)) return true;

  child_symmetry_.run(graph_);
  int place = 0;
  while (!contains(rivals | only(last), child_symmetry_.canonical_order()[place])) ++place;
  return contains(child_symmetry_.orbits_of(only(last)), child_symmetry_.canonical_order()[place]);
}

}  // namespace cutfair

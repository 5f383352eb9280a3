// One step of canonical augmentation (McKay, "Isomorph-free exhaustive generation", 1998).
//
// A graph's parent is what is left without its canonical vertex, which has the least degree.
// A child is kept if its new vertex is that vertex, up to automorphism; and of the neighbourhoods
// that the parent's automorphisms map to each other, only one is tried. So each graph is made once.
//
// Catalogs record finished shards by number, so no change here may move a graph to another parent.
#pragma once

#include <array>
#include <vector>

#include "canonical.hpp"
#include "graph_class.hpp"

namespace cutfair {

constexpr int kMaxEnumeratedVertices = 32;

struct SubsetBlock;

class Augmenter {
 public:
  // Makes only what can still grow into a graph of the class on `final_order` vertices.
  Augmenter(int final_order, const GraphClass& graph_class);

  // Writes the neighbourhood of the new vertex in each child of `parent`.
  void find_children(const Graph& parent, std::vector<Set>& children);

 private:
  static constexpr int kDegreeBits = 5;

  using EdgesByOrder = std::array<int, kMaxEnumeratedVertices + 1>;

  EdgesByOrder fewest_edges(int min_degree) const;
  Set possible_regular_degrees() const;
  bool has_shape_of_class() const;
  void study_symmetry();
  void study_parent();
  void choose(Set chosen, Set allowed, int missing, int degree_sum);
  Set* choose_in_lanes(const SubsetBlock& block, int degree, Set required, Set forbidden,
                       Set* found);
  void consider(Set neighbours, int degree_sum);
  bool is_kept(Set neighbours, int degree_sum);
  bool is_kept_beside(Set neighbours, Set rivals);
  std::pair<std::uint64_t, std::uint64_t> signatures(Set neighbours, int rival) const;
  bool is_least_in_orbit(Set neighbours);
  bool is_canonical_among(Set rivals);
  bool are_all_like_last(Set rivals) const;
  Set earlier_twins(int vertex) const { return twins_[vertex] & first_vertices(vertex); }

  int final_order_;
  GraphClass class_;
  bool tests_shape_;
  bool keeps_all_;  // whether the class asks no more of a child than its degrees and edges
  EdgesByOrder min_edges_at_;
  std::vector<EdgesByOrder> min_regular_edges_at_;  // by the final degree

  Graph graph_;  // the parent, and for a moment each child
  std::vector<Set>* children_ = nullptr;
  Canoniser parent_symmetry_, child_symmetry_;
  std::vector<Set> orbit_;
  int degree_[kMaxVertices];
  int neighbour_degrees_[kMaxVertices];
  Set with_degree_[kMaxVertices + 1];
  // Each row in both halves of a word, and its vertex in one. So one count gives twice the common
  // neighbours with another vertex, and one more if the two are adjacent.
  Set twice_rows_[kMaxVertices];
  Set with_degree_bit_[kDegreeBits];
  Set twins_[kMaxVertices];
  Set with_earlier_twins_;
  bool has_generators_;          // whether the parent has more symmetry than its twins give it
  Set conflicts_[kMaxVertices];  // what the class forbids beside each vertex in a neighbourhood
};

}  // namespace cutfair

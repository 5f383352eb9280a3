#include "planarity.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace cutfair {
namespace {

struct Path {
  int length = 0;
  Set members = 0;
  std::uint8_t vertices[kMaxVertices];

  void append(int vertex) {
    vertices[length++] = vertex;
    members |= only(vertex);
  }
  int place_of(int vertex) const {
    return std::find(vertices, vertices + length, vertex) - vertices;
  }
};

// A piece still to be drawn: a chord, or a component of undrawn vertices, and where it is attached.
struct Fragment {
  Set interior, attachments;
};

bool is_planar_within(const Graph& graph, Set within);

// A drawing that grows from one cycle, path by path, so that every face is bounded by a cycle.
class Drawing {
 public:
  Drawing(const Graph& graph, Set within, const Path& cycle)
      : graph_(graph), within_(within), faces_{cycle, cycle} {
    std::copy_n(graph.rows, graph.order, undrawn_edges_);
    mark_drawn(cycle);
    mark_edge(cycle.vertices[0], cycle.vertices[cycle.length - 1]);
  }

  bool can_be_completed() {
    while (true) {
      if (!collect_fragments()) return false;
      if (fragments_.empty()) return true;
      // A fragment with one possible face goes first; without one, any choice is safe.
      std::optional<Fragment> chosen;
      for (const Fragment& fragment : fragments_) {
        const auto options = std::count_if(faces_.begin(), faces_.end(), Holds{fragment});
        if (options == 0) return false;
        if (options == 1 || !chosen) chosen = fragment;
      }
      const auto face = std::find_if(faces_.begin(), faces_.end(), Holds{*chosen});
      draw(path_through(*chosen), face - faces_.begin());
    }
  }

 private:
  struct Holds {
    Fragment fragment;
    bool operator()(const Path& face) const { return !(fragment.attachments & ~face.members); }
  };

  void mark_edge(int one, int other) {
    undrawn_edges_[one] &= ~only(other);
    undrawn_edges_[other] &= ~only(one);
  }

  void mark_drawn(const Path& path) {
    drawn_ |= path.members;
    for (int at = 1; at < path.length; ++at) mark_edge(path.vertices[at - 1], path.vertices[at]);
  }

  // A piece that hangs on at most one vertex is a problem of its own; false if one is not planar.
  bool collect_fragments() {
    fragments_.clear();
    for (int one : Members{drawn_}) {
      for (int other : Members{undrawn_edges_[one] & drawn_ & first_vertices(one)}) {
        fragments_.push_back({0, only(one) | only(other)});
      }
    }
    for (Set rest = within_ & ~drawn_; rest;) {
      const Set interior = component_of(graph_, lowest(rest), rest);
      const Set attachments = neighbours_of(graph_, interior) & drawn_;
      rest ^= interior;
      if (has_several(attachments)) {
        fragments_.push_back({interior, attachments});
      } else {
        if (!is_planar_within(graph_, interior | attachments)) return false;
        within_ ^= interior;
      }
    }
    return true;
  }

  Path path_through(Fragment fragment) const {
    const int start = lowest(fragment.attachments);
    const int end = lowest(fragment.attachments ^ only(start));
    Set layers[kMaxVertices];  // the interior, by distance from `end`
    int count = 0;
    for (Set layer = graph_.rows[end] & fragment.interior, rest = fragment.interior; layer;) {
      layers[count++] = layer;
      if (layer & graph_.rows[start]) break;
      rest ^= layer;
      layer = neighbours_of(graph_, layer) & rest;
    }
    Path path;
    path.append(start);
    while (count--)
      path.append(lowest(layers[count] & graph_.rows[path.vertices[path.length - 1]]));
    path.append(end);
    return path;
  }

  void draw(const Path& path, std::size_t face_number) {
    const Path face = faces_[face_number];
    const int from = face.place_of(path.vertices[path.length - 1]);
    const int to = face.place_of(path.vertices[0]);
    const auto closed = [&](int stride) {
      Path cycle = path;
      for (int at = (from + stride) % face.length; at != to; at = (at + stride) % face.length) {
        cycle.append(face.vertices[at]);
      }
      return cycle;
    };
    faces_[face_number] = closed(1);
    faces_.push_back(closed(face.length - 1));
    mark_drawn(path);
  }

  const Graph& graph_;
  Set within_;
  Set drawn_ = 0;
  Set undrawn_edges_[kMaxVertices];
  std::vector<Path> faces_;
  std::vector<Fragment> fragments_;
};

// Needs every vertex of `within` to have two neighbours there.
Path find_cycle(const Graph& graph, Set within) {
  Path walk;
  int vertex = lowest(within);
  for (Set previous = 0; !contains(walk.members, vertex);) {
    walk.append(vertex);
    const int next = lowest(graph.rows[vertex] & within & ~previous);
    previous = only(vertex);
    vertex = next;
  }
  Path cycle;
  for (int at = walk.place_of(vertex); at < walk.length; ++at) cycle.append(walk.vertices[at]);
  return cycle;
}

bool is_planar_within(const Graph& graph, Set within) {
  for (Set before = 0; before != within;) {
    before = within;
    for (int vertex : Members{before}) {
      if (!has_several(graph.rows[vertex] & within)) within ^= only(vertex);
    }
  }
  int ends = 0;
  for (int vertex : Members{within}) ends += size_of(graph.rows[vertex] & within);
  if (ends / 2 < 9) return true;  // fewer edges than K(3,3)
  if (ends / 2 > 3 * size_of(within) - 6) return false;
  return Drawing(graph, within, find_cycle(graph, within)).can_be_completed();
}

}  // namespace

bool is_planar(const Graph& graph) { return is_planar_within(graph, graph.vertices()); }

}  // namespace cutfair

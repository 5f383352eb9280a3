// The core as a Python module. search/_core_portable.pyi has the types.
//
// This file is compiled once, for any processor, and goes into every build. So a loop whose speed
// matters belongs in another .cpp file.
#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "annealing.hpp"
#include "blowups.hpp"
#include "decider.hpp"
#include "elimination.hpp"
#include "listing_bindings.hpp"
#include "rival_bindings.hpp"
#include "sweep.hpp"

namespace nb = nanobind;
using namespace cutfair;

namespace {

using Text = const std::string&;
using GradePair = std::pair<int, int>;
template <class Amount>
using QuestionIn = std::tuple<int, int, std::pair<Amount, Amount>>;  // agents, efficiency, grade
using QuestionRow = QuestionIn<int>;
using WitnessRow = std::tuple<std::string, int, std::optional<bool>, GradePair>;
using TallyRow = std::tuple<std::uint64_t, std::uint64_t, std::uint64_t, std::vector<WitnessRow>,
                            std::optional<WitnessRow>, std::vector<std::string>>;
// keep, the most edges of a capped witness for each question, seconds, whether to hand over
using SweepLimits = std::tuple<std::optional<std::size_t>, std::vector<int>, double, bool>;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

// Lets Ctrl-C through while the core runs without the interpreter's lock.
Watch python_watch(double seconds = kForever) {
  Watch watch([] {
    nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
  watch.limit_seconds(seconds);
  return watch;
}

template <class Row>
auto read_instance(const Row& encoded, int agents) {
  auto graph = decode(encoded);
  if (agents < 2 || agents > graph.order) throw std::invalid_argument("bad number of agents");
  return graph;
}

template <class Amount>
GoalIn<Amount> read_goal(const QuestionIn<Amount>& question) {
  const auto& [agents, efficiency, grade] = question;
  if (agents < 2 || efficiency < kAny || efficiency > kSo || grade.first < 0 || grade.second < 1) {
    throw std::invalid_argument("bad question");
  }
  return {Efficiency(efficiency), {grade.first, grade.second}};
}

WitnessRow to_row(const Witness& witness) {
  const GradePair grade{witness.grade.numerator, witness.grade.denominator};
  return {witness.graph6, witness.edges, witness.induced_minimal, grade};
}

template <class Feed>
std::vector<TallyRow> run_sweep(const std::vector<QuestionRow>& questions,
                                const SweepLimits& limits, Feed feed) {
  const auto& [keep, most_edges, seconds, hands_over] = limits;
  std::vector<Tally> tallies;
  for (const QuestionRow& question : questions) {
    tallies.emplace_back(std::get<0>(question), read_goal(question), keep.value_or(SIZE_MAX),
                         most_edges.at(tallies.size()));
  }
  Watch watch = python_watch();
  Sweep sweep(std::move(tallies), seconds, hands_over, watch);
  feed(sweep);
  std::vector<TallyRow> rows;
  for (const Tally& tally : sweep.tallies()) {
    std::vector<WitnessRow> kept;
    for (const Witness& witness : tally.kept()) kept.push_back(to_row(witness));
    rows.emplace_back(tally.graphs, tally.witnesses, tally.unknown, std::move(kept),
                      tally.least_fair ? std::optional(to_row(*tally.least_fair)) : std::nullopt,
                      tally.too_hard);
  }
  return rows;
}

std::vector<std::string> next_graphs(Walk& walk) {
  constexpr std::size_t kChunk = 4096;
  Watch watch = python_watch();
  std::vector<std::string> graphs;
  while (graphs.size() < kChunk && walk.next_family(watch)) {
    Graph graph = walk.parent();
    for (Set neighbours : walk.children()) {
      graph.add_vertex(neighbours);
      graphs.push_back(to_graph6(graph));
      graph.remove_last_vertex();
    }
  }
  return graphs;
}

void bind_graphs(nb::module_& module) {
  module.def("canonical_graph6", [](Text graph6) { return canonical_graph6(from_graph6(graph6)); });
  module.def("edges", [](Text graph6) {
    const Graph graph = from_graph6(graph6);
    std::vector<std::pair<int, int>> edges;
    for (int low = 0; low < graph.order; ++low) {
      for (int high : Members{graph.rows[low] & ~first_vertices(low)})
        edges.emplace_back(low, high);
    }
    return edges;
  });
  module.def("canonical_order", [](Text graph6) {
    const Graph graph = from_graph6(graph6);
    Canoniser canoniser;
    canoniser.run(graph);
    const auto first = canoniser.canonical_order().begin();
    return std::vector<int>(first, first + graph.order);
  });
  module.def("blow_up", [](Text pattern, Set cliques, const std::vector<int>& sizes) {
    return to_graph6(blow_up(from_graph6(pattern), cliques, sizes));
  });
  module.def("structure", [](Text graph6) {
    const Graph graph = from_graph6(graph6);
    std::vector<int> degrees;
    for (int vertex = 0; vertex < graph.order; ++vertex) degrees.push_back(graph.degree(vertex));
    return std::tuple(degrees, count_components(graph), count_twin_classes(graph),
                      is_triangle_free(graph), is_planar(graph));
  });
  module.def(
      "chromatic_number",
      [](Text graph6) {
        Watch watch = python_watch();
        return chromatic_number(from_graph6(graph6), watch);
      },
      Unlocked());
  module.def(
      "has_any_subgraph",
      [](Text graph6, const std::vector<std::string>& patterns, double steps) {
        Watch watch = python_watch();
        watch.limit_steps(steps);
        const Graph host = from_graph6(graph6);
        return std::any_of(patterns.begin(), patterns.end(), [&](Text pattern) {
          return has_subgraph(host, from_graph6(pattern), watch);
        });
      },
      Unlocked());
}

void bind_enumeration(nb::module_& module) {
  nb::class_<GraphClass>(module, "GraphClass")
      .def(nb::init<>())
      .def_rw("connected", &GraphClass::connected)
      .def_rw("bipartite", &GraphClass::bipartite)
      .def_rw("forest", &GraphClass::forest)
      .def_rw("triangle_free", &GraphClass::triangle_free)
      .def_rw("planar", &GraphClass::planar)
      .def_rw("regular", &GraphClass::regular)
      .def_rw("chordal", &GraphClass::chordal)
      .def_rw("split", &GraphClass::split)
      .def_rw("outerplanar", &GraphClass::outerplanar)
      .def_rw("cactus", &GraphClass::cactus)
      .def_rw("girth", &GraphClass::girth)
      .def_rw("min_degree", &GraphClass::min_degree)
      .def_rw("max_degree", &GraphClass::max_degree)
      .def_rw("min_edges", &GraphClass::min_edges)
      .def_rw("max_edges", &GraphClass::max_edges)
      .def("prune_unless",
           [](GraphClass& self, std::function<bool(Text)> test) {
             self.prunes_unless = [test](const Graph& graph) { return test(to_graph6(graph)); };
           })
      .def("admits",
           [](const GraphClass& self, Text graph6) { return self.admits(from_graph6(graph6)); });
  nb::class_<Enumerator>(module, "Enumerator")
      .def("__init__",
           [](Enumerator* self, int order, const GraphClass& graph_class) {
             Watch watch = python_watch();
             new (self) Enumerator(order, graph_class, watch);
           })
      .def_prop_ro("shard_count", &Enumerator::shard_count)
      .def(
          "estimate_count",
          [](const Enumerator& self, int descents) {
            Watch watch = python_watch();
            return self.estimate_count(descents, watch);
          },
          Unlocked());
  nb::class_<Walk>(module, "Walk")
      .def(nb::init<const Enumerator&, int>(), nb::keep_alive<1, 2>())
      .def("next_graphs", next_graphs, Unlocked());
}

template <class G>
void bind_deciding(nb::module_& module) {
  using Amount = typename G::Amount;
  using Ratio = std::pair<Amount, Amount>;
  using Given = const Encoded<G>&;
  module.def(
      "fairest_allocation",
      [](Given given_graph, const QuestionIn<Amount>& question, double seconds, double steps,
         bool or_best) {
        const int agents = std::get<0>(question);
        const GoalIn<Amount> goal = read_goal(question);
        const G graph = read_instance(given_graph, agents);
        Watch watch = python_watch(seconds);
        watch.limit_steps(steps);
        ScoreboardIn<Amount> board;
        board.want(goal);
        if (or_best) board.want({goal.efficiency, std::min<GradeIn<Amount>>(goal.grade, kEfx)});
        Decider<G> decider(graph, agents, board, watch);
        decider.settle();
        if (!or_best && !board.meets(goal)) return std::pair(Ratio(-1, 1), std::vector<Set>());
        const Set* bundles = decider.allocation(goal.efficiency);
        if (!bundles)
          throw std::logic_error("no efficient allocation was found, though one exists");
        const GradeIn<Amount> grade = board.reached[goal.efficiency];
        return std::pair(Ratio(grade.numerator, grade.denominator),
                         std::vector(bundles, bundles + agents));
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("or_best") = true, Unlocked());
  module.def(
      "social_optimum",
      [](Given given_graph, int agents, double seconds) {
        Watch watch = python_watch(seconds);
        const Bundles optimum = social_optimum(read_instance(given_graph, agents), agents, watch);
        return std::vector(optimum.begin(), optimum.begin() + agents);
      },
      Unlocked());
  module.def(
      "find_dominating",
      [](Given given_graph, std::vector<Set> given, double seconds) {
        const G graph = read_instance(given_graph, given.size());
        Bundles bundles;
        std::transform(given.begin(), given.end(), bundles.begin(),
                       [&](Set bundle) { return bundle & graph.vertices(); });
        Watch watch = python_watch(seconds);
        const auto rival = find_dominating(graph, given.size(), bundles, watch);
        if (rival) std::copy_n(rival->begin(), given.size(), given.begin());
        return rival ? std::optional(given) : std::nullopt;
      },
      Unlocked());
}

std::optional<std::vector<Set>> optimum_by_elimination(const WeightedRow& row, int agents,
                                                       double seconds) {
  const WeightedGraph graph = read_instance(row, agents);
  Watch watch = python_watch(seconds);
  std::optional<Bundles> optimum = minimise_by_elimination(graph, agents, watch);
  if (!optimum) return std::nullopt;
  fill_empty_bundles(*optimum, agents);
  return std::vector(optimum->begin(), optimum->begin() + agents);
}

void bind_sweeps(nb::module_& module) {
  using Questions = const std::vector<QuestionRow>&;
  module.def(
      "induced_minimal",
      [](Text graph6, const QuestionRow& question) {
        Watch watch = python_watch();
        return InducedWitnessFinder(std::get<0>(question), read_goal(question))
            .is_induced_minimal(from_graph6(graph6), watch);
      },
      Unlocked());
  module.def(
      "sweep_shard",
      [](const Enumerator& enumerator, int shard, Questions questions, const SweepLimits& limits) {
        return run_sweep(questions, limits,
                         [&](Sweep& sweep) { sweep.add_shard(enumerator, shard); });
      },
      Unlocked());
  module.def(
      "sweep_graphs",
      [](const std::vector<std::string>& graphs, Questions questions, const SweepLimits& limits) {
        return run_sweep(questions, limits, [&](Sweep& sweep) {
          for (Text graph6 : graphs) sweep.add_graph(from_graph6(graph6));
        });
      },
      Unlocked());
}

}  // namespace

void bind_core(nb::module_& module) {
  // Python may exit with enumerators still in its caches, which is no leak to report to a user.
  nb::set_leak_warnings(false);
  nb::exception<LimitReached>(module, "LimitReachedError");
  bind_graphs(module);
  bind_enumeration(module);
  bind_deciding<Graph>(module);
  bind_deciding<WeightedGraph>(module);
  module.def("optimum_by_elimination", optimum_by_elimination, Unlocked());
  bind_sweeps(module);
  bind_rivals(module, python_watch);
  bind_listing<Graph>(module, "Listing", python_watch);
  bind_listing<WeightedGraph>(module, "WeightedListing", python_watch);
}

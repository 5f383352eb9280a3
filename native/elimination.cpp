#include "elimination.hpp"

#include <climits>
#include <cmath>
#include <vector>

namespace cutfair {
namespace {

class Elimination {
 public:
  Elimination(const WeightedGraph& graph, int agents) : graph_(graph), agents_(agents) { plan(); }

  std::optional<Bundles> minimise(Watch& watch) {
    double entries = 0;
    for (const Table& table : tables_) entries += std::pow(agents_, size_of(table.scope) - 1);
    if (entries > kMostEntries) return std::nullopt;
    for (Table& table : tables_) fill(table, watch);
    Bundles bundles{};
    for (auto table = tables_.rbegin(); table != tables_.rend(); ++table) {
      const int agent = owners_[table->vertex] = cheapest(*table).second;
      bundles[agent] |= only(table->vertex);
    }
    return bundles;
  }

 private:
  static constexpr double kMostEntries = 1 << 22;

  // For each way to share out the `scope`, the least inside weight on the edges at `vertex` and at
  // the vertices of its `inputs`. Turning the agents' numbers round changes nothing, so the scope's
  // first vertex counts as agent 0's.
  struct Table {
    int vertex;
    Set scope;
    std::vector<int> inputs;
    std::vector<Wide> costs;
  };

  // Each time, the vertex goes whose remaining neighbours lack the fewest edges between them.
  void plan() {
    Graph rest = graph_.unweighted();
    Set unused = 0;
    for (Set left = rest.vertices(); left;) {
      Ranked<int> best{INT_MAX >> 20, 0, 0};
      for (int vertex : Members{left}) {
        const Set around = rest.rows[vertex];
        int lacking = 0;
        for (int other : Members{around}) lacking += size_of(around & ~rest.rows[other]) - 1;
        best = std::min(best, Ranked<int>{lacking / 2, size_of(around), vertex});
      }
      Table table{best.who(), rest.rows[best.who()], {}, {}};
      for (int number : Members{unused}) {
        if (!contains(tables_[number].scope, table.vertex)) continue;
        table.inputs.push_back(number);
        unused ^= only(number);
      }
      for (int other : Members{table.scope}) {
        rest.rows[other] = (rest.rows[other] | table.scope) & ~(only(other) | only(table.vertex));
      }
      left ^= only(table.vertex);
      unused |= only(tables_.size());
      tables_.push_back(std::move(table));
    }
  }

  void fill(Table& table, Watch& watch) {
    if (!table.scope) return;
    for (int vertex : Members{table.scope}) owners_[vertex] = 0;
    for (bool is_new = true; is_new;) {
      watch.step();
      table.costs.push_back(cheapest(table).first);
      is_new = false;
      for (int vertex : Members{table.scope & (table.scope - 1)}) {
        if ((is_new = ++owners_[vertex] < agents_)) break;
        owners_[vertex] = 0;
      }
    }
  }

  // The least cost of the table's vertex, and its agent, given the `owners_` of the scope.
  std::pair<Wide, int> cheapest(const Table& table) {
    Set held[kMaxVertices];
    std::fill_n(held, agents_, 0);
    for (int other : Members{table.scope}) held[owners_[other]] |= only(other);
    std::pair<Wide, int> best{kUnlimited<Wide>, 0};
    for (int agent = 0; agent < agents_; ++agent) {
      owners_[table.vertex] = agent;
      Wide cost = graph_.weight_to(table.vertex, held[agent]);
      for (int input : table.inputs) cost += look_up(tables_[input]);
      best = std::min(best, {cost, agent});
    }
    return best;
  }

  Wide look_up(const Table& table) const {
    const int turn = owners_[lowest(table.scope)];
    std::size_t place = 0, stride = 1;
    for (int vertex : Members{table.scope & (table.scope - 1)}) {
      place += stride * (owners_[vertex] - turn + (owners_[vertex] < turn ? agents_ : 0));
      stride *= agents_;
    }
    return table.costs[place];
  }

  const WeightedGraph& graph_;
  int agents_;
  std::vector<Table> tables_;
  int owners_[kMaxVertices] = {};
};

}  // namespace

std::optional<Bundles> minimise_by_elimination(const WeightedGraph& graph, int agents,
                                               Watch& watch) {
  return Elimination(graph, agents).minimise(watch);
}

}  // namespace cutfair

#include "sweep.hpp"

#include <stdexcept>
#include <utility>

namespace cutfair {

Sweep::Sweep(std::vector<Tally> tallies, double seconds, Watch& watch)
    : tallies_(std::move(tallies)), seconds_(seconds), watch_(watch) {
  for (std::size_t question = 0; question < tallies_.size(); ++question) {
    const int agents = tallies_[question].agents;
    auto group = std::find_if(groups_.begin(), groups_.end(),
                              [agents](const Group& known) { return known.agents == agents; });
    if (group == groups_.end()) group = groups_.insert(group, {agents, {}, {}, Lender(agents)});
    group->blank_board.want(tallies_[question].goal);
    group->questions.push_back(question);
  }
}

void Sweep::require_domain(int order) const {
  for (const Group& group : groups_) {
    if (order <= group.agents)
      throw std::invalid_argument("a sweep needs more vertices than agents");
  }
}

void Sweep::add_shard(const Enumerator& enumerator, int shard) {
  for (Walk walk(enumerator, shard); walk.next_family(watch_);) {
    Graph graph = walk.parent();
    require_domain(graph.order + 1);
    for (Group& group : groups_) group.lender.adopt(graph, watch_);
    for (Set neighbours : walk.children()) {
      graph.add_vertex(neighbours);
      for (Group& group : groups_) {
        Scoreboard board = group.blank_board;
        group.lender.lend(graph, board);
        finish(graph, group, board, true);
      }
      graph.remove_last_vertex();
    }
  }
}

void Sweep::add_graph(const Graph& graph) {
  require_domain(graph.order);
  for (Group& group : groups_) {
    Scoreboard board = group.blank_board;
    finish(graph, group, board, false);
  }
}

// Decides exactly what `board` leaves open, and counts the graph.
void Sweep::finish(const Graph& graph, Group& group, Scoreboard& board, bool teach_lender) {
  for (std::size_t question : group.questions) ++tallies_[question].graphs;
  if (!board.wants_up_to(kSo)) return;

  const Scoreboard before = board;
  Decider decider(graph, group.agents, board, watch_);
  bool settled = true;
  watch_.limit_seconds(seconds_);
  try {
    decider.settle();
  } catch (const LimitReached&) {
    settled = false;
  }
  watch_.limit_seconds(kForever);

  for (int level = kSo; teach_lender && level >= kAny; --level) {
    if (before.wants(level) && !board.wants(level)) {
      group.lender.learn(graph, decider.allocation(level));
      break;
    }
  }
  for (std::size_t question : group.questions) {
    Tally& tally = tallies_[question];
    if (board.meets(tally.goal)) continue;
    if (settled) {
      tally.add_witness(graph, board.reached[tally.goal.efficiency], watch_);
    } else {
      ++tally.unknown;
    }
  }
}

}  // namespace cutfair

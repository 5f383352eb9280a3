#include "sweep.hpp"

#include <stdexcept>
#include <utility>

#include "decider.hpp"
#include "family.hpp"

namespace cutfair {

// The questions with one number of agents, which one pass settles together.
struct Sweep::Group {
  int agents;
  std::vector<std::size_t> questions;
  FamilyDecider family;
};

Sweep::Sweep(std::vector<Tally> tallies, double seconds, bool hands_over, Watch& watch)
    : tallies_(std::move(tallies)), seconds_(seconds), hands_over_(hands_over), watch_(watch) {
  for (std::size_t question = 0; question < tallies_.size(); ++question) {
    const int agents = tallies_[question].agents;
    const auto known = std::find_if(groups_.begin(), groups_.end(), [agents](const Group& group) {
      return group.agents == agents;
    });
    Group& group = known != groups_.end()
                       ? *known
                       : groups_.emplace_back(Group{agents, {}, FamilyDecider(agents)});
    group.family.want(tallies_[question].goal);
    group.questions.push_back(question);
  }
}

Sweep::~Sweep() = default;

void Sweep::require_domain(int order) const {
  for (const Group& group : groups_) {
    if (order <= group.agents)
      throw std::invalid_argument("a sweep needs more vertices than agents");
  }
}

void Sweep::add_shard(const Enumerator& enumerator, int shard) {
  for (Walk walk(enumerator, shard); walk.next_family(watch_);) {
    require_domain(walk.parent().order + 1);
    for (Tally& tally : tallies_) tally.start_family(walk.children().size());
    for (Group& group : groups_) add_family(walk.parent(), walk.children(), group);
  }
}

void Sweep::add_family(const Graph& parent, const std::vector<Set>& children, Group& group) {
  group.family.settle(parent, children, watch_);
  for (std::size_t first = 0; first < children.size(); first += kLanes) {
    for (int lane : Members{group.family.unsatisfied(first / kLanes)}) {
      Graph graph = parent;
      graph.add_vertex(children[first + lane]);
      finish(graph, group, [&](Goal goal) { return group.family.verdict(first + lane, goal); });
    }
  }
}

void Sweep::add_graph(const Graph& graph) {
  require_domain(graph.order);
  for (Tally& tally : tallies_) tally.start_family(1);
  for (const Group& group : groups_) {
    finish(graph, group, [](Goal) { return std::optional<Grade>(); });
  }
}

// Decides the goals for which `known` has no verdict, and counts the witnesses.
template <class Known>
void Sweep::finish(const Graph& graph, const Group& group, Known known) {
  Scoreboard board;
  bool is_open = false;
  for (std::size_t question : group.questions) {
    if (known(tallies_[question].goal)) continue;
    board.want(tallies_[question].goal);
    is_open = true;
  }
  const bool settled = !is_open || settle(graph, group.agents, board);
  for (std::size_t question : group.questions) {
    Tally& tally = tallies_[question];
    const std::optional<Grade> verdict = known(tally.goal);
    const Grade grade = verdict.value_or(board.reached[tally.goal.efficiency]);
    if (!(grade < tally.goal.grade)) continue;
    if (verdict || settled) {
      tally.add_witness(graph, grade, watch_);
    } else if (hands_over_) {
      tally.too_hard.push_back(to_graph6(graph));
    } else {
      ++tally.unknown;
    }
  }
}

// Returns whether the time sufficed.
bool Sweep::settle(const Graph& graph, int agents, Scoreboard& board) {
  bool settled = true;
  watch_.limit_seconds(seconds_);
  try {
    Decider(graph, agents, board, watch_).settle();
  } catch (const LimitReached&) {
    settled = false;
  }
  watch_.limit_seconds(kForever);
  return settled;
}

}  // namespace cutfair

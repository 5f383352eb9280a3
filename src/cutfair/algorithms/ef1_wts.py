"""Algorithms 3 and 4: EF1 and wTS for any number of agents (Theorem 3)."""

from collections import Counter

from cutfair.algorithms.board import Board, FaultError, Run
from cutfair.model.allocation import Allocation
from cutfair.model.graph import Graph

CASE_1 = "Algorithm 4, line 7 (Case 1)"
CASE_2 = "Algorithm 4, line 15 (Case 2)"
TO_FIRST = "Algorithm 3, line 2"
FROM_FIRST = "Algorithm 3, line 3"
SUBROUTINE = (TO_FIRST, FROM_FIRST)
BRANCHES = (CASE_1, CASE_2, *SUBROUTINE)


def ef1_and_wts(graph: Graph, agents: int, run: Run) -> Allocation:
    board = Board(graph, agents, run, least_gain=0)  # lines 1-2
    restore_wts(board)  # line 3
    while envied := board.ef1_envied():  # lines 4-5
        good = run.chooser.pick(board.goods_for_first(envied))
        if good is not None:  # lines 6-7
            board.transfer([good], board.first, CASE_1)
        elif len(envied) > 1:
            raise FaultError("claim-2", "Case 2 is reached with two EF1-envied bundles")
        else:
            kept = _just_envied_part(graph, board, envied[0])
            others = (j for j in board.agents if j not in (board.first, envied[0]))
            taker = run.choose(others, "third agent for line 14")
            # Line 15: both of its updates read the old bundle.
            board.transfer(sorted(set(board.bundles[envied[0]]) - kept), taker, CASE_2)
        board.relabel()  # line 17
        restore_wts(board)  # line 18
    return board.allocation()


def _just_envied_part(graph: Graph, board: Board, envied: int) -> set[int]:
    """Lines 9-13: grow a part of the envied bundle until it is worth more than agent 1's."""
    part: set[int] = set()
    worth = 0
    around: Counter[int] = Counter()

    def gain(vertex: int) -> int:
        return graph.degree(vertex) - 2 * around[vertex]

    while worth <= board.values[board.first]:
        goods = (o for o in board.bundles[envied] if o not in part and gain(o) > 0)
        good = board.run.choose(goods, "vertex for line 11")
        worth += gain(good)
        part.add(good)
        around.update(dict(graph.around(good)))
    return part


def restore_wts(board: Board) -> None:
    """Algorithm 3."""
    while (chore := board.run.chooser.pick(board.chores)) is not None:  # line 1
        if board.owners[chore] != board.first:
            board.transfer([chore], board.first, TO_FIRST)
        else:
            board.transfer([chore], board.least_valued(besides=board.first), FROM_FIRST)
        board.relabel()  # line 4
        board.reach("subroutine")
    board.reach("wTS")

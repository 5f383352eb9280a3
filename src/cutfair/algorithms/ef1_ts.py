"""Algorithms 1 and 2: EF1 and TS for four or more agents (Theorem 2)."""

from cutfair.algorithms.board import Board, FaultError, Run
from cutfair.model.allocation import Allocation
from cutfair.model.graph import Graph

CASE_I = "Algorithm 1, line 6 (Case I)"
CASE_II = "Algorithm 1, line 11 (Case II)"
FROM_FIRST = "Algorithm 2, line 2"
TO_FIRST = "Algorithm 2, line 3"
ELSEWHERE = "Algorithm 2, line 4"
AFTER_CASE_II = "Algorithm 2, after Case II"
SUBROUTINE = (FROM_FIRST, TO_FIRST, ELSEWHERE, AFTER_CASE_II)
BRANCHES = (CASE_I, CASE_II, *SUBROUTINE)


def ef1_and_ts(graph: Graph, agents: int, run: Run) -> Allocation:
    board = Board(graph, agents, run, least_gain=1)  # lines 1-2
    restore_ts(board, None)  # line 3
    while envied := board.ef1_envied():  # line 4
        good = run.chooser.pick(board.goods_for_first(envied))
        if good is not None:  # lines 5-9
            board.transfer([good], board.first, CASE_I)
            board.relabel()
            restore_ts(board, None)
            continue
        if len(envied) > 1:
            raise FaultError("claim-2", "Case II is reached with two EF1-envied bundles")
        # Agents keep their numbers, so the special one stays with its bundle.
        special = envied[0]
        # Lines 10-12. Agent 1's bundle does not change, so the vertices stay chores for it.
        while board.is_ef1_envied(special):
            chore = run.choose(board.bundles[special], "vertex for line 11")
            taker = run.choose(board.takers(chore, special), "agent for line 11")
            board.transfer([chore], taker, CASE_II)
        board.relabel()  # line 13
        restore_ts(board, special)  # line 14
    return board.allocation()


def restore_ts(board: Board, special: int | None) -> None:
    """Algorithm 2."""
    run = board.run
    while (chore := run.chooser.pick(board.chores)) is not None:  # line 1
        is_firsts = board.owners[chore] == board.first
        if not is_firsts and board.gain(chore, board.first) > 0:
            taker, branch = board.first, TO_FIRST
        else:
            taker = run.choose(board.takers(chore, special), "agent for Algorithm 2")
            branch = FROM_FIRST if is_firsts else ELSEWHERE
        board.transfer([chore], taker, branch if special is None else AFTER_CASE_II)
        board.relabel()  # line 5
        board.reach("subroutine", special)
    board.reach("TS")

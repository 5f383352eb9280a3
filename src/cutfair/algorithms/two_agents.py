"""Proposition 1: EF and TS for two agents, by moving vertices while the cut grows."""

from cutfair.algorithms.board import Board, Run
from cutfair.model.allocation import Allocation
from cutfair.model.graph import Graph

GROW = "a move that grows the cut"
BRANCHES = (GROW,)


def greedy_two_agents(graph: Graph, agents: int, run: Run) -> Allocation:
    board = Board(graph, agents, run, least_gain=0)
    while (vertex := run.chooser.pick(board.chores)) is not None:
        board.transfer([vertex], 1 - board.owners[vertex], GROW)
        board.reach("round")
    return board.allocation()

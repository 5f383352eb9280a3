"""Clauses that are renumbered from a template are those that their table gives."""

import pytest

from cutfair.encodings import unary
from cutfair.encodings.instances import FairQuestion
from cutfair.model.goals import Goal
from cutfair.model.limits import NEVER
from cutfair.model.names import named_graph


@pytest.mark.parametrize("name", ["K2,5", "C7", "K1,1,4"])
@pytest.mark.parametrize(("goal", "uncut"), [("EFX+TS", None), ("2/3-EF1", None), ("EF1+SO", 0)])
def test_a_formula_is_the_same_without_templates(monkeypatch, name, goal, uncut):
    def dimacs():
        question = FairQuestion(named_graph(name), 3, Goal.parse(goal), uncut, NEVER)
        return question.formula.to_dimacs()

    with_templates = dimacs()
    monkeypatch.setattr(unary, "_LARGEST_TEMPLATE", 0)
    assert dimacs() == with_templates

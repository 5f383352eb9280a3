"""The scripts in examples/ run, and give these answers."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
ANSWERS = {
    "balanced_bundles": "EF1+wTS+balanced fails first on K(1,5)",
    "connected_bundles": "the smallest is K(1,4)",
    "entitlements": "K(2,3): exists, worth [6, 4, 2]",
    "eulerian_graphs": "7 vertices: 2 of 37 Eulerian graphs fail",
    "greedy_algorithm": "is not EF1",
    "leximin_is_fair": "DFw, with 5 vertices and 6 edges",
    "price_of_ef1": "5 vertices: 6/5, on DFw",
    "price_of_fairness": "K(2,3): price 6/5, front [(2, 4, 6), (3, 3, 6)]",
}


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_gives_its_answer(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert ANSWERS[script.stem] in capsys.readouterr().out


def test_the_readme_shows_the_first_example():
    script = (EXAMPLES / "balanced_bundles.py").read_text()
    assert script in (EXAMPLES.parent / "README.md").read_text(encoding="utf-8")

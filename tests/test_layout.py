"""What import-linter cannot check about the source's layout."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

import cutfair

SOURCE = Path(cutfair.__file__).parent
LAYERS = {path.parent.name for path in SOURCE.glob("*/__init__.py")}


def imports_the_package(text):
    """Whether the code imports `cutfair` itself, or a name that is no layer from it."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = {alias.name for alias in node.names}
            if "cutfair" in names or (getattr(node, "module", "") == "cutfair" and names - LAYERS):
                return True
    return False


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from cutfair import __version__", True),
        ("def show():\n    import cutfair", True),
        ("from cutfair import model", False),
        ("from cutfair.model import VERSION", False),
    ],
)
def test_an_import_of_the_package_is_recognised(text, expected):
    assert imports_the_package(text) == expected


def test_no_layer_imports_the_package_that_exports_the_api():
    modules = list(SOURCE.glob("*/**/*.py"))
    assert modules
    assert [path for path in modules if imports_the_package(path.read_text("utf-8"))] == []


def is_truth_value(node):
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    is_call = isinstance(node, ast.Call) and ast.unparse(node.func) in ("bool", "any", "all")
    is_flag = re.fullmatch(r"(\w+\.)*(is|has|are)_\w+(\(.*\))?", ast.unparse(node))
    return bool(is_negation or is_call or is_flag) or isinstance(node, ast.Compare)


def unplain_lines(text):
    """Those that name a variable `one`, or multiply by a truth value."""
    lines = set()
    for node in ast.walk(ast.parse(text)):
        is_product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_product and (is_truth_value(node.left) or is_truth_value(node.right)):
            lines.add(node.lineno)
        if isinstance(node, ast.Name | ast.arg) and ast.unparse(node).split(":")[0] == "one":
            lines.add(node.lineno)
    return sorted(lines)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[one.name for one in rows]", [1]),
        ("def first(one: int): ...", [1]),
        ("'edge' + 's' * (count > 1)", [1]),
        ("(not quiet) * ['--verbose']", [1]),
        ("' weighted' * graph.is_weighted", [1]),
        ("['one'] * count if count > 1 else [someone]", []),
    ],
)
def test_unplain_code_is_recognised(text, expected):
    assert unplain_lines(text) == expected


def test_no_variable_is_named_one_and_nothing_is_multiplied_by_a_truth_value():
    texts = {path: path.read_text("utf-8") for path in SOURCE.rglob("*.py")}
    assert [f"{path}:{line}" for path in texts for line in unplain_lines(texts[path])] == []


def test_the_version_is_that_of_the_distribution():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    assert cutfair.__version__ == project["project"]["version"]

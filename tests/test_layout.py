"""What import-linter cannot check about the source's layout."""

import ast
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


def test_the_version_is_that_of_the_distribution():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    assert cutfair.__version__ == project["project"]["version"]

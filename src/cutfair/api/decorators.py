"""`notion`, `graph_class` and `define`: giving the user's functions names for goals and classes."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from cutfair.model.own.definitions import (
    Definition,
    define_files,
    defined,
    passing_definitions,
    register,
)


def notion(
    function: Callable[..., Any] | None = None, *, name: str | None = None, symmetric: bool = False
) -> Any:
    """Make a function a notion, which any goal can then name.

    Args:
        function: Takes an allocation, with `.bundles`, `.values`, `.low`, `.value(vertices)` and
            `.graph`, and returns True or False.
        name: What goals call it; by default the function's own name.
        symmetric: Promise that the order of the agents does not matter, so that one is tried.

    Returns: The notion, which is called like the function; without a function, a decorator.
    Raises: InputError if the name is no Python name.

    >>> @notion
    ... def balanced(allocation):
    ...     sizes = [len(bundle) for bundle in allocation.bundles]
    ...     return max(sizes) - min(sizes) <= 1
    >>> balanced.name
    'balanced'
    """
    if function is None:
        return partial(notion, name=name, symmetric=symmetric)
    return register(Definition(function, "notion", name, symmetric=symmetric))


def graph_class(
    function: Callable[..., Any] | None = None, *, name: str | None = None, hereditary: bool = False
) -> Any:
    """Make a function a class of graphs, which `classes` and `--class` can then name.

    Args:
        function: Takes a networkx graph, and returns True or False.
        name: What to call the class; by default the function's own name.
        hereditary: Promise that each induced subgraph of a member is a member.

    Returns: The class, which is called like the function; without a function, a decorator.
    Raises: InputError if the name is no Python name.

    >>> @graph_class(hereditary=True)
    ... def subcubic(graph):
    ...     return all(degree <= 3 for _, degree in graph.degree)
    >>> subcubic.name
    'subcubic'
    """
    if function is None:
        return partial(graph_class, name=name, hereditary=hereditary)
    return register(Definition(function, "class", name, hereditary))


def define(file: str | os.PathLike[str]) -> list[str]:
    """Run a Python file for its notions and classes, as `--define` does.

    Args:
        file: A file whose functions are marked with `@cutfair.notion` or `@cutfair.graph_class`.

    Returns: Their names.
    Raises: InputError if the file cannot be read or marks nothing, and FunctionError if it raises.

    >>> from pathlib import Path
    >>> source = "import cutfair; rich = cutfair.notion(lambda allocation: allocation.low > 2)"
    >>> _ = Path("mine.py").write_text(source)
    >>> define("mine.py")
    ['rich']
    """
    return [str(definition.name) for definition in define_files(file)]


@contextmanager
def defining(files: Iterable[str]) -> Iterator[None]:
    """Run the files. Their notions and classes are known by name until the block ends."""
    with passing_definitions():
        define_files(*files)
        yield


def defined_notions() -> list[str]:
    """The names of the user's notions."""
    return list(defined("notion"))

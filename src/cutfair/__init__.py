"""cutfair: a counterexample search engine for the fair division of graphs.

The names in `__all__` are the public API. Each loads on first use, so that the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from cutfair.api.checking import check
    from cutfair.api.deciding import decide
    from cutfair.api.hunting import hunt

_HOMES = {
    "check": "api.checking",
    "decide": "api.deciding",
    "hunt": "api.hunting",
}

__all__ = ["check", "decide", "hunt"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'cutfair' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cutfair.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

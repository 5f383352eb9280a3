"""cutfair: a counterexample search engine for the fair division of graphs.

The names in `__all__` are the public API. Each loads on first use, so that the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING

from cutfair.model import VERSION, showing

__version__ = VERSION

if TYPE_CHECKING:
    from cutfair.api.all_graphs import hunt as hunt
    from cutfair.api.all_graphs import prove as prove
    from cutfair.api.all_graphs import run_search as run_search
    from cutfair.api.allocating import allocate as allocate
    from cutfair.api.catalogs import add_weighted_witness as add_weighted_witness
    from cutfair.api.catalogs import audit as audit
    from cutfair.api.catalogs import merge_catalogs as merge_catalogs
    from cutfair.api.decorators import define as define
    from cutfair.api.decorators import graph_class as graph_class
    from cutfair.api.decorators import notion as notion
    from cutfair.api.exports import draw as draw
    from cutfair.api.exports import export as export
    from cutfair.api.graphs import graphs as graphs
    from cutfair.api.one_graph import allocations as allocations
    from cutfair.api.one_graph import check as check
    from cutfair.api.one_graph import decide as decide
    from cutfair.api.own_questions import maximise as maximise
    from cutfair.api.own_questions import refute as refute
    from cutfair.api.paper import cite as cite
    from cutfair.api.paper import confirm as confirm
    from cutfair.api.paper import verify as verify
    from cutfair.api.queries import census as census
    from cutfair.api.queries import list_claims as list_claims
    from cutfair.api.queries import list_functions as list_functions
    from cutfair.api.queries import list_verifications as list_verifications
    from cutfair.api.queries import list_weighted_witnesses as list_weighted_witnesses
    from cutfair.api.queries import list_witnesses as list_witnesses
    from cutfair.api.queries import records as records
    from cutfair.api.queries import show as show
    from cutfair.api.report import report as report
    from cutfair.formats.reading import read_graphs as read_graphs
    from cutfair.model.errors import CheckError as CheckError
    from cutfair.model.errors import CutfairError as CutfairError
    from cutfair.model.errors import FunctionError as FunctionError
    from cutfair.model.errors import IncompleteError as IncompleteError
    from cutfair.model.errors import InputError as InputError

_MODULES = {
    "api.all_graphs": "hunt prove run_search",
    "api.catalogs": "add_weighted_witness audit merge_catalogs",
    "api.decorators": "define graph_class notion",
    "api.exports": "draw export",
    "api.graphs": "graphs",
    "api.allocating": "allocate",
    "api.one_graph": "allocations check decide",
    "api.own_questions": "maximise refute",
    "api.paper": "cite confirm verify",
    "api.queries": (
        "census list_claims list_functions list_verifications list_weighted_witnesses "
        "list_witnesses records show"
    ),
    "api.report": "report",
    "formats.reading": "read_graphs",
    "model.errors": "CheckError CutfairError FunctionError IncompleteError InputError",
}
__all__ = sorted(" ".join(_MODULES.values()).split())


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names.split():
            from cutfair.model.arguments import with_checked_arguments

            found = getattr(importlib.import_module(f"cutfair.{module}"), name)
            return found if isinstance(found, type) else with_checked_arguments(found)
    raise AttributeError(f"module 'cutfair' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _html_of(shown: object) -> str | None:
    """Only a notebook calls this, so nothing else waits for the drawing code."""
    from cutfair.api.exports import html_of

    return html_of(shown)


showing.html_of = _html_of

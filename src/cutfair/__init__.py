"""cutfair: a counterexample search engine for the fair division of graphs.

The names in `__all__` are the public API. Each loads on first use, so that the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from cutfair.api.all_graphs import hunt as hunt
    from cutfair.api.all_graphs import prove as prove
    from cutfair.api.all_graphs import run_search as run_search
    from cutfair.api.allocating import allocate as allocate
    from cutfair.api.catalogs import add_weighted_witness as add_weighted_witness
    from cutfair.api.catalogs import audit as audit
    from cutfair.api.catalogs import merge_catalogs as merge_catalogs
    from cutfair.api.checking import check as check
    from cutfair.api.citing import cite as cite
    from cutfair.api.deciding import decide as decide
    from cutfair.api.defining import define as define
    from cutfair.api.defining import graph_class as graph_class
    from cutfair.api.defining import notion as notion
    from cutfair.api.exporting import draw as draw
    from cutfair.api.exporting import export as export
    from cutfair.api.listing_allocations import allocations as allocations
    from cutfair.api.listing_graphs import graphs as graphs
    from cutfair.api.own_questions import refute as refute
    from cutfair.api.paper import confirm as confirm
    from cutfair.api.paper import verify as verify
    from cutfair.api.querying import census as census
    from cutfair.api.querying import list_claims as list_claims
    from cutfair.api.querying import list_functions as list_functions
    from cutfair.api.querying import list_verifications as list_verifications
    from cutfair.api.querying import list_weighted_witnesses as list_weighted_witnesses
    from cutfair.api.querying import list_witnesses as list_witnesses
    from cutfair.api.querying import records as records
    from cutfair.api.querying import show as show
    from cutfair.api.reporting import report as report
    from cutfair.formats.reading import read_graphs as read_graphs
    from cutfair.model.errors import CheckError as CheckError
    from cutfair.model.errors import CutfairError as CutfairError
    from cutfair.model.errors import FunctionError as FunctionError
    from cutfair.model.errors import IncompleteError as IncompleteError
    from cutfair.model.errors import InputError as InputError

_MODULES = {
    "api.all_graphs": "hunt prove run_search",
    "api.catalogs": "add_weighted_witness audit merge_catalogs",
    "api.own_questions": "refute",
    "api.paper": "confirm verify",
    "api.allocating": "allocate",
    "api.checking": "check",
    "api.citing": "cite",
    "api.deciding": "decide",
    "api.defining": "define graph_class notion",
    "api.exporting": "draw export",
    "api.listing_allocations": "allocations",
    "api.listing_graphs": "graphs",
    "api.querying": (
        "census list_claims list_functions list_verifications list_weighted_witnesses "
        "list_witnesses records show"
    ),
    "api.reporting": "report",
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

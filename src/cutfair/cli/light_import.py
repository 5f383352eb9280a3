"""Loading the catalog's library without the baggage that it would pick up."""

import importlib
import sys
from typing import Any


def import_catalog() -> None:
    """sqlite-utils imports pandas and numpy if it can: half a second, of no use to a command."""
    modules: dict[str, Any] = sys.modules
    hidden = [name for name in ("pandas", "numpy") if name not in modules]
    modules.update(dict.fromkeys(hidden))
    try:
        importlib.import_module("cutfair.catalog.database")
    finally:
        for name in hidden:
            del modules[name]

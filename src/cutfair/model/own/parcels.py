"""Packing a function for a process that has neither the user's files nor their notebook."""

import io
import marshal
import sys
from collections.abc import Callable, Iterable
from functools import lru_cache
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from cutfair.model.own.digests import CACHED_FUNCTION, library_name


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Any:
    return lru_cache(**settings)(function)


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        # Left to itself, a cached function goes by name.
        if type(thing) is CACHED_FUNCTION and not library_name(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        # And code loses the name of its file, and so the lines of its traceback.
        if type(thing) is CodeType:
            return marshal.loads, (marshal.dumps(thing),)
        reduced = super().reducer_override(thing)
        # A worker would take a class for the one that it was sent before, with its old attributes.
        if isinstance(thing, type) and _name_of_maker(reduced).startswith("_make_skeleton"):
            maker, (*description, _tracking_id, extra), *rest = reduced
            return maker, (*description, None, extra), *rest
        return reduced


def _name_of_maker(reduced: Any) -> str:
    return getattr(reduced[0], "__name__", "") if isinstance(reduced, tuple) else ""


def pack(functions: object, modules: Iterable[ModuleType]) -> bytes:
    """A pickle that holds the functions, and what they use of the user's `modules`, as code."""
    known = cloudpickle.list_registry_pickle_by_value()
    added = [m for m in modules if m.__name__ not in known and sys.modules.get(m.__name__) is m]
    parcel = io.BytesIO()
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Packer(parcel).dump(functions)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return parcel.getvalue()

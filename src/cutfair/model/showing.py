"""The hook by which a notebook shows a graph or a result."""

from collections.abc import Callable

# The model cannot draw, so the top-level package puts here the function that does.
html_of: Callable[[object], str | None] | None = None


class Shown:
    def _repr_html_(self) -> str | None:
        """None leaves the notebook to print the repr."""
        return None if html_of is None else html_of(self)

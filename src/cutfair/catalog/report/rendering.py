"""The template engine, with escaping on for everything."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cutfair import __version__
from cutfair.catalog import argument_words, figures
from cutfair.catalog.escaping import printable

HOME = Path(__file__).parent


def _compact(count: int) -> str:
    """A count that fits a square of the map, rounded down.

    >>> _compact(9999), _compact(25_999), _compact(3_456_789)
    ('9999', '25k', '3.4M')
    """
    if count < 10_000:
        return str(count)
    if count < 10**6:
        return f"{count // 1000}k"
    return f"{count // 10**5 / 10}M" if count < 10**7 else f"{count // 10**6}M"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(HOME / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"number": "{:,}".format, "compact": _compact, "printable": printable}
    environment.globals |= {"version": __version__, "words": argument_words, "figures": figures}
    return environment


def render_page(template: str, **context: object) -> bytes:
    return _environment().get_template(template).render(context).encode()

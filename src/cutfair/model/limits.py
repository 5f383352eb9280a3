"""The largest input that is read at all. Each engine has tighter limits of its own."""

from cutfair.model.errors import InputError

MAX_VERTICES = 2_000_000
MAX_EDGES = 10_000_000
MAX_BYTES = 256 * 2**20


def require_readable(vertices: int, edges: int = 0) -> None:
    for count, limit, what in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(f"{count:,} {what} is past the limit of {limit:,}")

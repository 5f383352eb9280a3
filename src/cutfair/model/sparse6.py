"""sparse6, nauty's one-line text form for graphs with few edges."""

from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.graph6 import digits_of, split_order
from cutfair.model.limits import require_readable


def sparse6_edges(text: str) -> tuple[int, list[Edge]]:
    """The order and the edges as listed, with any loops and repeats."""
    if not text.startswith(":"):
        raise InputError("sparse6 starts with a colon")
    order, body = split_order(digits_of(text[1:], "sparse6"), "sparse6")
    require_readable(order)
    width = max(order - 1, 0).bit_length()
    bits = "".join(f"{digit:06b}" for digit in body)
    edges, current, used = [], 0, 0
    while used + width < len(bits):
        step, other = int(bits[used]), int("0" + bits[used + 1 : used + 1 + width], 2)
        if current + step >= order or other >= order:
            break
        current += step
        if other > current:
            current = other
        else:
            edges.append((other, current))
        used += 1 + width
    # What is left must be padding: fewer than six bits, all ones but perhaps the first.
    if len(bits) - used >= 6 or "0" in bits[used + 1 :]:
        raise InputError("the sparse6 text is cut off, or names a vertex past its count")
    return order, edges


def from_sparse6(text: str) -> Graph:
    """Read one simple graph, with no header and no line end.

    >>> from_sparse6(":Fa@x^").edges
    ((0, 1), (0, 2), (1, 2), (5, 6))
    """
    order, edges = sparse6_edges(text)
    if any(u == v for u, v in edges) or len(set(edges)) < len(edges):
        raise InputError("the sparse6 graph has a loop or a repeated edge")
    return Graph.from_edges(order, edges)

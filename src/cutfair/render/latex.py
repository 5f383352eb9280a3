r"""The census as LaTeX tables for `\input`. They need no package."""

from collections.abc import Iterator, Mapping, Sequence

from cutfair.render.escaping import for_tex
from cutfair.render.grids import Grid, Square, State

_MOST_ROWS = 36
_MOST_SIZES = 10
_MARKS = {State.OUTSIDE: "", State.UNSEARCHED: "--", State.DISPUTED: "!"}
_LEGEND = {
    State.NONE: "0: no witness.",
    State.PARTIAL: r"$\geq k$: partly searched.",
    State.AT_LEAST: r"$\geq k$: partly searched.",
    State.UNSEARCHED: "--: not searched.",
    State.DISPUTED: "!: a check failed.",
}


def to_latex(populations: Mapping[str, Sequence[Grid]]) -> str:
    """A `tabular` for each population, split where it would not fit a page."""
    tables = [
        _table(population, page, slice(start, start + _MOST_SIZES))
        for population, grids in populations.items()
        for page in _pages(grids)
        for start in range(0, len(grids[0].sizes), _MOST_SIZES)
    ]
    return "\n\n\\bigskip\n".join(tables) + "\n"


def _pages(grids: Sequence[Grid]) -> Iterator[list[Grid]]:
    page: list[Grid] = []
    for grid in grids:
        if page and sum(len(one.rows) for one in [*page, grid]) > _MOST_ROWS:
            yield page
            page = []
        page.append(grid)
    yield page


def _entry(square: Square) -> str:
    number = f"{square.witnesses:,}".replace(",", r"\,")
    if square.state in (State.PARTIAL, State.AT_LEAST):
        number = rf"$\geq {number}$"
    signs = r"\mathrm{L}" if square.by_lemma else "*" if square.certified else ""
    if square.is_implied:
        signs += r"\dagger"
    return _MARKS.get(square.state, number) + (f"$^{{{signs}}}$" if signs else "")


def _table(population: str, grids: list[Grid], columns: slice) -> str:
    sizes = grids[0].sizes[columns]

    def across(text: str) -> str:
        return rf"\multicolumn{{{len(sizes) + 2}}}{{l}}{{{text}}} \\"

    lines = [
        rf"\begin{{tabular}}{{lr{'r' * len(sizes)}}}",
        across(f"Witnesses among {for_tex(population)} on $m$ vertices"),
        r"\hline",
        " & ".join(["goal", "$n$", f"$m={sizes[0]}$", *map(str, sizes[1:])]) + r" \\",
    ]
    shown: list[Square] = []
    for grid in grids:
        lines.append(r"\hline")
        for place, (agents, row) in enumerate(grid.rows.items()):
            label = "" if place else for_tex(grid.goal)
            lines.append(" & ".join([label, str(agents), *map(_entry, row[columns])]) + r" \\")
            shown += row[columns]
    notes = [across(rf"\footnotesize {line}") for line in _legend(shown) if line]
    return "\n".join([*lines, r"\hline", *notes, r"\end{tabular}"])


def _legend(shown: Sequence[Square]) -> Iterator[str]:
    states = {square.state for square in shown}
    yield " ".join(dict.fromkeys(text for state, text in _LEGEND.items() if state in states))
    signs = {
        "$*$: certified by SAT proofs.": any(s.certified and not s.by_lemma for s in shown),
        "L: by lemma, with no SAT proof.": any(square.by_lemma for square in shown),
        r"$\dagger$: implied by another goal or class.": any(one.is_implied for one in shown),
    }
    yield from (text for text, is_used in signs.items() if is_used)

"""`verify`: run the paper's algorithms on every small graph, and record how they did."""

import shlex
from collections.abc import Callable, Iterable

from cutfair.algorithms.dispatch import ALGORITHMS, Algorithm, named_algorithm
from cutfair.catalog.database import CatalogPath, writing
from cutfair.catalog.paper_log import record_verification
from cutfair.catalog.runs import logged_run
from cutfair.claims.results import Verification
from cutfair.claims.verification import Plan, run_plan
from cutfair.model.allocation import require_agents
from cutfair.model.errors import InputError
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.search.executors import worker_count

_REPAIRED = ("forest", "ef1-ts", "ef1-wts")


def verify(
    algorithms: Iterable[str] | str = (),
    *,
    vertices: Numbers | None = None,
    agents: Numbers = "2-7",
    seeds: int = 2,
    exhaustive_up_to: int | None = None,
    as_printed: bool = False,
    jobs: int | None = None,
    db: CatalogPath = None,
    progress: Callable[[float, int], None] | None = None,
) -> list[Verification]:
    """Verify the named algorithms, or all that apply, and store each result in the catalog.

    By default that covers graphs of up to 7 vertices and forests of up to 12, with every start
    and choice up to 5 and 7 vertices. `as_printed` runs the versions without their repairs.
    """
    names = [algorithms] if isinstance(algorithms, str) else list(algorithms)
    counts = parse_numbers(agents, "agents")
    require_agents(counts[0])
    if seeds < 0:
        raise InputError(f"the number of seeds cannot be {seeds}")
    workers = worker_count(jobs)

    def plan(algorithm: Algorithm) -> Plan:
        largest, small = (12, 7) if algorithm.only_forests else (7, 5)
        sizes = parse_numbers(range(largest + 1) if vertices is None else vertices, "vertices")
        # The printed Algorithm 5 breaks Observation 1 long before it gets stuck.
        ignored = frozenset({"observation-1"} if as_printed else ())
        small = small if exhaustive_up_to is None else exhaustive_up_to
        return Plan(algorithm.name, sizes, counts, seeds, small, as_printed, ignored)

    everything = _REPAIRED if as_printed else ALGORITHMS
    plans = [plan(named_algorithm(name)) for name in dict.fromkeys(names or everything)]
    if not names:
        plans = [one for one in plans if one.populations] or plans
    for one in plans:
        one.require_possible()

    options = {"-m": vertices and format_numbers(plans[0].vertices), "-n": format_numbers(counts)}
    words = [word for name in names for word in ("--algorithm", name)]
    words += [word for flag, text in options.items() if text for word in (flag, str(text))]
    words += ["--seeds", str(seeds), *["--as-printed"] * as_printed]
    words += [] if exhaustive_up_to is None else ["--exhaustive-up-to", str(exhaustive_up_to)]
    results: list[Verification] = []

    def report(fraction: float, runs: int) -> None:
        if progress:
            progress((len(results) + fraction) / len(plans), runs + sum(r.runs for r in results))

    with writing(db) as catalog, logged_run(catalog, f"cutfair verify {shlex.join(words)}") as run:
        for one in plans:
            results.append(run_plan(one, workers, report))
            record_verification(catalog, results[-1], run)
    return results

"""A program written against release 0.2.0, through every name, flag and JSON key that it added.

Run as a script under that release, it wrote `0.2.0.json.gz`, and kept the catalog and the
certificates that it had made. Like the first program, it never changes.
"""

import gzip
import json
import os
import sys
import tarfile
import tempfile
from itertools import count
from pathlib import Path
from unittest import mock

import networkx as nx
from released.program import flags, plain, run_command, signatures

import cutfair

RECORD = Path(__file__).with_name("0.2.0.json.gz")
CATALOG = Path(__file__).with_name("catalog-0.2.0.db.gz")
CERTIFICATES = Path(__file__).with_name("certificates-0.2.0.tar.gz")
MINE = """
import networkx as nx

import cutfair

@cutfair.notion
def balanced(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= 1

@cutfair.graph_class
def eulerian(graph):
    return nx.is_eulerian(graph)

def sparse(graph, agents):
    return graph.number_of_edges() < 9

def in_turn(graph, agents):
    return [list(graph)[first::agents] for first in range(agents)]
"""
FILES = {
    "mine.py": MINE,
    "two.g6": "DFw\nDhc\n",
    "w.csv": "from,to,weight\na,b,1\na,x,5\na,y,5\na,z,5\nb,x,5\nb,y,5\nb,z,5\n",
}
DEFINE = "--define mine.py"
READ = "w.csv --format edgelist --encoding utf-8 --header --weighted"
BY_NAME = "w.csv --weight weight"
FILTERS = (
    "-g EF1+SO -n 3 -m 5-6 --edges 6-12 --class connected --minimal induced "
    "--where chromatic_number>=2 --sort -edges --limit 2 --db a.db"
)
COMMANDS = f"""
search -m 4-6 -n 3 -g EF1+SO -g SO+balanced -g EFX00 {DEFINE} -j 1 --db a.db --json
search -m 5-6 -n 3 -g EF1+SO --class eulerian {DEFINE} -j 1 --db a.db --json
search --from two.g6 --name pair -n 3 -g EF2+PO -j 1 --db a.db --json
prove -m 4-6 -n 3 -g EF1+TS --certificate proofs/ts --timeout 60 {DEFINE} -j 1 --db a.db --json
prove -m 10 -n 4 -g EF1+PO --certificate proofs/po -j 1 --db a.db --json
prove -m 7 -n 3 -g 2/3-EF1+LEXIMIN --certificate proofs/leximin -j 1 --db a.db --json
prove -m 9 -n 5 -g EF1+wTS --certificate proofs/wts -j 1 --db a.db --json
prove -m 8 -n 4 -g EF1+PO --shard 0/2 -j 1 --db a.db --json
prove -m 5 -n 3 -g EF1 --scheduler ''
graphs -m 5 --class eulerian {DEFINE}
decide {READ} -n 3 -g EF1+PO --alpha --certificate proofs/weighted --json
decide {BY_NAME} -n 2 -g SO+balanced {DEFINE} --engine brute --json
decide K2,3 -n 3 -g EFX00 --certificate proofs/efx00 --json
decide K2,3 -n 3 -g EF1+LEXIMIN --certificate proofs/best --json
decide K2,3 -n 3 -g EF+MMS --certificate proofs/mms --json
check {READ} a|b|x,y,z --all-notions -g balanced {DEFINE} --json
check {BY_NAME} a|b|x,y,z --json
allocations {READ} -n 3 -g SO --best welfare --limit 5 --timeout 60 {DEFINE} --json
allocations {BY_NAME} --no-header -n 9
allocate {READ} -n 2 --json
allocate {BY_NAME} -n 2 --json
verify --algorithm mine.py:in_turn -g EF1 -m 4-5 -n 2 --class connected --timeout 60 {DEFINE} \
-j 1 --db a.db --json
verify --algorithm two-agents -m 3 --weights 2 -j 1 --db a.db --json
verify --algorithm mine.py:in_turn -g EF1 --scheduler ''
hunt -n 2 -g EF1 -m 4 --seconds 0.02 --weights 2 {DEFINE} -j 1 --db c.db --json
refute mine.py:sparse -m 4-6 -n 3 --enumerator builtin --timeout 60 -j 1 --db a.db --json
refute mine.py:sparse --witnesses {FILTERS} {DEFINE} -j 1 --json
refute mine.py:sparse --published -g EF1+TS -n 3 -m 5 -j 1 --json
refute mine.py:sparse --scheduler ''
catalog add {READ} -n 3 -g EF1+PO --timeout 60 --db a.db --json
catalog add {BY_NAME} --no-header -n 9 -g EF1+PO
catalog list --weighted --db a.db --json
catalog list --functions --db a.db --json
catalog list -g SO+balanced -m 5 {DEFINE} --db a.db --json
catalog show {READ} --db a.db --json
catalog show {BY_NAME} {DEFINE} --db a.db --json
catalog census -g SO+balanced -g EF1+TS {DEFINE} --db a.db --json
catalog export pictures --format svg --weighted {DEFINE} --db a.db
catalog export results --format published --db a.db
catalog export results --format published --add --db a.db
catalog audit proofs/po --json
catalog audit --db a.db --sweep-seconds 60 --proof-seconds 60 {DEFINE} -j 1 --json
catalog merge all.db a.db {DEFINE} -j 1 --json
report site -g SO+balanced --limit 1 {DEFINE} -j 1 --db a.db
""".strip().splitlines()


def call_functions():
    quiet = {"notify": lambda message: None}
    stored = {"db": "p.db", "jobs": 1}
    heavy = nx.complete_multipartite_graph(1, 1, 3)
    nx.set_edge_attributes(heavy, 5, "weight")
    heavy.edges[0, 1]["weight"] = 1

    @cutfair.notion(name="reads_all")
    def reading(allocation):
        whole = allocation.value(set(allocation.graph))
        return whole == 0 and allocation.low == min(allocation.values) and bool(allocation.bundles)

    @cutfair.graph_class(name="subcubic", hereditary=True)
    def has_small_degrees(graph):
        return all(degree <= 3 for _, degree in graph.degree)

    decision = cutfair.decide(heavy, 3, "EF1+PO", weight="weight", nearest=False)
    refuted = cutfair.refute(lambda graph, agents: len(graph) < 5, agents=3, **stored)
    return {
        "notion": [reading.name, cutfair.decide("K2,3", 3, ["SO", reading]).verdict],
        "graph_class": cutfair.graphs(4, classes=has_small_degrees),
        "define": cutfair.define("mine.py"),
        "decide": [decision, bool(decision), sorted(decision.to_networkx().edges(data="weight"))],
        "check": cutfair.check(heavy, "0|1|2,3,4", weight="weight", goals="EF3", all_notions=True),
        "allocations": cutfair.allocations("K2,3", 3, "SO", best="leximin", timeout=60),
        "prove": cutfair.prove(5, 3, "EF1+PO", extra_seconds=60, wait_seconds=60, **stored),
        "run_search": cutfair.run_search(
            stream=[nx.cycle_graph(5), "DFw"], stream_name="two", agents=3, **stored, **quiet
        ),
        "refute": [refuted.graph6, refuted.outcome, refuted.complete, len(refuted.graph)],
        "verify": cutfair.verify("mine.py:in_turn", goal="EF", vertices=4, agents=2, **stored),
        "add_weighted_witness": cutfair.add_weighted_witness(heavy, 3, "EF1+PO", db="p.db"),
        "list_weighted_witnesses": cutfair.list_weighted_witnesses(db="p.db", **quiet),
        "list_functions": cutfair.list_functions(db="a.db", **quiet),
        "cite": cutfair.cite(paper=True).startswith("@"),
        "FunctionError": [base.__name__ for base in cutfair.FunctionError.__mro__],
    }


def observe():
    """All that the program sees. It writes into the working folder."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    seen = {"flags": flags(), "signatures": signatures()}
    # A clock that ticks when it is read gives the same answers on any machine.
    with mock.patch("time.monotonic", count(0, 1e-5).__next__):
        seen["commands"] = {line: run_command(line) for line in COMMANDS}
        seen["functions"] = plain(call_functions())
    return seen


if __name__ == "__main__":
    if RECORD.exists():
        sys.exit(f"{RECORD} is that release's, and is never written again")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        text = json.dumps(observe(), indent=1)
        CATALOG.write_bytes(gzip.compress(Path("a.db").read_bytes(), mtime=0))
        with tarfile.open(CERTIFICATES, "w:gz") as archive:
            archive.add("proofs")
    RECORD.write_bytes(gzip.compress(text.encode(), mtime=0))

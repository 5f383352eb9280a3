"""Hints for the extracted program: the recipes of a size, and an allocation for each candidate.

Nothing here is trusted. Wrong hints can only leave a size unsettled, or leave more candidates.
"""

import csv
import json
import lzma
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path
from string import ascii_letters, digits

import networkx as nx

AGENT_NAMES = digits + ascii_letters


class HintError(Exception):
    """The `cutfair` command gave no hints."""


def hints_for(vertices: int, agents: int, goal: str) -> tuple[str, str]:
    """The order, and the lines that hints.ml reads."""
    order, recipes = published(vertices, agents, goal) or searched(vertices, agents, goal)
    excluded = {word for recipe in recipes.values() for word in recipe.split() if word[0] == "="}
    written = candidate_words(sorted(excluded), agents, goal)
    lines = [
        " ".join([name, *(written.get(word, word) for word in recipe.split())]) + "\n"
        for name, recipe in recipes.items()
    ]
    return order, "".join(lines)


def published(vertices: int, agents: int, goal: str) -> tuple[str, dict[str, str]] | None:
    csv.field_size_limit(sys.maxsize)
    table = files("cutfair").joinpath("published/proofs.tsv").read_text().splitlines()
    wanted = {"vertices": str(vertices), "agents": str(agents), "goal": goal, "class": "all"}
    for row in csv.DictReader(table, delimiter="\t"):
        if wanted.items() <= row.items():
            return row["ranking"], json.loads(lzma.decompress(bytes.fromhex(row["recipes"])))
    return None


def searched(vertices: int, agents: int, goal: str) -> tuple[str, dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        size = ["-m", str(vertices), "-n", str(agents), "-g", goal]
        cutfair("prove", *size, "--db", f"{folder}/catalog.db", "--certificate", f"{folder}/count")
        count = json.loads(Path(folder, "count", "count.json").read_text())
    return count["ranking"], count["recipes"]


def candidate_words(excluded: list[str], agents: int, goal: str) -> dict[str, str]:
    """Each excluded graph by its edges, with an allocation that meets the goal if it has one."""
    if not excluded:
        return {}
    listing = "".join(f"{word[1:]}\n" for word in excluded)
    answers = cutfair("decide", "-", "-n", str(agents), "-g", goal, "--json", given=listing)
    written = {}
    for word, answer in zip(excluded, answers.splitlines(), strict=True):
        graph = nx.from_graph6_bytes(word[1:].encode())
        bundles = json.loads(answer)["allocation"] or []
        owners = {int(vertex): agent for agent, bundle in enumerate(bundles) for vertex in bundle}
        edges = ",".join(f"{min(edge)}-{max(edge)}" for edge in graph.edges)
        written[word] = f"={edges}:" + "".join(AGENT_NAMES[owners[v]] for v in sorted(owners))
    return written


def cutfair(*words: str, given: str = "") -> str:
    command = Path(sys.executable).with_name("cutfair")
    run = subprocess.run([command, *words], input=given, capture_output=True, text=True)
    if run.returncode != 0:
        raise HintError(f"cutfair {words[0]} failed: {run.stderr.strip()}")
    return run.stdout

import gzip
import io
import random
from pathlib import Path

import networkx as nx
import pytest
from search_support import K23, contents, record_tasks, sql
from support import atlas, multipartite

import cutfair
from cutfair.api.all_graphs import run_search
from cutfair.model.errors import InputError
from cutfair.model.graph6 import to_graph6

DB = "cutfair.db"
SIX = "".join(f"{to_graph6(graph)}\n" for graph in atlas(6))
SPARSE = b"".join(nx.to_sparse6_bytes(graph.to_networkx(), header=False) for graph in atlas(6))


def search(content, **options):
    Path("graphs.g6").write_bytes(content.encode() if isinstance(content, str) else content)
    return run_search(stream="graphs.g6", agents=3, goals="EF1+SO", jobs=1, **options)


@pytest.mark.parametrize(
    "content",
    [
        SIX,
        SIX.rstrip(),
        f">>graph6<<{SIX}\n\n",
        SIX.replace("\n", " \r\n").encode("utf-8-sig"),
        SIX.encode("utf-16"),
        gzip.compress(SIX.encode()),
        b">>sparse6<<" + SPARSE,
    ],
    ids=["plain", "no-newline", "header", "windows", "utf-16", "gzip", "sparse6"],
)
def test_a_stream_is_counted_but_never_covers_the_class(content):
    result = search(content)
    [cell] = result.cells
    assert (cell.graphs, cell.witnesses, cell.complete, result.finished) == (122, 6, False, True)
    assert sql(DB, "SELECT sum(induced_minimal), sum(subgraph_minimal) FROM witnesses") == [(3, 0)]
    assert sql(DB, "SELECT least_up_to FROM least_alphas") == [(None,)]


def test_a_stream_saves_a_later_search_nothing_and_is_known_again(monkeypatch):
    search(SIX)
    before = contents(DB)
    tasks = record_tasks(monkeypatch)
    pipe = io.BytesIO(SIX.encode())
    run_search(stream=pipe, agents=3, goals="EF1+SO", jobs=1)
    assert (tasks, contents(DB), pipe.closed) == ([], before, False)
    [cell] = run_search(vertices=6, agents=3, goals="EF1+SO", jobs=1).cells
    assert cell.complete
    assert len(tasks) == cell.shard_count
    assert search(SIX[:-5]).cells[0].graphs == 121


def test_isomorphic_repeats_are_stored_once():
    graph, chance = multipartite(2, 3), random.Random(1)
    copies = [to_graph6(graph.induced(chance.sample(range(5), 5))) for _ in range(40)]
    [cell] = search("\n".join(copies)).cells
    assert (cell.graphs, cell.witnesses, cell.stored) == (40, 40, 1)
    assert sql(DB, "SELECT graph6, smallest FROM witnesses") == [(K23, 1)]


def test_graphs_left_out_are_counted_in_a_notice():
    notices = []
    lines = [to_graph6(graph) for size in (3, 5, 6) for graph in atlas(size, isolated=True)]
    result = search("\n".join(lines), vertices="2-5", classes="connected", notify=notices.append)
    assert [(cell.vertices, cell.graphs) for cell in result.cells] == [(5, 21)]
    assert notices == [
        "left out 173 of the graphs in graphs.g6: 4 with no more vertices than agents, "
        "11 with an isolated vertex, 2 outside the class, 156 outside the range of vertices"
    ]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (SIX[:-2], "line 122: cut off in mid-line"),
        (SPARSE[:-1], "line 122: .*cut off"),
        (gzip.compress(SIX.encode())[:-9], "cannot read graphs.g6"),
        ("DFw\n\nDF w\n", "line 3: ' ' cannot occur"),
        ("DFw\nDFx\n", "line 2: .*stray bits"),
        (b"DFw\n\xff\xfe\x00\n", "line 2"),
        (SIX * 600 + "E\n", "line 73201"),
        (nx.to_graph6_bytes(nx.path_graph(65)), "65 vertices is past the limit"),
        (":~~~~~~~~\n", "past the limit"),
        ("", "holds no graph"),
        ("Bw\n", "no more vertices than agents"),
    ],
    ids=range(11),
)
def test_a_bad_stream_is_refused_before_anything_is_made(content, complaint):
    with pytest.raises(InputError, match=complaint):
        search(content)
    assert not Path(DB).exists()


def test_the_longest_graphs_are_read():
    [cell] = search(nx.to_graph6_bytes(nx.star_graph(63)) * 2).cells
    assert (cell.vertices, cell.graphs, cell.witnesses) == (64, 2, 0)


def search_of(stream, db, **settings):
    asked = {"agents": 3, "goals": "EF1+TS", "jobs": 1}
    return cutfair.run_search(stream=stream, db=db, **asked, **settings)


def test_any_iterable_of_graphs_is_a_stream(tmp_path):
    graphs = [nx.complete_bipartite_graph(2, 3), nx.path_graph("abcde"), nx.empty_graph(5)]
    lines = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)
    [cell] = search_of(iter(graphs), tmp_path / "one.db").cells
    assert (cell.graphs, cell.witnesses, cell.complete) == (2, 1, False)
    assert search_of(io.BytesIO(lines), tmp_path / "file.db").cells == (cell,)
    assert search_of(lines.decode().split(), tmp_path / "texts.db").cells == (cell,)


@pytest.mark.parametrize("error", [RuntimeError("lost"), OSError("lost"), SystemExit("lost")])
def test_a_generator_that_raises_is_incomplete_and_changes_nothing(error, tmp_path):
    def graphs():
        yield nx.complete_bipartite_graph(2, 3)
        raise error

    with pytest.raises(cutfair.IncompleteError, match="lost") as caught:
        search_of(graphs(), tmp_path / "new.db")
    assert caught.value.__cause__ is error
    assert not (tmp_path / "new.db").exists()


@pytest.mark.parametrize(
    ("stream", "words"),
    [
        ([nx.path_graph(5), 7], "item 2 .* not int"),
        (nx.path_graph(5), "not Graph"),
        ([], "no gr"),
    ],
)
def test_an_iterable_of_other_things_is_refused(stream, words, tmp_path):
    with pytest.raises(cutfair.InputError, match=words):
        search_of(stream, tmp_path / "new.db")


def test_the_census_shows_a_stream_by_its_name(cli, tmp_path):
    db, name = tmp_path / "named.db", "mine: <b> & 100%"
    (tmp_path / "in.g6").write_text("DFw\n")
    words = ["search", "-n", 3, "-g", "EF1+TS", "-j", 1, "--db", db, "--name", name]
    assert cli(*words, "--from", tmp_path / "in.g6").returncode == 0
    assert f"the graphs of {name} (stream:" in cli("catalog", "census", "--db", db).stdout
    [cell] = cutfair.census(db=db)
    assert (cell.stream_name, cell.complete) == (name, False)
    assert cutfair.audit(db=db, jobs=1).passed
    assert cli(*words).returncode == 2
    with pytest.raises(cutfair.InputError, match="one line"):
        search_of(["DFw"], db, stream_name="two\nlines")

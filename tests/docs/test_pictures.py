from pathlib import Path

from docs.pictures import DOCS, draw_all, smallest_for_four_agents
from proof_support import FIFTEEN

from cutfair.formats.reading import as_graph
from cutfair.search.canonical import canonical_graph6


def test_the_manuals_pictures_are_what_cutfair_draws():
    draw_all(Path())
    drawn = {path.name: path.read_bytes() for path in Path().iterdir()}
    kept = {path.name: path.read_bytes() for path in DOCS.glob("*.svg")}
    assert drawn == kept, "run python tests/docs/pictures.py"


def test_the_large_picture_is_of_the_published_witness():
    assert canonical_graph6(as_graph(smallest_for_four_agents())) == FIFTEEN

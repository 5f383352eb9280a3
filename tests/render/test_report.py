import gzip
import html
import os
import re
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

from cutfair import add_weighted_witness, prove
from cutfair.api.all_graphs import run_search
from cutfair.api.report import report
from cutfair.encodings.certificates import Certificate
from cutfair.encodings.manifest import check_certificate
from cutfair.model.errors import CheckError

NAME = "<script>alert(1)</script><b>"
PAPER = "https://arxiv.org/abs/2511.03629"


def edit(db, statement, *parameters):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute(statement, parameters)


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.db"
    run_search(vertices="4-6", agents="3-4", goals=["EF1+TS", "EF1+SO"], db=path, jobs=1)
    run_search(vertices=8, agents=4, goals=["EF1+TS"], shard="0/2", db=path, jobs=1)
    run_search(vertices="5-6", agents=4, goals=["EFX+TS"], classes=["forest"], db=path, jobs=1)
    prove(vertices=5, agents=4, goals="EF1+TS", db=path, jobs=1)
    edit(path, "UPDATE graphs SET name = ? WHERE name = 'K(1,2,3)'", NAME)
    return path


@pytest.fixture(scope="module")
def site(db):
    return report(db.parent / "site", db=db, jobs=1).index.parent


@pytest.fixture
def page():
    """A page of the system's Chromium; the test fails if its console shows an error."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        chromium = None
    if chromium is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
            "needs Chromium and playwright"
        )
    problems = []
    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as browser:
        page = browser.new_page(offline=True)
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith("file:") or problems.append(sent.url))
        yield page
    assert problems == []


def text_of(path):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", path.read_text("utf-8"))).split())


def findings_of(index):
    """The text of each finding, and where its link leads."""
    section = re.search(r'<ol class="findings">(.*?)</ol>', index.read_text("utf-8"), re.DOTALL)[1]
    return [
        (" ".join(re.sub(r"<[^>]+>", "", item).split()), re.search(r'href="([^"]+)', item)[1])
        for item in section.split("<li>")[1:]
    ]


def test_the_gallery_filters_in_a_browser(site, page):
    from playwright.sync_api import expect

    page.goto((site / "index.html").as_uri())
    cards = page.locator(".cards > li:visible")
    expect(cards).to_have_count(7)  # K(2,3), and the six EF1+SO witnesses on 6 vertices
    page.select_option("[name=goal]", "EF1+SO")
    page.select_option("[name=agents]", "4")
    expect(cards).to_have_count(2)
    page.select_option("[name=minimal]", "smallest")
    expect(cards.locator("strong")).to_have_text([NAME])
    page.click("text=Clear")
    page.fill("[name=text]", "k2,3")
    expect(cards).to_have_count(1)
    page.select_option("[name=class]", "forest")
    expect(page.locator("#matches")).to_contain_text("Nothing in the gallery matches")

    page.click(".map a[data-goal='EF1+TS'][data-vertices='5']")
    expect(cards.locator("strong sub")).to_have_text(["2,3"])
    expect(cards.locator("img")).not_to_have_js_property("naturalWidth", 0)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    cards.locator("a").click()
    expect(page.locator("#goals")).to_contain_text(
        "follows from EF1+TS that no allocation is EF1+PO"
    )
    expect(page.locator("#ef1-ts-n3")).to_contain_text("at least 4 remains")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_every_link_but_the_papers_stays_inside_the_site_and_no_name_is_markup(site):
    for path in site.rglob("*.html"):
        text = path.read_text(encoding="utf-8")
        assert "<b>" not in text
        for link in set(re.findall(r'(?:href|src)="([^"]+)', text)) - {"data:,", PAPER}:
            file, _, anchor = link.partition("#")
            target = path.parent / file if file else path
            assert target.is_file(), link
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), link


def test_the_paper_and_the_terms_come_before_the_findings_and_those_before_the_map(site):
    text = (site / "index.html").read_text(encoding="utf-8")
    marks = [PAPER, "<dfn>witness", "<dt>TS</dt>", 'class="findings"', 'class="map"']
    assert sorted(marks, key=text.index) == marks


def test_the_map_keeps_its_states_apart(site):
    text = (site / "index.html").read_text(encoding="utf-8")
    row = re.search(r"<var>n</var> = 4</th>(.*?)</tr>", text, re.DOTALL)[1]
    states = re.findall(r'class="([\w -]+)"', row)
    assert states == ["none by-lemma", "none", "unsearched", "partial"]
    assert "EFX+TS <small>the graphs of class forest</small>" in text


def test_the_findings_claim_only_the_range_that_is_settled(site):
    (boundary, proof), *others = findings_of(site / "index.html")
    assert boundary.startswith(
        "EF1+TS fails for 3 agents No allocation of K2,3 is EF1 and TS, and no graph on fewer "
        "vertices is a witness; for 4 agents there is no witness on up to 6 vertices. "
    )
    assert proof.endswith("#ef1-ts-n3")
    assert any("SO can force" in text for text, _ in others)
    assert not any("tends to 0" in text for text, _ in others)


def test_no_finding_rests_on_a_dispute(db):
    shutil.copy(db, "cutfair.db")
    edit("cutfair.db", "UPDATE sweeps SET dispute = 'x' WHERE goal = 'EF1+TS' AND vertices = 6")
    edit("cutfair.db", "UPDATE sweeps SET dispute = 'x' WHERE goal = 'EF1+SO'")
    ((text, _),) = findings_of(report("site", limit=1, timeout=0, jobs=1).index)
    assert "for 4 agents there is no witness on up to 5 vertices (by lemma)" in text


def test_a_catalog_without_a_witness_says_how_far_it_looked():
    run_search(vertices="4-5", agents="3-4", goals=["EF1", "EF1+wTS"], jobs=1)
    ((text, link),) = findings_of(report("site", jobs=1).index)
    assert "With 3 to 4 agents, no graph on up to 5 vertices" in text
    assert ("EF1+wTS" in text, link) == (True, "#map")


def test_a_witness_that_was_only_counted_is_not_denied():
    run_search(vertices="4-5", agents=3, goals="EF1+TS", jobs=1)
    edit("cutfair.db", "DELETE FROM witnesses")
    edit("cutfair.db", "DELETE FROM records")
    assert "No witness was found" not in text_of(report("site", jobs=1).index)


def test_a_weaker_goal_lends_its_proof():
    run_search(vertices=5, agents=3, goals=["EF1+TS", "EFX+TS"], jobs=1)
    edit("cutfair.db", "DELETE FROM certificates")
    result = report("site", jobs=1)
    (page,) = Path("site/witnesses").glob("*.html")
    assert "EFX+TS 3 " in text_of(page)
    assert '<a href="#ef1-ts-n3">implied by EF1+TS</a>' in page.read_text("utf-8")
    assert (result.witnesses, result.uncertified, len(list(page.parent.glob("*.zip")))) == (2, 0, 1)


def test_lost_witnesses_are_announced():
    harmed = Path(__file__).parents[1] / "fixtures" / "harmed-by-merge.db.gz"
    Path("cutfair.db").write_bytes(gzip.decompress(harmed.read_bytes()))
    assert "The catalog has lost" in text_of(report("site", limit=1, timeout=0, jobs=1).index)


def test_each_graph_has_one_page_whose_certificates_are_valid(site):
    pages = list(site.glob("witnesses/*.html"))
    assert len(pages) == 7
    for path in pages:
        archives = list(path.parent.glob(f"*-{path.stem}.zip"))
        assert len(archives) == path.read_text("utf-8").count("Download the certificate") > 0
        for archive in archives:
            certificate = Certificate.from_bytes(archive.read_bytes())
            check_certificate(certificate)
            assert f"<code>{certificate.graph6}</code>" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(("limit", "cells"), [(4, {}), (5, {7: 3})])
def test_a_small_cell_is_shown_whole_or_not_at_all(limit, cells):
    run_search(vertices="4-7", agents=3, goals="EF1+TS", jobs=1)
    report("site", limit=limit, timeout=0, jobs=1)
    sizes = Counter(int(path.name[1]) for path in Path("site/witnesses").glob("*.html"))
    assert sizes == {5: 1, 6: 1, **cells}


def test_a_new_report_replaces_an_old_one_and_says_what_it_leaves_out(cli, db, site):
    shutil.copytree(site, "site")
    Path("site/witnesses/notes.txt").write_text("mine")
    result = cli("report", "site", "--db", db, "-g", "EF1+TS", "--limit", 1, "-j", 1)
    assert (result.returncode, result.stdout) == (0, "site/index.html\n")
    assert "has 1 of the 2 minimal" in Path("site/index.html").read_text(encoding="utf-8")
    assert len(list(Path("site/witnesses").glob("*.html"))) == 1
    assert Path("site/witnesses/notes.txt").read_text() == "mine"


def test_the_published_findings_and_missing_certificates(cli):
    goals = ["-g", "EF1+PO", "-g", "EF1+SO", "-n", "3-4"]
    result = cli("report", "site", "--published", *goals, "--limit", 1, "--timeout", 0, "-j", 1)
    assert "have no certificate" in result.stderr
    assert "theorem-5" in text_of(Path("site/index.html"))
    findings = findings_of(Path("site/index.html"))
    for said in (
        "on 15 vertices is EF1 and PO, and no graph on fewer vertices is a witness",
        "down to 5/8",
        "below the least found without weights",
        "tends to 0",
    ):
        (link,) = (link for text, link in findings if said in text)
        file, _, anchor = link.partition("#")
        assert f'id="{anchor}"' in Path("site", file).read_text("utf-8")


def test_the_front_page_says_what_lies_beyond_the_search_and_what_counts_rest_on():
    index = report("site", goals="EF1+PO", limit=1, timeout=0, jobs=1, published=True).index
    assert "on larger graphs it fails for those too" in findings_of(index)[0][0]
    for said in (
        "Theorem B",
        "Theorem E",
        "rests on cutfair\u2019s own lemmas",
        "by lemma: there is",
    ):
        assert said in text_of(index)
    pages = list(map(text_of, Path("site/witnesses").glob("*.html")))
    assert any("too many allocations" in text and "No certificate" in text for text in pages)
    assert not any("A certificate covers" in text for text in pages)


def test_a_finding_has_the_certificate_of_what_it_says_under_any_time_limit():
    add_weighted_witness("Es|o with weights 1,1,1,13,3,4,3,4,3,4", 4, "EF1+PO")
    run_search(vertices=5, agents=3, goals="EF1+TS", jobs=1)
    edit("cutfair.db", "DELETE FROM certificates")
    result = report("site", timeout=1e-9, jobs=1)
    assert result.uncertified == 0
    (link,) = (link for text, link in findings_of(result.index) if "PO can force" in text)
    page = Path("site", link.removesuffix("#alpha"))
    name = re.search(r'id="alpha".*?href="([^"]+)', page.read_text("utf-8"), re.DOTALL)[1]
    certificate = Certificate.from_bytes((page.parent / name).read_bytes())
    check_certificate(certificate)
    ratios = (Fraction(low, rest) for rest in range(1, 38) for low in range(rest + 1))
    following = min(ratio for ratio in ratios if ratio > Fraction(3, 4))
    assert (str(certificate.goal), certificate.verdict) == (f"{following}-EF1+PO", "none")


def test_a_finding_on_the_literatures_efx_is_for_non_empty_bundles():
    run_search(vertices=5, agents=3, goals="EFX00", jobs=1)
    index = report("site", jobs=1).index
    assert findings_of(index)[0][0].startswith("EFX00 fails for 3 agents, with non-empty bundles")
    assert "Theorem E" not in text_of(index)


@pytest.mark.parametrize("target", ["mine", "mine/index.html"])
def test_what_is_no_report_is_left_alone(cli, db, target):
    Path("mine").mkdir()
    Path("mine/index.html").write_text("my page")
    assert cli("report", target, "--db", db).returncode == 2
    assert [path.read_text() for path in Path("mine").iterdir()] == ["my page"]


def test_a_row_that_is_no_witness_stops_the_report(db):
    shutil.copy(db, "wrong.db")
    edit("wrong.db", "UPDATE witnesses SET goal = 'EF1' WHERE goal = 'EF1+TS' AND vertices = 6")
    with pytest.raises(CheckError, match="is no witness"):
        report("site", db="wrong.db", jobs=1)
    assert not Path("site/index.html").exists()

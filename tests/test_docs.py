import re

import pytest

from ciprop import __version__
from ciprop.intervals.methods import ALL_METHODS
from ciprop.planning.results import ROW_KEYS
from ciprop.proportion.binomial_limits import METHODS
from ciprop.report.references import REFERENCES
from docs.generate import regenerated, result_columns
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_current_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert regenerated(text) == text, "run python docs/generate.py"
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text)
    assert [link for link in links if not leads_somewhere(page.parent / (link[0] or page.name), link[1])] == []


def leads_somewhere(path, anchor):
    if not (anchor and path.exists()):
        return path.exists()
    headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return anchor in (re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)


def test_the_table_of_result_columns_has_every_one():
    listed = re.findall(r"^\| `(.*?)`", result_columns(), re.MULTILINE)
    assert sorted(" ".join(listed).split()) == sorted(ROW_KEYS)


def test_every_method_has_a_reference():
    assert {*(one.authors for one in ALL_METHODS), *(one.source for one in METHODS.values())} == set(REFERENCES)


def test_the_changelog_and_the_citation_are_for_this_version():
    assert re.findall("^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)[0] == __version__
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")

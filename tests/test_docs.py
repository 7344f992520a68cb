import re

import pytest

from ciprop import __version__
from ciprop.intervals.methods import ALL_METHODS
from ciprop.proportion.binomial_limits import METHODS
from ciprop.report.references import REFERENCES
from docs.generate import regenerated
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_current_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert regenerated(text) == text, "run python docs/generate.py"
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_every_method_has_a_reference():
    assert {*(one.authors for one in ALL_METHODS), *(one.source for one in METHODS.values())} == set(REFERENCES)


def test_the_changelog_and_the_citation_are_for_this_version():
    assert re.findall("^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)[0] == __version__
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")

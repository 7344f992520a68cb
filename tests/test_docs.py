import re

import pytest

from ciprop.intervals.methods import ALL_METHODS
from ciprop.report.references import REFERENCES
from ciprop_addin import udfs
from docs.generate import regenerated
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_current_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert regenerated(text) == text, "run python docs/generate.py"
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_every_method_has_a_reference():
    assert {method.authors for method in ALL_METHODS} == set(REFERENCES)


RECIPES = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^ciprop (.*?) +# (.*)", RECIPES + PAGES[0].read_text(encoding="utf-8"), re.MULTILINE)


def test_every_recipe_has_an_answer():
    assert len(COMMANDS) == RECIPES.count("\nciprop ") + 2 > 10


@pytest.mark.parametrize(("command", "answers"), COMMANDS)
def test_a_recipe_gives_its_answer(run, command, answers):
    rows = run(command, "--format", "json").rows
    for key, *values in map(str.split, answers.split(",")):
        decimals = len(values[0].partition(".")[2])
        assert [f"{row[key]:.{decimals}f}" for row in rows] == values


def test_the_recipe_for_pass_gives_its_answer():
    section = RECIPES.split("## Coming from PASS")[1]
    block = [list(pair) for pair in re.findall(r"^\| (.*) \| (.*) \|$", section, re.MULTILINE)[1:]]
    assert f"gives {udfs.CI_SOLVE('n1', block)}." in section

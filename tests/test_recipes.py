"""The manual's recipes give the answers that it prints, in a spreadsheet and on the command line."""

import re

import pytest
from openpyxl import load_workbook

from ciprop_addin import udfs
from tests.standalone.engines import InIronCalc
from tests.support import ROOT

RECIPES = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
OTHERS = "".join((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/proportion.md"))
COMMANDS = re.findall(r"^ciprop (.*?) +# (.*)", RECIPES + OTHERS, re.MULTILINE)
STEPS = re.findall(r"In \[[^]]+\]\(([^)]+)\): (.*?)\. It shows \*\*(.*?)\*\*", " ".join(RECIPES.split()))


def test_every_recipe_has_an_answer():
    assert len(COMMANDS) == RECIPES.count("\nciprop ") + OTHERS.count("\nciprop ") > 10
    assert len(STEPS) == RECIPES.count("\nIn [") > 10


@pytest.mark.parametrize(("command", "answers"), COMMANDS)
def test_a_command_gives_its_answer(run, command, answers):
    rows = run(command, "--format", "json").rows
    for key, *values in map(str.split, answers.split(",")):
        decimals = len(values[0].partition(".")[2])
        key = "assurance" if key == "power" else key
        assert [f"{row[key]:.{decimals}f}" for row in rows] == values


def edits(steps):
    return [re.fullmatch(r"(.*) (?:`(.*)`|blank)", step).groups() for step in steps.split(", ")]


def labelled(words, labels):
    """The first label that has these words, as a reader would find it."""
    return next(key for key, label in labels.items() if re.search(rf"\b{re.escape(words)}\b", label or ""))


def standalone_headline(path, steps):
    model = InIronCalc(path).model
    for words, typed in edits(steps):
        row = labelled(words, {row: model.get_cell_value(0, row, 1) for row in range(7, 30)})
        model.set_user_input(0, row, 3, typed if typed.isdigit() else f"'{typed}")
        # A choice may change the labels of the cells that follow.
        if not typed[0].isdigit():
            model.evaluate()
    model.evaluate()
    return model.get_cell_value(0, 2, 1)


def live_headline(path, steps):
    book = load_workbook(path)
    cells = {
        name[7:]: book["Design"][one.attr_text.partition("!")[2]]
        for name, one in book.defined_names.items()
        if name.startswith("design_")
    }
    values = {name: cell.value for name, cell in sorted(cells.items(), key=lambda item: item[1].row)}

    def words_shown():
        return dict(udfs.CI_TABLE([list(pair) for pair in values.items()], "answer"))

    for words, typed in edits(steps):
        labels = words_shown()
        values[labelled(words, {name: labels[name] for name in values})] = typed
    return "{headline} {message}".format(**words_shown())


@pytest.mark.parametrize(("file", "steps", "answer"), STEPS)
def test_the_steps_in_a_planner_give_their_answer(file, steps, answer):
    headline = standalone_headline if "standalone" in file else live_headline
    assert answer in headline(ROOT / "docs" / file, steps).replace(":", "").split()


def test_the_recipe_for_pass_gives_its_answer():
    section = RECIPES.split("## Coming from PASS")[1]
    block = [list(pair) for pair in re.findall(r"^\| (.*) \| (.*) \|$", section, re.MULTILINE)[1:]]
    assert f"gives {udfs.CI_SOLVE('n1', block)}." in section

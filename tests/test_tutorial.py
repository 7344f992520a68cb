"""The tutorial's steps give the answers that it quotes, and its pictures are those that the script makes."""

import re
import shutil
from functools import cache

from docs.pictures import FOLDER, PREBUILT, STEPS, WRITTEN
from tests.standalone.engines import InIronCalc

TUTORIAL = (FOLDER / "tutorial.md").read_text(encoding="utf-8")
# The words of each step, by the picture that follows them.
WORDS = {picture: words for words, picture in re.findall(r"(?s)\*\*\d\..*?\*\*(.*?)!\[.*?images/(.*?)\.png", TUTORIAL)}


def typed_in(words):
    def value(typed):
        return float(typed.rstrip("%")) / (100 if "%" in typed else 1) if typed[0].isdigit() else typed

    return set(map(value, re.findall("`(.*?)`", words)))


def test_each_step_shows_what_the_tutorial_says():
    opened, typed_so_far, answers = cache(InIronCalc), set(), 0
    for step in STEPS:
        book, words = opened(PREBUILT / step.file), " ".join(WORDS[step.picture].split())
        typed = {value for values in step.typed.values() for value in values}
        typed_so_far |= typed_in(words)
        assert typed_in(words) <= typed <= typed_so_far, step.picture
        book.fill(step.typed)
        shown = " ".join(str(cell) for row in book.area(step.cells) for cell in row)
        for answer in re.findall(r"\*(.*?)\*", words):
            assert answer in shown, step.picture
            answers += 1
    assert answers >= len(STEPS) - 1


def test_the_forest_plot_is_of_the_same_trial(run):
    command, _ = WRITTEN["forest"]
    assert f"ciprop {command}\n" in WORDS["forest"]
    shutil.copy(FOLDER / "sites.csv", ".")
    common = run(command.replace("--better higher -o forest.xlsx", "--format json")).rows[-1]
    assert {common[name] for name in ("x1", "n1", "x2", "n2")} < typed_in(WORDS["counts"])
    assert run(command).status == 0


def test_the_script_makes_every_picture():
    assert {path.stem for path in (FOLDER / "images").iterdir()} == {*(step.picture for step in STEPS), *WRITTEN}

"""The sentence about a finished study, and the three measures that it leads."""

from pathlib import Path

import pytest

import ciprop
from ciprop.intervals.measures import MEASURES
from ciprop.wording import digits, findings
from ciprop_workbooks.standalone.engine.expression import Expr, compiling, text
from ciprop_workbooks.standalone.engine.formulas import value_of
from tests.support import INPUTS, limits


def sentences(ran):
    return " ".join(ran.out.split("\n\n")[0].split())


def test_three_measures_follow_a_sentence_for_a_paper(run):
    ran = run("interval 14/60 27/61")
    assert sentences(ran) == (
        "The outcome occurred in 14 of 60 (23.3%) with treatment and 27 of 61 (44.3%) with control: a risk ratio of "
        "0.53 (95% CI 0.30 to 0.89; p = 0.015). The interval is by Miettinen and Nurminen's score method, and the "
        "p-value by the N-1 chi-square test."
    )
    assert ran == run("interval 14/60 27/61 --measure all")
    found = {row["measure"]: limits(row) for row in run("interval 14/60 27/61 --format json").rows}
    assert found == {measure: ciprop.confint(measure, 14, 60, 27, 61) for measure in ("or", "rr", "rd")}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("5/10 0/12", "a risk difference of 50.0 percentage points (95% CI"),
        ("5/10 0/12 --measure or", "an odds ratio of infinity (95% CI 2.33 to infinity; p = 0.006)"),
        ("0/10 0/12 --measure rr", "with control: the risk ratio is undefined."),
        ("0/10 0/12 --measure rd --method wald", "(95% CI 0.0 to 0.0; p > 0.99)"),
        ("8/18198 162/18325 --measure ve --null 30%", "8 of 18,198 (0.044%)"),
        ("8/18198 162/18325 --measure ve --null 30%", "97.5%; p < 0.001 against a vaccine efficacy of 30%)"),
        ("14/60 27/61 --measure rr --null 0.89", "0.3047 to 0.8890; p = 0.0495 against a risk ratio of 0.89)"),
        ("14/60 27/61 --interval lower", "lower confidence limit 0.33; one-sided p > 0.5)"),
        ("14/60 27/61 --measure or --method exact", "Fisher's exact test with the smaller tail doubled."),
        ("14/60 27/61 --study-type case-control --method all", "(44.3%) controls: an odds ratio of 0.38 (95% CI 0.18"),
        ("14.5/60 27/61 --deff 1.5", "on counts divided by a design effect of 1.5."),
        ("--paired 59 6 16 80 --measure or", "The odds ratio is that of the discordant pairs, 6 to 16."),
        (
            "85/100 86/100 --measure rd --null -10%",
            "-10 percentage points is not ruled out, since the interval includes",
        ),
        ("85/100 86/100 --measure rd --null -12%", "or lower is ruled out, since the interval lies wholly above it"),
        ("85/100 86/100 --measure rr --null 1.2", "or higher is ruled out, since the interval lies wholly below"),
        ("212/250 219/248 --measure rd --null -10%", "lies wholly above it (one-sided p = 0.019)."),
        ("5/150 0/148", "under 5, and Fisher's exact test with the smaller tail doubled gives p = 0.062."),
        ("0/148 5/150 --measure ve --interval lower", "Fisher's exact test gives one-sided p = 0.031."),
    ],
)
def test_the_sentence_fits_the_case(run, line, words):
    assert words in sentences(run(f"interval {line}"))


@pytest.mark.parametrize(
    "line",
    [
        "10/150 0/150",
        "5/150 0/148 --measure or --method exact",
        "5/150 0/148 --measure rd --null 10%",
        "5/150 0/148 --deff 2",
        "4.5/150 0/148",
        "--paired 5 3 0 1",
    ],
)
def test_fishers_test_is_added_only_where_it_is_wanted_and_applies(run, line):
    assert "expected count" not in sentences(run(f"interval {line}"))


def test_a_file_has_a_sentence_only_if_it_holds_one_table(run):
    flags = "--group arm --control usual --outcome responded --event Yes"
    assert "in the new group and 1 of 3" in sentences(run(f"interval {flags}", INPUTS / "one_row_per_subject.csv"))
    assert "outcome occurred" not in run("interval", INPUTS / "counts_meta.csv").out


@pytest.mark.parametrize(
    ("p", "words"),
    [
        (0.00099, "p < 0.001"),
        (0.0496, "p = 0.0496"),
        (0.05, "p = 0.050"),
        (0.05003, "p = 0.05003"),
        (0.456, "p = 0.46"),
    ],
)
def test_a_p_value_is_never_rounded_onto_alpha(p, words):
    assert findings.p_value(p) == words


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--null 1", "one measure"), ("-o out.xlsx", "one measure"), ("--method exact", "for the risk ratio, method")],
)
def test_what_needs_one_measure_says_so(refused, flags, cause):
    assert cause in refused(f"interval 14/60 27/61 {flags}")


@pytest.mark.parametrize("measure", ["rr", "rd"])
def test_formulas_give_the_same_sentence(measure):
    def sentence(x1, n1, estimate, lower, upper, p):
        chosen, counted = MEASURES[measure], findings.events_among(x1, n1)
        places = findings.interval_places(chosen, estimate, lower, upper, chosen.no_effect)
        interval = findings.confidence_interval(chosen, 0.95, lower, upper, places)
        effect = findings.effect_found(chosen, estimate, places, interval, findings.p_value(p))
        return findings.finding(findings.outcomes(counted, counted), effect, chosen)

    found = ciprop.confint(measure, 14, 6000, 27, 6100)
    numbers = (14, 6000, *found, found.p_value)
    cells = {Expr("cell", at): number for at, number in enumerate(numbers)}
    with compiling():
        formula = text(sentence(*cells))
    assert value_of(formula, cells.get) == digits.typeset(sentence(*numbers))


@pytest.mark.parametrize(
    ("headings", "flagged", "first", "second"),
    [
        ("Experimental cases,Experimental N,Control cases,Control N", False, "the Experimental group", "the Control"),
        ("deaths_drug,n_drug,deaths.placebo,n.placebo", True, "the drug group", "the placebo group"),
        ("Dose 2.5 (n),Dose 2.5 size (N),Usual care events,Usual care total", True, "the Dose 2.5 group", "Usual care"),
        ("Events 1,Total 1,Events 2,Total 2", False, "with treatment", "with control"),
        ("sick,all,ill,everyone", True, "with treatment", "with control"),
        ("deaths a,deaths of a,deaths a 2,deaths of a too", True, "with treatment", "with control"),
    ],
)
def test_headings_name_the_groups_only_where_they_can(run, headings, flagged, first, second):
    Path("in.csv").write_text(f"{headings}\n14,60,27,61\n")
    flags = [f"--{key}={name}" for key, name in zip(("x1", "n1", "x2", "n2"), headings.split(",")) if flagged]
    about_first, about_second = sentences(run("interval in.csv", *flags)).split(" and 27 of 61")
    assert first in about_first
    assert second in about_second


def test_a_note_calls_a_measure_what_its_row_does(run):
    assert "rr mn: the risk ratio is undefined" in run("interval 0/10 0/10").out

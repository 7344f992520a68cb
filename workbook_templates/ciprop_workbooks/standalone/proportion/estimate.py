"""The form that finds how many subjects estimate a proportion well enough, or how well a given number will."""

import numpy as np

from ciprop import facts
from ciprop.intervals.limits import TWO_SIDED
from ciprop.planning.caution_rules import is_small_count
from ciprop.planning.enrolment import enrolment
from ciprop.proportion import proportion_sentences as said
from ciprop.proportion.binomial_limits import WALD, WALD_TYPE, WILSON
from ciprop.proportion.survey import (
    ENDLESS,
    effective_size,
    margins_in_a_width,
    textbook_size,
)
from ciprop.report.target_curve import with_key
from ciprop.typed.caps import MIN_SIZE
from ciprop.wording import digits
from ciprop.wording.digits import either
from ciprop.wording.notes import PLAIN_NOTES
from ciprop.wording.statement_order import Statement

from ...xlsx.styles import WITH_THOUSANDS
from ..engine.expression import Term, call, text
from ..engine.grid import Grid
from ..forms.sizing.curve import PLAN_AT
from ..forms.word_cells import WordCells
from .estimate_search import EstimateSearch
from .question import (
    ELSEWHERE,
    SHARE_FORMAT,
    Page,
    Plot,
    Question,
    Reader,
    Shown,
    add_words,
    by_method,
    is_among,
    remark,
)


def _page(reader: Reader) -> Page:
    work = EstimateSearch(reader)
    grid = Grid("EstimateWords", "The answer in figures and words.", 1)
    why_not = grid.add("Why there is no answer", work.why_no_answer())
    answered = grid.add("Answered", why_not.equals(""))
    cells, (p, _, deff, population), dropout = WordCells(grid, answered), work.survey, reader["dropout"]
    n, lower, upper, margin = map(
        cells.number, ("n", "Lower", "Upper", "Margin"), (work.n, work.lower, work.upper, work.margin)
    )
    needed = cells.number("Needed, with dropouts", enrolment(n, dropout))
    is_possible, is_census = needed <= population, n.equals(population)
    enrolled = cells.number("To enrol", call("IF", is_possible, needed, "too many"))

    places = cells.number("Decimals", said.places_for(lower, upper, margin * reader.by_interval(margins_in_a_width)))
    ends = said.Ends(*(cells.cell(label, said.percent(end, places)) for label, end in (("From", lower), ("To", upper))))
    sample = cells.cell("Sample", said.subjects(digits.count(n), dropout))
    level = cells.cell("Level", digits.percentage(reader["confidence"]))
    to_enrol = cells.cell("Enrol", digits.count(needed))
    is_finite = population < ENDLESS
    everyone = cells.cell("Population", either(is_finite, digits.count(population)))
    method = cells.cell("Method", f"{by_method(work.method, lambda one: one.phrase)}")
    points = cells.cell("Points", said.points(margin, places))
    precision = reader.by_interval(
        lambda side: text(said.precision(sample, side, level, method, is_finite, deff, ends, points))
    )
    statement = Statement(
        said.expectation(digits.proportion(p), everyone, is_finite),
        design_effect=either(is_census, "", either(deff > 1, said.design_effect(deff))),
        size=either(is_census, said.census(everyone), f"{precision}"),
        chance=either(is_census, "", said.only_if_as_expected(p)),
        enrolment=said.enrolment(to_enrol, dropout, is_possible, everyone),
    )
    expected = reader.by_interval(lambda side: text(said.expected_interval(side, level, ends)))
    usual = cells.number(
        "By calculators", call("IF", reader["solving"], textbook_size(work.survey, reader["half_width"]), n)
    )
    differs = call("AND", usual > 0, np.abs(usual - n) > 0, call("NOT", is_among(work.method, [WALD])))
    words = add_words(
        grid,
        answered,
        why_not,
        headline=either(reader["solving"], sample, f"To within {points}"),
        first_line=f"{expected}.{remark((dropout > 0) & is_possible, said.to_enrol(to_enrol, dropout))}",
        second_line=remark(differs, said.by_calculators(digits.count(usual))),
        message=cells.cell(
            "Notes",
            _notes(work, n, margin) + remark(call("NOT", is_possible), said.too_few_to_enrol(everyone, dropout)),
        ),
        statement=f"{cells.joined(statement)}",
    )
    figures = {
        "n": Shown("Subjects", n.column, WITH_THOUSANDS),
        "n_enrolled": Shown("To enrol", enrolled.column, WITH_THOUSANDS),
        "half_width": Shown("Margin of error", margin.column, SHARE_FORMAT),
    }
    return Page(
        [work.search, work.curve, grid],
        words,
        figures,
        unshown={"lower": lower.column, "upper": upper.column},
        plot=Plot(with_key("Subjects"), "Margin of error, in percentage points", work.line, work.mark, PLAN_AT),
    )


def _notes(work: EstimateSearch, n: Term, margin: Term) -> str:
    reader, p = work.reader, work.survey.p
    rarer = effective_size(work.survey, n) * call("MIN", p, 1 - p)
    is_a_sample, is_judged = n < work.survey.population, reader["half_width"] > 0
    verdict = either(work.meets(margin), PLAIN_NOTES[facts.TargetMet], PLAIN_NOTES[facts.TargetMissed])
    beyond = (
        f"With so many subjects a spreadsheet cannot be trusted for {reader.place('method')}, so this is by the "
        f"nearest formula, which the statement names. For the method itself, use {ELSEWHERE}"
    )
    return "".join(
        [
            remark(work.is_beyond, beyond),
            remark(call("NOT", is_a_sample), said.WHOLE_POPULATION),
            remark(
                call("AND", is_a_sample, is_among(work.method, WALD_TYPE), is_small_count(rarer)), said.FEW_FOR_WALD
            ),
            remark(margin < 0, said.LEFT_OUT),
            remark(call("AND", is_a_sample, rarer.equals(0), reader.is_interval(TWO_SIDED)), said.ALL_ON_ONE_SIDE),
            either(
                reader["solving"],
                remark(is_a_sample & n.equals(MIN_SIZE), said.ANY_SIZE),
                remark(is_judged, f"With this number, {verdict}"),
            ),
            reader.about_level(),
            f"{reader['small shares']}",
        ]
    )


QUESTION = Question(
    sheet="Estimate",
    prefix="estimate_",
    title="How many, to estimate one proportion?",
    how_to_use=(
        "Change the yellow cells, and the answer follows. No add-in or macro is needed.\n"
        "Type a proportion as 0.2 or 20%, and a margin of 5 points as 0.05 or 5%.\n"
        "The next sheets test a proportion, and report one."
    ),
    about=(
        "With no idea of the proportion, 50% needs the most subjects. The margin of error is half the interval's "
        "width, or a one-sided limit's distance from the proportion.\n"
        "For a sensitivity, the subjects are only those with the disease: divide by the prevalence for the number to "
        "screen.\n"
        "For clusters of m subjects, the design effect is 1 + (m − 1) × the intracluster correlation.\n"
        "If no event is expected, type 0%, and pick the exact method and an upper limit."
    ),
    statement_heading="For the protocol",
    labels={
        "p": "Expected proportion",
        "half_width": "Margin of error wanted",
        "method": "Method",
        "confidence": "Confidence level",
        "interval": "Sides",
        "population": "Population size (if it is small)",
        "deff": "Design effect (if any)",
        "dropout": "Dropout or non-response rate",
        "n": "Given number of subjects (if any)",
    },
    example={"p": 0.2, "half_width": 0.05, "method": WILSON.name, "confidence": 0.95, "interval": "Two-Sided"},
    work=_page,
)

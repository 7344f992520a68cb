"""The form that plans the exact binomial test of one proportion against a value."""

from ciprop.planning.enrolment import enrolment
from ciprop.proportion import proportion_sentences as said
from ciprop.proportion.binomial_limits import EXACT
from ciprop.study.power import CORRECTED
from ciprop.wording import digits, sentences
from ciprop.wording.digits import either
from ciprop.wording.statement_order import Statement, joined

from ...xlsx.styles import WITH_THOUSANDS
from ..engine.expression import call
from ..forms.word_cells import WordCells
from .question import ELSEWHERE, Page, Question, Reader, Shown, add_words, remark
from .single_arm_search import FORMULA, SingleArmSearch


def _page(reader: Reader) -> Page:
    work = SingleArmSearch(reader)
    grid, test, is_solving, dropout = work.answer, work.test, reader["solving"], reader["dropout"]
    why_not = grid.add("Why there is no answer", work.why_no_answer())
    answered = grid.add("Answered", why_not.equals(""))
    cells, is_higher = WordCells(grid, answered), reader["p"] > reader["limit"]
    n, summed = cells.number("n", work.n), WordCells(grid, answered & work.is_summed)
    allowed = summed.number("Unfavourable outcomes allowed", work.allowed(n))
    exact = summed.number("Exact power", work.chance_of_success(allowed, n, test.planned))
    type1_error = summed.number("Type I error", work.chance_of_success(allowed, n, test.null))
    ruled = WordCells(grid, grid.add("Can succeed", call("IF", summed.answered, allowed >= 0, False)))
    count = ruled.number("Critical count", call("IF", is_higher, n - allowed, allowed))
    power = cells.number("Power", call("IF", work.is_exact, exact, FORMULA.power(test, n)))

    wanted, cannot_succeed = call("IF", is_solving, reader["power"], 0), summed.answered & call("NOT", ruled.answered)
    chance = cells.cell("Its power", said.chance(power, wanted))
    sample = cells.cell("Sample", said.subjects(digits.count(n), dropout))
    rule = ruled.cell("Rule", said.rule(count, n, is_higher))
    error = ruled.cell("Its error", digits.error_rate(type1_error))
    to_enrol = cells.cell("Enrol", digits.count(cells.number("To enrol", enrolment(n, dropout))))
    limit = cells.cell("Limit", digits.proportion(reader["limit"]))
    alpha = cells.cell("Alpha", digits.percentage(reader["alpha"]))
    by_formula = sentences.by_formula(CORRECTED, is_solving, has_a_margin=False)
    beside_it = either(work.is_summed, f" {sentences.exact_power(summed.cell('Exactly', said.chance(exact, wanted)))}")
    statement = Statement(
        said.assumption(digits.proportion(reader["p"])),
        method_and_target=said.hypothesis(limit, is_higher, reader["two-sided"], alpha, EXACT.test),
        size=either(
            is_solving,
            sentences.size_for_power(sample, wanted, chance),
            joined(sentences.size_given(sample), sentences.power_found(chance)),
        ),
        verdict=either(
            ruled.answered, said.success(rule, error), either(cannot_succeed, f"But {said.CANNOT_SUCCEED}.")
        ),
        enrolment=said.enrolment(to_enrol, dropout),
        how_it_was_computed=either(work.is_exact, said.exactly(is_solving, wanted), by_formula + beside_it),
    )
    beyond = (
        f"This plan is beyond what the sheet can work out exactly, so its {either(is_solving, 'size', 'power')} is by "
        f"a formula, the normal approximation with a continuity correction. For the exact one, use {ELSEWHERE}"
    )
    is_earlier = call("IF", work.is_found, work.first_n < n, False)
    words = add_words(
        grid,
        answered,
        why_not,
        headline=f"{either(is_solving, sample, f'Power {chance}')}, {said.aim(limit, is_higher)}",
        first_line=remark(ruled.answered, f"Success: {rule}. Real type I error: {error}, one-sided")
        + remark(dropout > 0, said.to_enrol(to_enrol, dropout)),
        second_line=remark(is_earlier, said.about_first_size(work.first_n, n, wanted)),
        message=remark(call("NOT", work.is_exact), beyond)
        + remark(cannot_succeed, said.CANNOT_SUCCEED)
        + f"{reader['small shares']}",
        statement=f"{cells.joined(statement)}",
    )
    curve_grid, curve = work.curve(answered.column.first)
    caption = grid.add("Caption", call("IF", is_higher, "Responses needed", "Events allowed")).column
    figures = {
        "power": Shown("Power", power.column, "0.0%"),
        "n": Shown("Subjects", n.column, WITH_THOUSANDS),
        "critical_count": Shown(caption, count.column, WITH_THOUSANDS),
    }
    unshown = {"first_n": work.first_n.column, "type1_error": type1_error.column}
    return Page([work.search, grid, curve_grid], words, figures, unshown, curve)


QUESTION = Question(
    sheet="Test",
    prefix="test_",
    title="How many, to show that one proportion beats a value?",
    how_to_use=(
        "Change the yellow cells, and the answer follows. No add-in or macro is needed.\n"
        "Type a proportion as 0.4 or 40%.\n"
        "For the power of a size, type it in the last cell."
    ),
    about=(
        "The value to beat is often a historical rate or a performance goal. It may be below the expected proportion, "
        "as for a response, or above it, as for a harm.\n"
        "The test is the exact binomial test, in one stage. Its power rises in a sawtooth, because the count that "
        "succeeds is a whole number. The size is the one from which the power never again falls short.\n"
        "The count that succeeds holds only for this number of subjects. If the study ends with another, type that "
        "number in the last cell."
    ),
    statement_heading="For the protocol",
    labels={
        "p": "Expected proportion",
        "limit": "Value to beat",
        "power": "Power wanted",
        "alpha": "Alpha",
        "sides": "Sides of alpha",
        "dropout": "Dropout rate",
        "n": "Given number of subjects (if any)",
    },
    example={"p": 0.4, "limit": 0.2, "power": 0.8, "alpha": 0.05, "sides": "One-Sided"},
    work=_page,
)

"""The two blocks behind a live planner's Report: its table, and its words.

Excel cuts long text in any block that holds numbers, so the two are kept apart.
"""

from itertools import zip_longest

from ciprop.report.answer_table import MOST_COLUMNS, answer_table
from ciprop.report.overview import CAUTIONS, METHOD, outline_of
from ciprop.report.page_heading import heading
from ciprop.report.parts import Digits, Paragraph
from ciprop.report.rounding import digits_of
from ciprop.wording.questions import NO_DROPOUT

from .cells import Grid
from .live_tables import PARTS, Part, Solved, further_places, result_places

REPORT_ROWS = 40
# The rows of the words, each with a label and a text. Saved planners depend on their order.
WORDS = ("title", "heading", "question", "answer", "second", "third", "method", "cautions", "sources")
# After those two columns, one for each of these blocks says how to show each of its own columns.
FORMATTED = ("report", "figures", "more_figures")
# It does so by a place in this list, for which a saved planner has a rule of format. So the list cannot change.
DIGITS = (
    Digits(None),
    Digits(0, with_thousands=True),
    *(Digits(decimals) for decimals in range(13)),
    *(Digits(decimals, as_percent=True) for decimals in range(2, 13)),
    *(Digits(decimals, as_percent, is_chance=True) for as_percent in (False, True) for decimals in range(3, 9)),
)


def _table(solved: Solved) -> Grid:
    table, _ = answer_table([solved.study], [result.as_quoted for result in solved.results])
    rows = zip(*((column.heading, *column.cells) for column in table))
    return [*map(list, rows), [None, solved.overflow()]]


def _words(solved: Solved) -> Grid:
    study, count = solved.study, len(solved.study)
    shown = [result.as_quoted for result in solved.results[:REPORT_ROWS]]
    report = outline_of([study], shown, REPORT_ROWS)
    said = {paragraph.label: paragraph for paragraph in report.paragraphs}
    method, cautions = said.pop(METHOD), said.pop(CAUTIONS, Paragraph(CAUTIONS, "None."))
    # One scenario's number to enrol joins its answer, which leaves the first page room for the assumptions.
    answer, *to_enrol = (one for one in report.answer if one.text != NO_DROPOUT)
    answer = answer._replace(text=" ".join([answer.text, *(f"{one.label}: {one.text}" for one in to_enrol)]))
    second, third = [*said.values(), Paragraph("", "")][:2]
    if count > len(shown):
        only = f"This report holds only the first {len(shown)} of the {count:,} scenarios."
        answer = answer._replace(text=f"{only} Among them: {answer.text}")
    paragraphs = [
        *(Paragraph("", report.title), Paragraph("", heading([study])), Paragraph("Question", report.question)),
        *(answer, second, third, method, cautions),
        Paragraph("References", "\n".join(source.text for source in report.sources)),
    ]
    digits = (
        [column.digits for column in report.table],
        *(
            [column and digits_of(column, solved.results) for column in places(study)]
            for places in (result_places, further_places)
        ),
    )
    labels, texts, _ = zip(*paragraphs)
    return list(map(list, zip_longest(labels, texts, *(map(_place_of, each) for each in digits))))


def _place_of(digits: Digits | None) -> str:
    if digits is None:
        return ""
    if digits.as_percent and digits.decimals is not None:
        digits = digits._replace(decimals=max(digits.decimals, 2))
    return str(DIGITS.index(digits) if digits in DIGITS else 0)


REPORT_PARTS = {
    "report": Part(_table, MOST_COLUMNS, lambda rows: rows + 2, (1, 1)),
    "report_words": Part(_words, 2 + len(FORMATTED), lambda _: PARTS["more_figures"].width, (WORDS.index("answer"), 1)),
}

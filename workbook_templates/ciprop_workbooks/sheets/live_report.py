"""Report: a live planner's two pages for a reviewer. The first has the answer and the table, and the second the rest.

Rows do not grow on recalculation, so each paragraph has room for a long one.
"""

from openpyxl import Workbook
from openpyxl.styles import Border, Font, Side
from openpyxl.utils import get_column_letter

from ciprop.report.answer_table import MOST_COLUMNS
from ciprop_addin.functions.cells import MARK
from ciprop_addin.functions.report_parts import REPORT_ROWS, WORDS

from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Formula, Sheet
from ..xlsx.styles import RED, fill
from .live_digits import REPORT_WORDS, ROW_LINE, follow_digits, formats_now
from .live_source import Live, from_a_block, unless_a_slip
from .plots import live_caption, live_chart, live_key
from .prose import SUMMARY

REPORT, PICKED_NAME = "Report", "report_scenario"
# The second column has room for a method's name. One more, for asides, is not printed.
_WIDTHS = (14, 16, *[9.5] * (MOST_COLUMNS - 2))
_ASIDE_WIDTH = 40
_LAST = get_column_letter(MOST_COLUMNS)
_LINES = {"question": 2, "answer": 3, "second": 3, "third": 3, "method": 2, "cautions": 6, "sources": 11}
_STATEMENT_LINES = 13
_SMALL_LINE, _HEADER_HEIGHT, _ROW_HEIGHT = 12, 38, 15
_CHART_SIZE, _CHART_ROWS = (21.5, 7.4), 14
_UNSEEN = Border(left=Side("thin", color="FFFFFF"), right=Side("thin", color="FFFFFF"))
_FURTHER_DOWN = "This sheet follows Design. Below the table are the method, the text for the protocol and a plot."
_HOW_TO_PICK = "Type a scenario's number in the yellow cell."


def write_live_report(book: Workbook, title: str, live: Live) -> Sheet:
    sheet = Sheet(book, title, [*_WIDTHS, _ASIDE_WIDTH], landscape=False)
    sheet.narrow_margins()
    sheet.worksheet.oddHeader.right.text = "&D"
    page = _Page(sheet, live)
    page.add_title()
    for name in ("question", "answer", "second", "third"):
        page.add_paragraph(name, "status" if name == "answer" else "wrapped")
    page.add_table()
    sheet.break_page()
    page.add_paragraph("method", "wrapped")
    page.add_paragraph("cautions", "top_wrapped")
    page.add_statement()
    page.add_plot()
    page.add_paragraph("sources", "top_small", _SMALL_LINE)
    sheet.worksheet.print_area = f"A1:{_LAST}{sheet.row}"
    return sheet


class _Page:
    def __init__(self, sheet: Sheet, live: Live) -> None:
        self.sheet, self.live, self.words = sheet, live, live.values("report_words")

    def _word(self, name: str, column: str = "B") -> Formula:
        at = WORDS.index(name)
        cell = f"{REPORT_WORDS}!${column}${at + 1}"
        return from_a_block(unless_a_slip(cell, cell), self.words[at]["AB".index(column)])

    def _across(self, label: Cell | None, text: Cell, height: float, aside: Cell | None = None) -> None:
        """Add a row whose text spans the page, beside its label if it has one."""
        cells = [label, text] if label else [text]
        self.sheet.add([*cells, *[Cell()] * (MOST_COLUMNS - len(cells)), aside], height, ruled=bool(label))
        self.sheet.merge(f"{'B' if label else 'A'}{self.sheet.row}:{_LAST}{self.sheet.row}")

    def add_title(self) -> None:
        own, default = "design_title", self._word("title")
        title = Formula(f'=IF({own}="",{str(default.text)[1:]},{own})', self.live.title or default.value)
        self._across(None, Cell(title, "title_line"), 26, Cell(_FURTHER_DOWN, "top_note"))
        self._across(None, Cell(self._word("heading"), "hint"), LINE_HEIGHT)
        aside = get_column_letter(MOST_COLUMNS + 1)
        self.sheet.merge(f"{aside}1:{aside}3")

    def add_paragraph(self, name: str, style: str, line: float = LINE_HEIGHT) -> None:
        label = Cell(self._word(name, "A"), "top_label" if style.startswith("top") else "label")
        self._across(label, Cell(self._word(name), style), _LINES[name] * line + 3)

    def add_table(self) -> None:
        sheet = self.sheet
        header, *rows = self.live.block(sheet, "report", REPORT_ROWS)
        sheet.add((Cell(cell, "header_small") for cell in header), _HEADER_HEIGHT)
        sheet.highlight(f"A{sheet.row}:{_LAST}{sheet.row}", f'A{sheet.row}=""', fill=fill("FFFFFF"), border=_UNSEEN)
        first, formats = sheet.row + 1, formats_now(self.live, "report")
        for cells in rows:
            sheet.add((Cell(cell, "small_number", digits) for cell, digits in zip(cells, formats)), _ROW_HEIGHT)
        # The block's last row says that there are more scenarios, as the answer does.
        sheet.worksheet.row_dimensions[sheet.row].hidden = True
        area = f"A{first}:{_LAST}{sheet.row}"
        sheet.reformat(area, f'LEFT($A{first},{len(MARK)})="{MARK}"', ";;;")
        follow_digits(sheet, area, "report")
        sheet.highlight(area, f'A{first}="none"', font=Font(color=RED), border=ROW_LINE)
        sheet.highlight(area, f'$A{first}<>""', border=ROW_LINE)

    def add_statement(self) -> None:
        sheet = self.sheet
        picker = [Cell("For the protocol: scenario", "group"), Cell(), Cell(1, "input_line")]
        sheet.add([*picker, *[Cell()] * (MOST_COLUMNS - len(picker)), Cell(_HOW_TO_PICK, "quiet")], 20, ruled=True)
        sheet.name(PICKED_NAME, "C")
        picked, [(_, statement), *_] = f"$C${sheet.row}", self.live.values("summary")
        last = self.live.capacity + 1
        is_known = f"ISNUMBER(MATCH({picked},{SUMMARY}!$A$2:$A${last},0))*ISNUMBER({picked})"
        said, notes = (f"INDEX({SUMMARY}!${letter}$2:${letter}${last},{picked})" for letter in "BC")
        text = unless_a_slip(f"{SUMMARY}!$B$2", f'IF({is_known},{said},"There is no such scenario. {_HOW_TO_PICK}")')
        beside = from_a_block(f'IF({is_known},{notes},"")', self.live.values("figures")[1][-1])
        cells = [None, Cell(from_a_block(text, statement), "top_wrapped"), *[None] * (MOST_COLUMNS - 2)]
        sheet.add([*cells, Cell(beside, "top_doubt")], _STATEMENT_LINES * LINE_HEIGHT)
        sheet.merge(f"B{sheet.row}:{_LAST}{sheet.row}")

    def add_plot(self) -> None:
        sheet, live = self.sheet, self.live
        sheet.add([Cell(live_caption(live, 0), "group"), *[Cell()] * (MOST_COLUMNS - 1)], 20, ruled=True)
        sheet.merge(f"A{sheet.row}:{_LAST}{sheet.row}")
        top = sheet.row + 1
        sheet.worksheet.add_chart(live_chart(live, _CHART_SIZE), f"B{top}")
        for row in range(_CHART_ROWS):
            sheet.add([] if row else [Cell(live_caption(live, 2), "upright")], LINE_HEIGHT)
        sheet.merge(f"A{top}:A{sheet.row}")
        self._across(None, Cell(live_caption(live, 1), "centred"), LINE_HEIGHT + 2)
        keys = live_key(live)
        for left, right in zip(keys[: len(keys) // 2], keys[len(keys) // 2 :]):
            sheet.add([None, left, None, None, None, None, right], LINE_HEIGHT)
            sheet.merge(f"B{sheet.row}:F{sheet.row}")
            sheet.merge(f"G{sheet.row}:{_LAST}{sheet.row}")
        self._across(None, Cell(live_caption(live, 3), "hint"), LINE_HEIGHT)

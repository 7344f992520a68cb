"""validation.xlsx: the manual's worked rows, recomputed by the user's own installation."""

import csv
from collections.abc import Mapping

from openpyxl.styles import Font

from ciprop._version import __version__
from ciprop_addin.functions.declarations import FUNCTIONS

from .examples import FOLDER
from .saving import new_workbook, to_bytes
from .xlsx.sheet_writer import Cell, Formula, Sheet
from .xlsx.styles import GREEN, RED, fill

_INPUTS = ("example", "measure", "method", "interval", "confidence", "effect", "p2", "n2", "width")
_HEADERS = (
    "Example",
    "Measure",
    "Method",
    "Interval",
    "Confidence",
    "Effect",
    "P2",
    "Fixed N2",
    "Target Width",
)
# Each published column, and the decimals that the manual prints.
_CHECKED = {"N1": 0, "Width": 3, "Lower": 2, "Upper": 2}
_FIRST_ROW = 7
_HELP = (
    "The worked examples of the NCSS PASS manual, chapters 217 and 218, beside what your installation computes. "
    "Every cell is recalculated when the file is opened for editing; Protected View shows only stored values. "
    "#NAME? means that the add-in is missing: run 'ciprop addin install' and restart. "
    "PASS is a product of NCSS, LLC, with which ciprop is not affiliated."
)


def _number(text: str) -> float | str | None:
    return float(text) if text[:1].isdigit() and "-" not in text else text or None


def _add_example(sheet: Sheet, example: Mapping[str, str]) -> bool:
    row = sheet.row + 1
    known = {name: (f"{letter}{row}", _number(example[name])) for letter, name in zip("ABCDEFGHI", _INPUTS)}
    cells = [Cell(value, "text" if at < 4 else "number") for at, (_, value) in enumerate(known.values())]
    tests, agrees = [], True
    for (name, decimals), published_at, computed_at in zip(_CHECKED.items(), "JLNP", "KMOQ"):
        function = FUNCTIONS[f"CI_{example['measure'].upper()}_{name.upper()}"]
        addresses, values = zip(*(known[name] for name, _, _ in function.arguments if name in known))
        [[computed]] = function.call(values)
        published = _number(example[f"want_{name.lower()}"])
        formula = Formula(f"=IF(recheck,{function.name}({','.join(addresses)}))", computed)
        digits = f"{0:.{decimals}f}"
        cells += [Cell(published, "number", digits), Cell(formula, "solved", digits)]
        rounded = f"{computed_at}{row}" if published == "Inf" else f"ROUND({computed_at}{row},{decimals})"
        tests.append(f"{rounded}={published_at}{row}")
        agrees &= published == (computed if isinstance(computed, str) else round(computed, decimals))
        if name == "N1":
            size = f"K{row}", computed
            known |= {"n1": size, "n2": known["n2"] if example["n2"] else size}
    verdict = Formula(f'=IFERROR(IF(AND({",".join(tests)}),"ok","differs"),"error")', "ok" if agrees else "differs")
    sheet.add([*cells, Cell(verdict)], ruled=True)
    return agrees


def validation_workbook() -> bytes:
    with (FOLDER / "manual_examples.csv").open(encoding="utf-8", newline="") as file:
        examples = list(csv.DictReader(file))
    book = new_workbook()
    sheet = Sheet(book, "Validation", [11, 11, 11, 12, 13, 11, 11, 9, 9, *[12] * 8, 9], frozen_rows=_FIRST_ROW - 1)
    sheet.print_on_one_page()
    sheet.banner("Does this installation reproduce the manual?", "title", 30)
    sheet.banner(_HELP, "note")
    checks = f"R{_FIRST_ROW}:R{_FIRST_ROW + len(examples) - 1}"
    overall = f'=IF(COUNTIF({checks},"ok")={len(examples)},"PASS","FAIL")'
    sheet.add([Cell("Overall", "group"), Cell(Formula(overall, None), "verdict")], 32)
    sheet.merge("B3:C3")
    sheet.name("validation_result", "B")
    sheet.highlight("B3", '$B$3="PASS"', font=Font(color=GREEN), fill=fill("E3F4E8"))
    sheet.highlight("B3", '$B$3<>"PASS"', font=Font(color=RED), fill=fill("FDE7E5"))
    sheet.add([Cell("Add-in", "group"), Cell(Formula("=IF(recheck,CI_VERSION())", __version__))])
    # NOW makes every cell that depends on this one recalculate on opening, so a stored PASS cannot linger.
    sheet.add([Cell("Recheck", "quiet"), Cell(Formula("=NOW()>0", True), "quiet")])
    sheet.name("recheck", "B")
    compared = [f"{source} {name}" for name in _CHECKED for source in ("Published", "Computed")]
    headers = [Cell(text, "header_text" if at < 4 else "header") for at, text in enumerate([*_HEADERS, *compared])]
    sheet.add([*headers, Cell("Check", "header_text")], 33)
    agreements = [_add_example(sheet, example) for example in examples]
    sheet.computed["B3"] = "PASS" if all(agreements) else "FAIL"
    sheet.highlight(checks, f'R{_FIRST_ROW}<>"ok"', font=Font(color=RED, bold=True))
    return to_bytes(book, [sheet], recalculate_on_opening=True)

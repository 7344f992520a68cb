"""Whether wrapped text fits its cell as Excel sets it. Calc sets lines closer, so a look at Calc does not tell."""

import os
from functools import cache
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont

# Carlito has Calibri's widths.
_FONTS = {
    bold: next(Path("/usr/share/fonts").rglob(f"Carlito-{name}.ttf"), None)
    for bold, name in enumerate(("Regular", "Bold"))
}
needs_carlito = pytest.mark.skipif(not (_FONTS[0] or os.environ.get("CIPROP_REQUIRE_CALC")), reason="needs Carlito")
# The height that Excel gives a row of one line of Calibri, in points, by the size of the type.
_LINE_HEIGHTS = {9: 12, 10: 12.75, 11: 15, 16: 21}
# In pixels at 96 to the inch. On a screen, letters are rounded to whole pixels, and so run a little wider.
_DIGIT, _PADDING, _INDENT, _ON_SCREEN = 7, 4, 9, 1.03


@cache
def _widths(is_bold):
    """Each letter's, as a share of the size of the type."""
    font = TTFont(_FONTS[is_bold])
    return {chr(code): font["hmtx"][name][0] / font["head"].unitsPerEm for code, name in font.getBestCmap().items()}


def _pixels(text, font):
    return sum(_widths(bool(font.b)).get(letter, 1) for letter in text) * font.sz * 96 / 72 * _ON_SCREEN


def _box(cell):
    """The cell's width in pixels and height in points, with those that it is merged with. None if its row may grow."""
    sheet = cell.parent
    area = next((area for area in sheet.merged_cells.ranges if cell.coordinate in area), None)
    left, top, right, bottom = area.bounds if area else (cell.column, cell.row) * 2
    widths = {
        at: 0 if column.hidden else column.width
        for column in sheet.column_dimensions.values()
        for at in range(column.min, column.max + 1)
    }
    rows = [sheet.row_dimensions[row] for row in range(top, bottom + 1)]
    width = _DIGIT * sum(widths.get(at, 9.14) for at in range(left, right + 1))
    if not width or rows[0].hidden or not (area or rows[0].height):
        return None
    return width - _PADDING - _INDENT * cell.alignment.indent, sum(row.height or 15 for row in rows)


def misfit(cell, text=None):
    """Say how the cell's own text, or another in its place, is cut off or broken in a word. "" if it fits."""
    text = cell.value if text is None else text
    if not (isinstance(text, str) and text and cell.alignment.wrap_text and (box := _box(cell))):
        return ""
    (width, height), lines, place = box, 0, f"{cell.parent.title}!{cell.coordinate}"
    for paragraph in text.split("\n"):
        line, lines = "", lines + 1
        for word in paragraph.replace("-", "-\0").replace(" ", " \0").split("\0"):
            if _pixels(word.strip(), cell.font) > width:
                return f"{place} breaks {word!r}"
            if _pixels((line := line + word).rstrip(), cell.font) > width:
                line, lines = word, lines + 1
    needed = lines * _LINE_HEIGHTS[cell.font.sz]
    return f"{place} needs {needed} pt and has {height}: {text}" if needed > height else ""


def misfits(book):
    shown = (sheet for sheet in book if sheet.sheet_state == "visible")
    return [fault for sheet in shown for row in sheet.iter_rows() for cell in row if (fault := misfit(cell))]

"""The look of every workbook."""

from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side

from ciprop.report.parts import Digits
from ciprop.wording.digits import NEARLY_CERTAIN

NAVY, GREY, RULE, RED, GREEN = "1F3864", "595959", "D9DEE8", "B3261E", "1B6E3C"
AMBER, _BLUE = "8A4B00", "2F6DB5"
# Okabe and Ito's colours, which readers with colour blindness can tell apart.
LINE_COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000", "8C8C8C", "7B3294")


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _style(across: str = "left", wrap: bool = False, font: dict[str, Any] | None = None, **rest: Any) -> dict[str, Any]:
    alignment = Alignment(
        horizontal=across, vertical=rest.pop("down", "center"), wrap_text=wrap, **rest.pop("turn", {})
    )
    return {"font": Font(**{"name": "Calibri", "size": 11, **(font or {})}), "alignment": alignment, **rest}


OVERLINED = Border(top=Side("thin", color=RULE))
_EDGE = Side("thin", color="BFA75D")
_BOXED = Border(_EDGE, _EDGE, _EDGE, _EDGE)
_HEADER = {"bold": True, "color": "FFFFFF"}
_QUIET = {"size": 10, "color": GREY}
_STRONG = {"bold": True, "color": NAVY}
_INDENT = {"indent": 1}
PLAIN = "plain"
INPUT_LOOK = {"font": Font(color="0000C0"), "fill": fill("FFF9E5"), "border": _BOXED}
SLIP_LOOK = {"font": Font(color=RED, bold=True), "fill": fill("FBD5D2")}
DOUBT_LOOK = {"font": Font(color=AMBER, bold=True), "fill": fill("FFDFA8")}
UNREAD_LOOK = {"font": Font(color="8C8C8C"), "fill": fill("EFEFEF")}
_SHRUNK = {"shrink_to_fit": True}
_OPEN = Protection(locked=False)
_PANEL = fill("E8EEF7")
_PARTED = Border(right=Side("thin", color="8496B8"))
_RULED = Border(bottom=Side("thin", color="C5CEDD"))
_UNDERLINED = Border(bottom=Side("thin", color=NAVY))

STYLES = {
    "title": _style(wrap=True, font={**_STRONG, "size": 16}),
    "title_line": _style(font={**_STRONG, "size": 16}, turn=_SHRUNK),
    "heading": _style(font={**_STRONG, "size": 12}),
    "header": _style("right", True, _HEADER, fill=fill(NAVY)),
    "header_text": _style("left", True, _HEADER, fill=fill(NAVY), turn=_INDENT),
    "header_small": _style("right", True, {**_HEADER, "size": 9}, fill=fill(NAVY), border=_PARTED),
    "header_aside": _style(wrap=True, font={"color": "FFFFFF", "size": 9}, fill=fill(NAVY), turn=_INDENT),
    "answer_header": _style("right", True, {**_HEADER, "size": 9}, fill=fill(_BLUE), border=_PARTED),
    "answer_header_text": _style("left", True, {**_HEADER, "size": 9}, fill=fill(_BLUE), turn=_INDENT),
    # No indent on the right: Calc applies it to some cells of a column and not others.
    "number": _style("right"),
    "solved": _style("right", font={"bold": True}),
    "live_number": _style("right", font={"size": 10}, turn=_SHRUNK),
    "live_solved": _style("right", font={"size": 10, "bold": True}, turn=_SHRUNK),
    "live_text": _style(wrap=True, font={"size": 9}, turn=_INDENT),
    "text": _style(turn=_INDENT),
    "wrapped": _style(wrap=True, turn=_INDENT),
    "top_wrapped": _style(wrap=True, down="top", turn=_INDENT),
    "top_small": _style(wrap=True, font={"size": 9}, down="top", turn=_INDENT),
    "top_label": _style(wrap=True, font=_STRONG, down="top", turn=_INDENT),
    "note": _style(wrap=True, font=_QUIET, turn=_INDENT),
    "quiet": _style(font=_QUIET, turn=_INDENT),
    "doubt": _style(font={**_QUIET, "bold": True, "color": AMBER}, turn=_INDENT),
    "top_note": _style(wrap=True, font=_QUIET, down="top", turn=_INDENT),
    "top_doubt": _style(wrap=True, font={**_QUIET, "bold": True, "color": AMBER}, down="top", turn=_INDENT),
    "term": _style(font={**_QUIET, "bold": True}, turn=_INDENT),
    "strong": _style(font=_STRONG),
    "group": _style(font=_STRONG, turn=_INDENT),
    "label": _style(wrap=True, font=_STRONG, turn=_INDENT),
    # These sit on the foot of their row, as plain cells do.
    "index": _style("right", font=_QUIET, down="bottom"),
    "low_number": _style("right", down="bottom", border=_RULED, turn=_SHRUNK),
    "low_answer": _style("right", font={"bold": True}, down="bottom", fill=_PANEL, border=_RULED, turn=_SHRUNK),
    "low_name": _style(down="bottom", border=_RULED, turn=_INDENT | _SHRUNK),
    "low_words": _style(wrap=True, font={"size": 9}, down="bottom", border=_RULED, turn=_INDENT),
    "low_note": _style(wrap=True, font={**_QUIET, "size": 9}, down="top", fill=_PANEL, border=_RULED, turn=_INDENT),
    "input": _style(wrap=True, font={"color": "0000C0"}, fill=fill("FFF9E5"), border=_BOXED, turn=_INDENT),
    "input_line": _style(font={"color": "0000C0"}, fill=fill("FFF9E5"), border=_BOXED, turn=_INDENT | _SHRUNK),
    "form_input": _style(
        "right",
        font={"color": "0000C0"},
        down="bottom",
        fill=fill("FFF9E5"),
        border=_BOXED,
        protection=_OPEN,
        turn=_SHRUNK,
    ),
    "inherited": _style("right", font={"color": GREY}, fill=fill("EFEFEF"), turn=_SHRUNK),
    "table_input": _style("right", down="bottom", turn=_SHRUNK),
    "output": _style(font={"bold": True}, fill=_PANEL, turn=_INDENT),
    "status": _style(wrap=True, font={"bold": True}, fill=_PANEL, turn=_INDENT),
    "warning": _style(wrap=True, font={"color": RED}, turn=_INDENT),
    "band": _style(font={**_HEADER, "size": 13}, fill=fill(NAVY), protection=_OPEN, turn=_INDENT | _SHRUNK),
    "band_caption": _style("center", font={"color": "FFFFFF", "size": 10}, fill=fill(NAVY)),
    "headline": _style(font={**_STRONG, "size": 20}, fill=_PANEL, turn=_INDENT | _SHRUNK),
    "large_number": _style("center", font={**_STRONG, "size": 16}, fill=_PANEL, turn=_SHRUNK),
    "panel_strong": _style(font=_STRONG, fill=_PANEL, turn=_INDENT | _SHRUNK),
    "panel": _style(fill=_PANEL, turn=_INDENT | _SHRUNK),
    "message": _style(wrap=True, font={"size": 10}, down="top", fill=_PANEL, turn=_INDENT),
    "aside": _style(wrap=True, font=_QUIET, down="top"),
    "section": _style(font=_STRONG, down="bottom", border=_UNDERLINED, turn=_INDENT),
    "section_number": _style("right", font={**_QUIET, "bold": True}, down="bottom", border=_UNDERLINED),
    "hint": _style("left", turn=_INDENT | _SHRUNK, font={**_QUIET, "italic": True}, down="top"),
    "input_label": _style(down="bottom", turn=_INDENT | _SHRUNK),
    "row_label": _style(turn=_INDENT | _SHRUNK),
    "paragraph": _style(wrap=True, font={"size": 10}, down="top", turn=_INDENT),
    "axis_title": _style("center", font=_QUIET, down="top"),
    "small_header": _style("right", font={**_QUIET, "bold": True}),
    "small_number": _style("right", turn=_SHRUNK),
    "small_strong": _style("right", font={"bold": True}, turn=_SHRUNK),
    "verdict": _style("center", font={"bold": True, "size": 20}),
    "centred": _style("center", font={"bold": True}),
    "upright": _style("right", font={"bold": True}, turn={"text_rotation": 90} | _SHRUNK),
    **{
        f"line{index}": _style(font={"bold": True, "color": colour}, turn=_SHRUNK)
        for index, colour in enumerate(LINE_COLOURS)
    },
}

# For cells whose values are not known beforehand: small numbers keep their digits.
# Every negative number must fall in the second section, because Calc drops the sign in the third.
ADAPTIVE_FORMAT = "[>=0.01]0.000;[<0]-0.000##;0.0#######"
SMALL_FORMAT = "0.00E+00"
WITH_THOUSANDS, TEXT_FORMAT = "#,##0", "@"
# For inputs. General would give way to the format of a typed 30%, and then make 0.3% of the next 0.3. Text would not,
# but Calc completes what is typed from the column's other texts, so that 0.8 becomes the 0.85 above it.
PLAIN_NUMBER = "General;-General"


def digits_format(decimals: int | None, as_percent: bool = False) -> str:
    if decimals is None:
        return "0.000E+00"
    return f"{0:.{max(decimals - 2, 0)}f}%" if as_percent else f"{0:.{decimals}f}"


def format_of(digits: Digits | None) -> str:
    if digits is None:
        return "General"
    usual = WITH_THOUSANDS if digits.with_thousands else digits_format(digits.decimals, digits.as_percent)
    nearly_certain = "99.9%" if digits.as_percent else "0.999"
    return f'[>{NEARLY_CERTAIN}]">{nearly_certain}";{usual}' if digits.is_chance else usual

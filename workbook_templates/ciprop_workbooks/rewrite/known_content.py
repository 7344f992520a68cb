"""What a workbook may hold and still be written over: what we know that we keep, and what nobody would miss.

Anything else stops the write, since openpyxl drops in silence what it does not know. The names for unknown content
serve only the message.
"""

import re
import zipfile
from collections.abc import Iterator

from defusedxml.ElementTree import fromstring
from openpyxl.packaging.relationship import get_rels_path

from .passthrough import COMMENTS, THREADS, has_other_extensions, links_in, links_of

# Drawings, charts and media pass here as those of our own sheets. A user's sheet may not link to one.
_KEPT_PARTS = (
    r"\[Content_Types\]\.xml|.*\.rels|customXml/.*|docProps/custom\.xml|xl/(workbook|styles|sharedStrings|metadata)\.xml|"
    r"xl/comments\d*\.xml|xl/(worksheets|theme|drawings|charts|media|comments|threadedComments|persons|tables|"
    r"externalLinks|webextensions)/.*"
)
# The last two are Google Sheets' own records.
_DISPOSABLE_PARTS = (
    r".*/|\[trash\]/.*|docProps/(app|core|thumbnail)\.\w+|xl/printerSettings/.*|xl/(calcChain|volatileDependencies)\.xml|"
    r"xl/metadata|xl/commentsmeta\d*"
)
_KNOWN_PART = re.compile(f"{_KEPT_PARTS}|{_DISPOSABLE_PARTS}", re.IGNORECASE)

_KEPT_IN_THE_WORKBOOK = {
    *("workbookPr", "workbookProtection", "bookViews", "sheets", "externalReferences", "definedNames", "calcPr"),
}
# Where, when and by which program the file was saved.
_DISPOSABLE_IN_THE_WORKBOOK = {
    *("fileVersion", "fileRecoveryPr", "AlternateContent", "revisionPtr", "oleSize", "extLst"),
    *("calcFeatures", "extCalcPr", "externalLinksPr", "version", "ArchID", "sheetsCustomData"),
}

_KEPT_ON_A_SHEET = {
    *("sheetPr", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetProtection", "scenarios", "autoFilter"),
    *("mergeCells", "conditionalFormatting", "dataValidations", "hyperlinks", "legacyDrawing", "tableParts", "extLst"),
    *("printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks", "colBreaks"),
}
_DISPOSABLE_ON_A_SHEET = {"dimension", "sheetCalcPr", "sortState", "phoneticPr", "ignoredErrors"}
_LINKS_OF_ANY_SHEET = {"hyperlink", COMMENTS, THREADS, "vmlDrawing", "printerSettings"}

_CONTROL = "a button or other control"
# By the name of a part's folder, a link or an element. A slicer or a control is drawn too, so a drawing is blamed last.
_NAMES = {
    **dict.fromkeys(("connections", "queryTables", "queryTable"), "a query or data connection"),
    **dict.fromkeys(("pivotTable", "pivotTables", "pivotCache", "pivotCaches"), "a pivot table"),
    **dict.fromkeys(("ctrlProp", "ctrlProps", "control", "controls"), _CONTROL),
    **dict.fromkeys(("oleObject", "package", "embeddings"), "an embedded file"),
    **dict.fromkeys(("namedSheetView", "customSheetViews", "customWorkbookViews"), "a saved view"),
    "featurePropertyBag": "a checkbox in a cell",
    "legacyDrawingHF": "a picture in its header or footer",
    "protectedRanges": "an allow-edit range",
    "dataConsolidate": "the settings of Data > Consolidate",
    "fileSharing": "a password to modify, or advice to open it read-only",
    "docMetadata": "a sensitivity label",
    "vbaProject": "a macro",
    "richData": "a picture or linked data in a cell",
    "slicer": "a slicer",
    "timeline": "a timeline",
    "table": "a table",
    "image": "a picture",
    "drawing": "a chart, picture or shape",
}
# The size and colours that Excel and openpyxl give a new note.
_USUAL_IN_A_NOTE = re.compile(r"width: ?(144px|108pt)|height: ?(79px|59\.25pt)|fillcolor=.(#ffffe1|infoBackground).*")


def _name_of(unknown: set[str]) -> str:
    named = (name for kind, name in _NAMES.items() if kind in unknown)
    return next(named, f"content of the kind '{min(unknown)}'" if unknown else "")


def _elements(xml: bytes, *paths: str) -> set[str]:
    root = fromstring(xml)
    return {element.tag.rpartition("}")[2] for path in paths for element in root.iterfind(path)}


def _kinds_of_link(package: zipfile.ZipFile, part: str) -> set[str]:
    return {link.Type.rpartition("/")[2] for link in links_in(package, get_rels_path(part))}


def _linked(package: zipfile.ZipFile, part: str, kind: str) -> Iterator[str]:
    return (package.read(link.target).decode(errors="replace") for link in links_of(package, part, kind))


def unknown_in_workbook(package: zipfile.ZipFile) -> str:
    """Name something outside the sheets that is not known to be kept, or give ""."""
    parts = (name for name in package.namelist() if not _KNOWN_PART.fullmatch(name))
    elements = _elements(package.read("xl/workbook.xml"), "*", "{*}extLst/*/*")
    unknown = elements - _KEPT_IN_THE_WORKBOOK - _DISPOSABLE_IN_THE_WORKBOOK
    return _name_of(unknown | {re.split(r"[/.]", name.removeprefix("xl/"))[0] or name for name in parts})


def unknown_on_our_sheet(package: zipfile.ZipFile, part: str) -> str:
    """Name something on a sheet of ours that must not be lost with it, or give "".

    Its notes and pictures go, and are quoted. Formulas may rest on anything else that it links to.
    """
    return _name_of(_kinds_of_link(package, part) - _LINKS_OF_ANY_SHEET - {"drawing"})


def unknown_on_users_sheet(package: zipfile.ZipFile, part: str) -> str:
    xml = package.read(part)
    # The cells are left out of the parse, since there may be a million.
    around_the_cells = re.sub(rb"(?s)<((?:\w+:)?sheetData)>.*</\1>", b"", xml)
    unknown = _elements(around_the_cells, "*") - _KEPT_ON_A_SHEET - _DISPOSABLE_ON_A_SHEET
    unknown |= _kinds_of_link(package, part) - _LINKS_OF_ANY_SHEET - {"table"}
    for link in (*links_of(package, part, "table"), *links_of(package, part, "vmlDrawing")):
        unknown |= _kinds_of_link(package, link.target)
    if any(re.search(r"ObjectType=.(?!Note)", shapes) for shapes in _linked(package, part, "vmlDrawing")):
        unknown.add("control")
    if unknown:
        return _name_of(unknown)
    if re.search(rb'<c [^>]*\bvm="', xml):
        return "a picture, linked data or a #SPILL! error in a cell"
    if has_other_extensions(xml.decode()) or any("<extLst" in table for table in _linked(package, part, "table")):
        return "a setting of a newer spreadsheet"
    return ""


def has_restyled_notes(package: zipfile.ZipFile, part: str) -> bool:
    """Say whether a note has a size or a colour of its own. Only its text is kept."""
    style = r"\b(?:width|height): ?[\w.]+|fillcolor=.[#\w]+"
    found = (one for shapes in _linked(package, part, "vmlDrawing") for one in re.findall(style, shapes))
    return not all(map(_USUAL_IN_A_NOTE.fullmatch, found))

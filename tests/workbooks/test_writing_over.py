"""Writing over a workbook: a change of kind, and what its user has added."""

import re
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment
from openpyxl.formatting.rule import DataBarRule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.protection import WorkbookProtection
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.scenario import InputCells, Scenario
from openpyxl.worksheet.table import Table

import ciprop
from ciprop_workbooks.kinds import KINDS
from ciprop_workbooks.rewrite import known_content
from ciprop_workbooks.rewrite.user_content import kept_from
from tests.standalone.engines import without_working
from tests.support import DATA, INPUTS, ROOT
from tests.workbooks.packages import parts, save

REWRITE = "workbook plan.xlsx -o plan.xlsx --force"
PLAN = "--measure or --effect 1.5 --p2 0.4 --width 0.5 --method log"
INTERVALS = f"interval {INPUTS / 'counts_meta.csv'} -o plan.xlsx --force"
LIVE, REPORT, STANDALONE = (DATA / f"format2_{kind}.xlsx" for kind in ("live", "report", "standalone"))


def add_my_sheet(source, *formulas, edit=lambda book: None):
    book = load_workbook(without_working(source))
    book.create_sheet("Mine").append(formulas or ["mine"])
    edit(book)
    book.save("plan.xlsx")


def my_row():
    return next(load_workbook("plan.xlsx", read_only=True)["Mine"].values)


@pytest.mark.parametrize(
    ("source", "formula", "flags", "cause"),
    [
        (LIVE, "=Results!E2", "", "Results!E2, which was under 'N' and would be under 'Target Width'.* add --live"),
        (LIVE, "=Calculator!C5", "", "whose sheet the new workbook does not have.* add --live"),
        (LIVE, "=ROWS(ciprop_settings)", "", "ciprop_settings, which this kind.* add --live"),
        (REPORT, '=INDIRECT("Results!B"&2)', "--live", "that it works out.* leave out --live"),
        (REPORT, "=design_p2", "--standalone", "design_p2, which this kind.* leave out --standalone"),
        (STANDALONE, "=INDEX(result_n1,1)", "", "result_n1, which this kind.* add --standalone"),
    ],
)
def test_a_formula_that_another_kind_would_break_stops_the_write(refused, source, formula, flags, cause):
    add_my_sheet(source, formula)
    before = Path("plan.xlsx").read_bytes()
    assert re.search(cause, refused(f"workbook {PLAN} -o plan.xlsx --force {flags}"))
    assert Path("plan.xlsx").read_bytes() == before


def test_a_change_of_kind_is_said(run):
    add_my_sheet(LIVE, '=HLOOKUP("N1",Results!A:Z,2,FALSE)')
    ran = run(REWRITE)
    said = "plan.xlsx: it was a live planner, and is now a report. To make it a live planner again, add --live."
    assert (ran.status, ran.err, my_row()) == (0, f"ciprop: {said}\n", ('=HLOOKUP("N1",Results!A:Z,2,FALSE)',))
    assert run(REWRITE).err == ""
    shutil.copy(DATA / "format1_live.xlsx", "plan.xlsx")
    with pytest.warns(UserWarning, match="it was a live planner.* add live=True"):
        ciprop.workbook("plan.xlsx", "or", effect=1.5, p2=0.4, width=0.5, force=True)


def test_within_a_kind_a_formula_follows_its_column_or_its_label(run):
    def shown(formula):
        title, cell = formula[1:].split("!")
        return load_workbook("plan.xlsx", read_only=True)[title][cell].value

    run(f"workbook {PLAN} -o plan.xlsx")
    [row] = (cells[0].row for cells in load_workbook("plan.xlsx")["Overview"] if cells[0].value == "References")
    add_my_sheet("plan.xlsx", "=Results!B2", f"=Overview!B{row}", "=Results!I2")
    assert [shown(my_row()[0]), shown(my_row()[2])] == [1138, 1.5]
    ran = run(f"{REWRITE} --measure rr --method katz,mn --dropout 0.1")
    size, references, effect = my_row()
    assert [shown(size), shown(effect)] == [ciprop.solve("rr", effect=1.5, p2=0.4, width=0.5, method="katz").n1, 1.5]
    assert (ran.status, shown(references.replace("!B", "!A"))) == (0, "References")


def test_a_column_under_another_heading_is_named_and_one_that_is_gone_stops_the_write(run, refused):
    run(f"workbook {PLAN} --dropout 0.1 -o plan.xlsx")
    add_my_sheet("plan.xlsx", "=Results!E2", "=Dropout!F2")
    assert "Dropout!F2, whose sheet the new workbook does not have" in refused(f"{REWRITE} --dropout ''")
    ran = run(f"{REWRITE} --width '' --fold 2")
    assert (ran.status, "the column 'Target Width' of Results, which is now headed 'Target Fold" in ran.err) == (
        0,
        True,
    )


def test_a_users_name_is_kept_without_a_sheet_of_theirs(run):
    book = load_workbook(REPORT)
    book.defined_names["baseline"] = DefinedName("baseline", attr_text="Design!$C$26")
    book.save("plan.xlsx")
    assert run(REWRITE).status == 0
    assert load_workbook("plan.xlsx", read_only=True).defined_names["baseline"].attr_text == "Design!$C$26"


def test_a_workbook_of_intervals_keeps_the_users_sheets(run, refused):
    run(f"{INTERVALS} --measure rd")
    add_my_sheet("plan.xlsx", "mine", "=Intervals!K2")
    assert load_workbook("plan.xlsx")["Intervals"]["K1"].value == "Notes"
    ran = run(f"{INTERVALS} --measure rd --nnt")
    assert (ran.status, ran.err, my_row()) == (0, "", ("mine", "=Intervals!M2"))
    assert load_workbook("plan.xlsx").sheetnames == ["Intervals", "Forest Plot", "PlotData", "Mine"]
    assert "is a workbook of intervals, and would become a report" in refused(f"workbook {PLAN} -o plan.xlsx --force")


def test_intervals_over_a_plan_keep_them_too(run):
    add_my_sheet(REPORT)
    ran = run(f"{INTERVALS} --measure rd")
    assert (ran.status, my_row(), "it was a report, and is now a workbook of intervals" in ran.err) == (
        0,
        ("mine",),
        True,
    )


def test_what_was_added_to_our_own_sheets_is_quoted_as_it_goes(run):
    def annotate(book):
        book["Design"]["C26"].comment = Comment("From the pilot", "me")
        book["Design"]["F26"], book["Results"]["T2"] = "ask the sponsor", "=B2*2"
        book["Design"]["F26"].font = Font(bold=True)

    add_my_sheet(REPORT, edit=annotate)
    ran = run(REWRITE)
    assert (ran.status, re.findall("not kept.*?: (.*)", ran.err)) == (
        0,
        [
            "the comment on Design!C26, 'From the pilot'.",
            "the note in Design!F26, 'ask the sponsor'.",
            "the note in Results!T2, '=B2*2'.",
        ],
    )


@pytest.mark.parametrize("source", sorted(DATA.glob("format*.xlsx")), ids=lambda path: path.name)
def test_nothing_of_ours_is_taken_for_a_users_note(source, tmp_path):
    (copy := tmp_path / "plan.xlsx").write_bytes(without_working(source).getvalue())
    kept = kept_from(copy, [], is_input=False, kinds=KINDS)
    words = source.stem.replace("counts", "finished").split("_")[1:]
    assert (kept.remarks, all(word in kept.kind.noun for word in words)) == ([], True)


OFFICE = "http://schemas.microsoft.com/office"
MINE, MY_LINKS = "xl/worksheets/sheet10.xml", "xl/worksheets/_rels/sheet10.xml.rels"


def as_excel_saves_it(insertions, added=()):
    """Puts text into parts of plan.xlsx, each before the given end tag, and adds parts with their content types."""
    contents = parts("plan.xlsx")
    for name, kind, text in added:
        contents[name] = text
        if kind:
            insertions = [
                *insertions,
                ("[Content_Types].xml", "</Types>", f'<Override PartName="/{name}" ContentType="{kind}"/>'),
            ]
    for name, end, text in insertions:
        assert end in contents[name]
        contents[name] = contents[name].replace(end, text + end)
    save("plan.xlsx", contents)


def link(listing, kind, target):
    return listing, "</Relationships>", f'<Relationship Id="rId99" Type="{OFFICE}/{kind}" Target="{target}"/>'


def linked(contents, kind):
    """Gives the text of the one part that is linked to in this way, which must have a content type."""
    links = [one for text in contents.values() for one in re.findall(f'<Relationship [^>]*/{kind}"[^>]*>', text)]
    [target] = (re.search(r'Target="([^"]*)"', one)[1] for one in links)
    assert f'PartName="{target}"' in contents["[Content_Types].xml"]
    return contents[target.lstrip("/")]


def test_the_code_of_xlwings_lite_is_kept(run):
    shutil.copy(DATA / "format1_report.xlsx", "plan.xlsx")
    added = [
        ("xl/webextensions/taskpanes.xml", "application/vnd.ms-office.webextensiontaskpanes+xml", "<taskpanes/>"),
        ("xl/webextensions/webextension1.xml", "application/vnd.ms-office.webextension+xml", "<code>é</code>"),
        ("xl/webextensions/_rels/taskpanes.xml.rels", "", "<Relationships/>"),
    ]
    as_excel_saves_it([link("_rels/.rels", "2011/relationships/webextensiontaskpanes", added[0][0])], added)
    assert [run(REWRITE).status for _ in range(2)] == [0, 0]
    contents = parts("plan.xlsx")
    assert [contents[name] for name, _, _ in added] == [text for _, _, text in added]
    assert linked(contents, "webextensiontaskpanes") == "<taskpanes/>"


def test_threaded_comments_are_kept(run):
    mark, space = "{11111111-2222-3333-4444-555555555555}", f"{OFFICE}/spreadsheetml/2018/threadedcomments"
    thread = (
        f'<ThreadedComments xmlns="{space}"><threadedComment ref="A1" personId="{mark}" id="{mark}">'
        "<text>Is this right?</text></threadedComment></ThreadedComments>"
    )
    people = f'<personList xmlns="{space}"><person displayName="Ann" id="{mark}"/></personList>'
    add_my_sheet(REPORT, edit=lambda book: setattr(book["Mine"]["A1"], "comment", Comment("Thread", f"tc={mark}")))
    as_excel_saves_it(
        [
            link(MY_LINKS, "2017/10/relationships/threadedComment", "../threadedComments/threadedComment1.xml"),
            link("xl/_rels/workbook.xml.rels", "2017/10/relationships/person", "persons/person.xml"),
        ],
        [
            ("xl/threadedComments/threadedComment1.xml", "application/vnd.ms-excel.threadedcomments+xml", thread),
            ("xl/persons/person.xml", "application/vnd.ms-excel.person+xml", people),
        ],
    )
    assert [run(REWRITE).status for _ in range(2)] == [0, 0]
    contents = parts("plan.xlsx")
    assert (linked(contents, "threadedComment"), linked(contents, "person")) == (thread, people)
    assert load_workbook("plan.xlsx")["Mine"]["A1"].comment.author == f"tc={mark}"


def extension(uri, xml):
    spaces = f'xmlns:x14="{OFFICE}/spreadsheetml/2009/9/main" xmlns:xm="{OFFICE}/excel/2006/main"'
    return f'<ext uri="{{{uri}}}" {spaces}>{xml}</ext>'


def test_rules_as_excel_saves_them_follow_their_cell(run):
    validation = extension(
        "CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF",
        '<x14:dataValidations count="1"><x14:dataValidation type="decimal" operator="lessThan" xr:uid="{0}">'
        "<x14:formula1><xm:f>Design!$C$26</xm:f></x14:formula1><xm:sqref>A1</xm:sqref></x14:dataValidation>"
        "</x14:dataValidations>",
    )
    highlight = extension(
        "78C0D931-6437-407d-A8EE-F0AAD7539E65",
        '<x14:conditionalFormattings><x14:conditionalFormatting><x14:cfRule type="expression" priority="2">'
        "<xm:f>Design!$C$26&gt;0.5</xm:f></x14:cfRule><xm:sqref>A1</xm:sqref></x14:conditionalFormatting>"
        "</x14:conditionalFormattings>",
    )
    bar = "<extLst>{}</extLst>".format(extension("B025F937-C7B1-47D3-B67F-A62EFF666E3E", "<x14:id>{1}</x14:id>"))
    rule = DataBarRule(start_type="min", end_type="max", color="638EC6")
    add_my_sheet(REPORT, edit=lambda book: book["Mine"].conditional_formatting.add("B1:B5", rule))
    as_excel_saves_it(
        [
            (MINE, ' xmlns="http', f' xmlns:xr="{OFFICE}/spreadsheetml/2014/revision"'),
            (MINE, "</worksheet>", f"<extLst>{highlight}{validation}</extLst>"),
            (MINE, "</cfRule>", bar),
        ]
    )
    assert run(f"workbook {PLAN} -o plan.xlsx --force --live").status == 0
    [mine] = (text for text in parts("plan.xlsx").values() if "x14:" in text)
    assert re.findall("<xm:f>(.*?)</xm:f>", mine) == ["Design!$C$8&gt;0.5", "Design!$C$8"]
    assert (f"{bar}</cfRule>" in mine, "xr:" in mine) == (True, False)


def test_what_cannot_be_kept_is_refused_by_its_own_name(refused):
    add_my_sheet(REPORT, edit=lambda book: setattr(book["Mine"]["A1"], "comment", Comment("plain", "me")))
    as_excel_saves_it([link(MY_LINKS, "2006/relationships/pivotTable", "../pivotTables/pivotTable1.xml")])
    assert "your sheet 'Mine' has a pivot table that would be lost" in refused(REWRITE)


@pytest.mark.parametrize(("name", "lost"), [("query_table", "a query or data connection"), ("checkbox", "a checkbox")])
def test_what_only_excel_writes_stops_the_write(refused, name, lost):
    shutil.copy(INPUTS / f"own_{name}.xlsx", "copy.xlsx")
    Path("copy-2.xlsx").touch()
    message = refused("interval 7/22 9/26 --measure rr -o copy.xlsx --force")
    assert lost in message and "such as copy-3.xlsx" in message
    assert Path("copy.xlsx").read_bytes() == (INPUTS / f"own_{name}.xlsx").read_bytes()


VML = "xl/drawings/commentsDrawing1.vml"


def add_a_note(**size):
    add_my_sheet(REPORT, edit=lambda book: setattr(book["Mine"]["A1"], "comment", Comment("plain", "me", **size)))


@pytest.mark.parametrize(
    ("insertion", "part", "lost"),
    [
        ((MINE, "<pageMargins", "<protectedRanges/>"), "", "your sheet 'Mine' has an allow-edit range"),
        ((MINE, "<pageMargins", "<dataConsolidate/>"), "", "Consolidate"),
        ((MINE, "</worksheet>", "<legacyDrawingHF/>"), "", "a picture in its header"),
        ((MINE, "</worksheet>", "<nextYears/>"), "", "content of the kind 'nextYears'"),
        ((VML, "</xml>", '<ClientData ObjectType="Checkbox"/>'), "", "a button or other control"),
        (("xl/workbook.xml", "<workbookPr", '<fileSharing readOnlyRecommended="1"/>'), "", "read-only"),
        (("xl/workbook.xml", "</workbook>", '<extLst><ext uri="a"><dataModel/></ext></extLst>'), "", "'dataModel'"),
        (link("xl/worksheets/_rels/sheet1.xml.rels", "2006/relationships/table", "../t.xml"), "", "has a table"),
        (None, "xl/connections.xml", "the workbook has a query"),
        (None, "xl/nextYears/part1.xml", "the workbook has content of the kind 'nextYears'"),
    ],
)
def test_anything_that_is_not_known_stops_the_write(refused, insertion, part, lost):
    add_a_note()
    as_excel_saves_it([insertion] if insertion else [], [(part, "", "<a/>")] if part else [])
    assert lost in refused(REWRITE)


def test_what_nobody_would_miss_goes_unsaid(run):
    add_a_note()
    as_excel_saves_it(
        [
            (MINE, "<pageMargins", '<phoneticPr fontId="1"/>'),
            (MINE, "<legacyDrawing", '<ignoredErrors><ignoredError sqref="A1"/></ignoredErrors>'),
            ("xl/workbook.xml", "</workbook>", '<extLst><ext uri="a"><calcFeatures/><extCalcPr/></ext></extLst>'),
        ],
        [(name, "", "") for name in ("xl/calcChain.xml", "xl/printerSettings/a.bin", "docProps/thumbnail.jpeg")],
    )
    assert run(REWRITE)[::2] == (0, "")


def test_a_note_that_loses_its_size_is_named(run):
    add_a_note(width=400)
    assert "the notes on your sheet 'Mine' keep their text, but not their size" in run(REWRITE).err
    assert load_workbook("plan.xlsx")["Mine"]["A1"].comment.text == "plain"


def test_all_that_is_listed_as_kept_on_a_sheet_is(run):
    def fill(book):
        sheet = book["Mine"]
        for row in (["a", "b"], [1, 2]):
            sheet.append(row)
        sheet.merge_cells("D1:E1")
        sheet.add_table(Table(displayName="Mine", ref="A2:B3"))
        sheet.add_data_validation(DataValidation(type="whole", sqref="G1"))
        sheet.conditional_formatting.add("B3", DataBarRule(start_type="min", end_type="max", color="638EC6"))
        sheet.scenarios.append(Scenario(name="low", inputCells=[InputCells(r="A3", val="0")]))
        sheet.row_breaks.append(Break(2))
        sheet.col_breaks.append(Break(2))
        sheet["A1"].hyperlink, sheet["A1"].comment = "https://example.org/", Comment("plain", "me")
        sheet.protection.sheet = sheet.print_options.gridLines = True
        sheet.auto_filter.ref, sheet.oddHeader.left.text, sheet.page_setup.orientation = "H1:H5", "Draft", "landscape"
        sheet.column_dimensions["A"].width = 30
        sheet.sheet_properties.tabColor, sheet.sheet_view.tabSelected = "FF0000", False

    def mine():
        return parts("plan.xlsx")[f"xl/worksheets/sheet{len(load_workbook('plan.xlsx').sheetnames)}.xml"]

    add_my_sheet(REPORT, edit=fill)
    before = mine()
    assert known_content._KEPT_ON_A_SHEET - set(re.findall(r"<(\w+)", before)) == {"extLst"}
    assert (run(REWRITE).status, mine()) == (0, before)


def test_properties_and_a_lock_are_kept_without_a_sheet_of_the_users(run):
    for change in (
        lambda book: book.custom_doc_props.append(StringProperty(name="Label", value="Confidential")),
        lambda book: setattr(book, "security", WorkbookProtection(lockStructure=True)),
    ):
        change(before := load_workbook(REPORT))
        before.save("plan.xlsx")
        assert run(REWRITE).status == 0
        after = load_workbook("plan.xlsx")
        assert (after.custom_doc_props.names, after.security) == (before.custom_doc_props.names, before.security)


def spaces_that_excel_would_trim(path):
    return [one for text in parts(path).values() for one in re.findall(r"<[tv]>(?:\s[^<]*|[^<]*\s)</", text)]


def test_spaces_at_the_ends_of_text_are_kept(run):
    shutil.copy(INPUTS / "own_rich_text.xlsx", "copy.xlsx")
    assert run("interval 7/22 9/26 --measure rr -o copy.xlsx --force").status == 0
    assert any('<t xml:space="preserve"> </t>' in text for text in parts("copy.xlsx").values())
    for path in ("copy.xlsx", ROOT / "workbook_templates" / "power-standalone.xlsx"):
        assert spaces_that_excel_would_trim(path) == []

"""What PowerPoint and Excel ask of a file, beyond what python-pptx needs to read it back."""

import io
import re
import shutil
import subprocess
import zipfile
from collections import Counter

import pptx
import pytest
from lxml import etree
from openxml_audit import OpenXmlValidator

from dashboard.charts.kinds import Step, Waterfall
from dashboard.export.slides import write_deck
from dashboard.reports.model import Card
from tests.export.gallery import gallery, institution_template, pack_of
from tests.export.reading import charts_on, parts_of, slides_of, workbook_of

SECRET = "Last month's secret"
STEPS = [
    Step("Start", 1234.56, total=True),
    Step("Up", 2.25),
    Step("Down", -0.5),
    Step("Nil", -0.01),
]
BRIDGE = pack_of([Card("bridge", "A bridge", chart=Waterfall(STEPS, decimals=1))])
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def assert_valid(content, folder):
    """Against the Open XML schemas, and for two faults that the validator does not look for."""
    with zipfile.ZipFile(io.BytesIO(content)) as deck:
        assert [name for name, n in Counter(deck.namelist()).items() if n > 1] == []
    presentation = pptx.Presentation(io.BytesIO(content))
    (listed,) = presentation.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")
    assert presentation.part.related_part(listed) is presentation.notes_master.part
    (file := folder / "deck.pptx").write_bytes(content)
    errors = OpenXmlValidator(max_errors=0).validate(file).errors
    # It allows one child in an extension. A label that is taken from a cell needs two.
    of_labels = re.compile(r"/dLbl\b[^/]*/[^/]*extLst[^/]*/[^/]*ext\b[^/]*$")
    assert [
        f"{x.part_uri} {x.path}: {x.description}"
        for x in errors
        if not (of_labels.search(x.path) and x.description.startswith("Choice allows at most 1"))
    ] == []


def rewritten(content, changes):
    """A package with each named part passed through a function. One that is new starts empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {name: source.read(name).decode("latin-1") for name in source.namelist()}
    parts |= {name: change(parts.get(name, "")) for name, change in changes.items()}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name, text in parts.items():
            target.writestr(name, text.encode("latin-1"))
    return file.getvalue()


def with_outline_view():
    listed = '<p:outlineViewPr><p:cViewPr><p:scale><a:sx n="1" d="3"/><a:sy n="1" d="3"/></p:scale>'
    listed += '<p:origin x="0" y="0"/></p:cViewPr><p:sldLst><p:sld r:id="rId1"/></p:sldLst>'
    listed += "</p:outlineViewPr><p:notesTextViewPr>"
    link = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    link += f'<Relationship Id="rId1" Type="{OFFICE}/slide" Target="slides/slide1.xml"/>'
    changes = {
        "ppt/viewProps.xml": lambda text: text.replace("<p:notesTextViewPr>", listed),
        "ppt/_rels/viewProps.xml.rels": lambda _: f"{link}</Relationships>",
    }
    return rewritten(institution_template("potx"), changes)


def with_links_on_the_master():
    deck = pptx.Presentation(io.BytesIO(institution_template("pptx")))
    deck.slides[0].notes_slide.notes_text_frame.text = SECRET
    for holder in (deck.slide_master, deck.slide_layouts[5]):
        holder.placeholders[0].click_action.target_slide = deck.slides[0]
    deck.save(file := io.BytesIO())
    return file.getvalue()


def with_titles_in_its_properties():
    """PowerPoint lists every slide's title there."""
    changes = {"docProps/app.xml": lambda text: text.replace("Office Theme", SECRET)}
    return rewritten(institution_template("potx"), changes)


def test_a_deck_of_every_kind_of_chart_is_valid(tmp_path):
    assert_valid(write_deck(gallery()), tmp_path)


@pytest.mark.parametrize(
    "template", [with_outline_view, with_links_on_the_master, with_titles_in_its_properties]
)
def test_nothing_of_a_templates_old_slides_is_left(template, tmp_path):
    content = write_deck(BRIDGE, template())
    assert [name for name, text in parts_of(content) if SECRET in text] == []
    assert_valid(content, tmp_path)


def test_a_template_that_was_collapsed_in_outline_view_gives_a_valid_deck(shared, tmp_path):
    template = (shared / "faults" / "files" / "template_outline_view.pptx").read_bytes()
    content = write_deck(BRIDGE, template)
    stored = [name for name, _ in parts_of(content) if name.startswith("ppt/slides/slide")]
    assert len(stored) == len(slides_of(content))
    assert_valid(content, tmp_path)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_labels_are_worked_out_alike_under_german_settings(tmp_path):
    """There a comma is the decimal mark, in a format code too."""
    (chart,) = charts_on(slides_of(write_deck(BRIDGE))[1])

    def without_results(sheet):
        root = etree.fromstring(sheet.encode("latin-1"))
        for result in root.xpath("//*[local-name()='f']/following-sibling::*"):
            result.getparent().remove(result)
        return etree.tostring(root).decode()

    book = rewritten(workbook_of(chart), {"xl/worksheets/sheet1.xml": without_results})
    (tmp_path / "data.xlsx").write_bytes(book)
    (settings := tmp_path / "profile" / "user").mkdir(parents=True)
    (settings / "registrymodifications.xcu").write_text(
        '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
        '<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale">'
        "<value>de-DE</value></prop></item></oor:items>"
    )
    office = ["soffice", f"-env:UserInstallation={settings.parent.as_uri()}", "--headless"]
    as_text = ["--convert-to", "csv:Text - txt - csv (StarCalc):9,34,76", "data.xlsx"]
    subprocess.run([*office, *as_text], cwd=tmp_path, check=True, capture_output=True)
    rows = [x.split("\t") for x in (tmp_path / "data.csv").read_text("utf-8").splitlines()[2:]]
    (labels,) = (column for column in zip(*rows, strict=True) if column[0].endswith(", label"))
    assert labels[1:] == ("1.234,6", "+2,3", "−0,5", "0,0")

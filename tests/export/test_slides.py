"""What stands around a chart: words, tables, formulas and an institution's template."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pptx
import pytest

from dashboard.charts.kinds import Bars, Plot, Points
from dashboard.compute.errors import InputError
from dashboard.export.formulas import as_runs
from dashboard.export.pack import Pack
from dashboard.export.slides import write_deck
from dashboard.reports.model import Card, KeyFigure, Table
from tests.export.gallery import AWKWARD, ORIGIN, charts, institution_template, pack_of
from tests.export.reading import (
    assert_draws,
    charts_on,
    parts_of,
    slides_of,
    table_on,
    words_on,
    workbook_of,
)

FAN = Card("fan", "The fan widened", "Per cent", charts()["fan"])


def table_slides(rows):
    frame = pd.DataFrame({"name": [f"Row {n}" for n in range(rows)], "value": -1234.567})
    card = Card("table", "A table", table=Table(frame, {"value": "Value"}))
    return slides_of(write_deck(pack_of([card])))[1:-1]


def test_a_typed_title_keeps_the_finding_beneath_it():
    pack = pack_of([FAN], own_title="<b>x</b>\x07", own_note="=1+1")
    slide = slides_of(write_deck(pack))[1]
    assert slide.shapes.title.text.strip() == "<b>x</b>"
    for text in (
        "The fan widened. Per cent",
        "=1+1",
        ORIGIN.credit,
        "SYNTHETIC DATA",
    ):
        assert text in words_on(slide)
    assert ORIGIN.stamp in slide.notes_slide.notes_text_frame.text
    assert ORIGIN.view_file in slide.notes_slide.notes_text_frame.text


def test_too_many_words_go_to_the_notes_and_leave_room_for_the_chart():
    warnings = [f"Warning {n} " + "is long " * 60 for n in range(6)]
    pack = pack_of([FAN])
    shown = replace(pack.chapters[0].exhibits[0], warnings=warnings, own_note="word " * 400)
    slide = slides_of(
        write_deck(replace(pack, chapters=[replace(pack.chapters[0], exhibits=[shown])]))
    )[1]
    assert "4 more warnings are in the notes" in words_on(slide)
    assert all(warning in slide.notes_slide.notes_text_frame.text for warning in warnings)
    assert next(shape for shape in slide.shapes if shape.has_chart).height.pt > 200


def test_a_summary_is_one_slide_and_the_deck_shows_every_caveat():
    (part,) = pack_of([Card(str(n), f"Finding {n}") for n in range(16)]).chapters
    caveats = {"warnings": ["Is long " * 30] * 3, "notes": ["The curves are illustrative."]}
    exhibits = [replace(x, topic=x.title, assumptions="LTV: 92%", **caveats) for x in part.exhibits]
    part = replace(
        part, exhibits=exhibits, key_figures=[KeyFigure("1%", "one")], left_out=["Fan is left out."]
    )
    slides = slides_of(write_deck(Pack("", [part])))
    *listed, rest = [row[1] for row in table_on(slides[1])[1:]]
    assert listed == [shown.title for shown in exhibits[: len(listed)]]
    assert rest == f"The slides that follow have {16 - len(listed)} more findings"
    assert "LTV: 92%" in words_on(slides[1])
    assert slides[2].shapes.title.text == f"{ORIGIN.title}: Finding 0"
    cells = "".join(slides[-1].element.xpath(".//a:tbl//a:t/text()"))
    assert cells.count("The curves are illustrative.") == 1
    assert "Fan is left out." in slides[-1].notes_slide.notes_text_frame.text


@pytest.mark.parametrize("layers", [[], [Points("Published", ["a", "b"], [1, 2])]])
def test_a_label_that_rounds_to_zero_has_no_sign(layers):
    bars = Bars("Gap", ["a", "b"], [-0.2, -3], labelled=True)
    card = Card("gap", "Gap", chart=Plot([bars, *layers], decimals=0, horizontal=True))
    (chart,) = charts_on(slides_of(write_deck(pack_of([card])))[1])
    assert {"0", "−3"} <= set(chart.element.xpath(".//*[local-name()='dlblRangeCache']//text()"))
    assert "FIXED(ABS(" in dict(parts_of(workbook_of(chart)))["xl/worksheets/sheet1.xml"]


def test_a_long_ranking_runs_on_under_one_scale():
    names, gaps = [f"Lender {n}" for n in range(70)], [float(n) for n in range(70)]
    card = Card("ranking", "Ranking", chart=Plot([Bars("Gap", names, gaps)], horizontal=True))
    parts = [x for slide in slides_of(write_deck(pack_of([card]))) for x in charts_on(slide)]
    assert len(parts) > 1
    assert [name for part in parts for name in part.plots[0].categories] == names
    assert [gap for part in parts for gap in part.plots[0].series[0].values] == gaps
    assert len({part.value_axis.maximum_scale for part in parts}) == 1


def test_a_table_runs_on_and_loses_no_row():
    slides = table_slides(40)
    assert len(slides) > 1
    assert all(table_on(slide)[0] == ["name", "Value"] for slide in slides)
    rows = [row for slide in slides for row in table_on(slide)[1:]]
    assert rows == [[f"Row {n}", "−1,234.57"] for n in range(40)]


def test_a_listing_shows_its_head_and_says_so():
    (slide,) = table_slides(5000)
    assert f"Rows 1 to {len(table_on(slide)) - 1} of 5,000" in words_on(slide)


def test_columns_that_cannot_fit_are_counted():
    frame = pd.DataFrame({f"Column {n}": [123456.0] for n in range(40)})
    slide = slides_of(write_deck(pack_of([Card("wide", "Wide", table=Table(frame))])))[1]
    assert f"and {len(table_on(slide)[0])} of 40 columns" in words_on(slide)


def test_names_in_a_table_stay_text():
    card = Card("names", "Names", table=Table(pd.DataFrame({"=2+2": AWKWARD})))
    assert table_on(slides_of(write_deck(pack_of([card])))[1]) == [
        ["=2+2"],
        *([x] for x in AWKWARD),
    ]


@pytest.mark.parametrize(
    ("latex", "flat"),
    [
        (r"Price ${}= i + \beta(f - b)$", "Price = i + β(f − b)"),
        (r"$\frac{a + b}{1 - t}$", "(a + b) / (1 − t)"),
        (r"$\frac{a}{b} \times c - \frac{1}{2}d$", "(a / b) × c − (1 / 2)d"),
        (r"$\dfrac{3.5\%}{2b} = -1$", "3.5% / (2b) = −1"),
        (r"$r_{t+1} = (1 + r)^2$", "r[t+1] = (1 + r){2}"),
    ],
)
def test_formulas_lie_flat_with_their_meaning_kept(latex, flat):
    marks = {0: "{}", -1: "[{}]", 1: "{{{}}}"}
    (line,) = as_runs(latex)
    assert " ".join("".join(marks[level].format(text) for text, level in line).split()) == flat


def test_the_house_deck_is_16_by_9():
    deck = pptx.Presentation(io.BytesIO(write_deck(pack_of([FAN]))))
    assert deck.slide_width * 9 == deck.slide_height * 16


@pytest.mark.parametrize("suffix", ["pptx", "potx"])
def test_a_template_gives_its_size_and_layouts_but_not_its_slides(suffix):
    content = write_deck(pack_of([FAN]), institution_template(suffix))
    deck = pptx.Presentation(io.BytesIO(content))
    assert [x.slide_layout.name for x in deck.slides] == ["Title Slide", "Bank chart", "Bank chart"]
    assert deck.slide_width * 3 == deck.slide_height * 4
    assert not any("Last month's secret" in text for _, text in parts_of(content))
    slide = deck.slides[1]
    assert_draws(FAN.chart, charts_on(slide))
    assert "Monetary Authority" in words_on(slide)
    assert "SYNTHETIC DATA" in words_on(slide)
    for shape in slide.shapes:
        assert 0 <= shape.left <= shape.left + shape.width <= deck.slide_width
        assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height


def test_a_smaller_template_gets_the_same_slide_in_proportion():
    def measures(factor):
        blank = pptx.Presentation()
        blank.slide_width, blank.slide_height = (round(x * factor) for x in (9144000, 6858000))
        for holder in (blank.slide_master, *blank.slide_layouts):
            for side in holder.element.xpath(".//a:off | .//a:ext[@cx]"):
                side.attrib.update({k: str(round(int(x) * factor)) for k, x in side.items()})
        blank.save(file := io.BytesIO())
        slide = slides_of(write_deck(pack_of([FAN]), file.getvalue()))[1]
        (frame,) = (shape for shape in slide.shapes if shape.has_chart)
        return [x / factor for x in (frame.top, frame.height, frame.chart.font.size)]

    assert measures(0.75) == pytest.approx(measures(1), rel=0.01)


def test_what_is_not_a_template_is_refused():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as other:
        other.writestr("notes.txt", "no slides here")
    for content in (b"", b"plain text", archive.getvalue(), institution_template("potx")[:2000]):
        with pytest.raises(InputError, match="not a PowerPoint file"):
            write_deck(pack_of([FAN]), content)

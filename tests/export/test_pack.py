"""`spreadscope pack`, from a view to each kind of file."""

import html
import re

import pandas as pd
import pytest

from dashboard import __version__
from dashboard.export import letterhead, workbook
from dashboard.export.pack import Pack, chapter
from dashboard.export.provenance import provenance
from dashboard.export.tables import to_csv
from dashboard.reports.analysis import analyse
from dashboard.reports.model import Card, Table
from tests.cases import run
from tests.export import reading
from tests.export.gallery import institution_template, pack_of

LENDERS = ["=1+1", "<b>x</b>", "Quillon", "Marrowby", "Thessel", "Ondrake", "Pellucid"]


def pack(out, *arguments):
    result = run("pack", *arguments, "--out", out)
    assert result.exit_code == 0, result.output
    return out.read_bytes()


def cards_of(view):
    analysis = analyse(view)
    return [card for tab in analysis.report.tabs for card in analysis.section(tab.key).cards]


def all_text(content, suffix):
    if suffix == "html":  # without Plotly's own source
        return html.unescape(html.unescape(content.decode().partition("<script>")[0]))
    return html.unescape("".join(text for _, text in reading.parts_of(content)))


@pytest.fixture
def panel_view(tmp_path):
    months = pd.period_range("2020-01", periods=15, freq="M")
    rows = [
        (m, name, 3 + i / 7 + t / 50)
        for t, m in enumerate(months)
        for i, name in enumerate(LENDERS)
    ]
    pd.DataFrame(rows, columns=["date", "lender", "rate"]).to_csv(tmp_path / "p.csv", index=False)
    (tmp_path / "rates.toml").write_text(
        'page = "dispersion"\nfrequency = "monthly"\n[panel]\nfile = "p.csv"\n'
        '[panel.merge]\nQuillon = ["Pellucid"]\n[settings]\nmin_lenders = 3\n'
    )
    return tmp_path / "rates.toml"


def assert_holds_every_card(content, views):
    """The main charts come first, and all the rest in the annex."""
    shown = [x for view in views for x in chapter(analyse(view)).exhibits]
    assert {x.card.title for x in shown} == {x.title for view in views for x in cards_of(view)}
    reading.assert_deck_shows(content, [x.card for x in sorted(shown, key=lambda x: x.annex)])


def test_slides_of_bundled_views_hold_the_reports_values(tmp_path):
    views = ["margins-published", "decomposition-tracker"]
    content = pack(tmp_path / "deck.pptx", *views, "--annex")
    assert_holds_every_card(content, views)
    slides = [x for x in reading.slides_of(content) if x.has_notes_slide]
    for view, synthetic in zip(views, (False, True), strict=True):
        own = [x for x in slides if f"# View: {view}" in x.notes_slide.notes_text_frame.text]
        assert len(own) > len(cards_of(view))
        assert all(f"Spreadscope {__version__}" in x.notes_slide.notes_text_frame.text for x in own)
        assert {"SYNTHETIC DATA" in reading.words_on(x) for x in own} == {synthetic}


def test_slides_of_a_real_case_hold_the_reports_values(shared, tmp_path):
    view = shared / "cases" / "nz-mortgage-fan" / "view.toml"
    assert_holds_every_card(pack(tmp_path / "deck.pptx", view, "--annex"), [view])


def test_a_papers_own_figures_are_not_credited_to_the_views_data():
    shown = chapter(analyse("stress-aggregate"), tabs=["paper"]).exhibits[0]
    assert (shown.origin.credit, shown.assumptions) == (shown.card.credit, "")
    assert shown.card.credit
    assert "synthetic" not in str([shown.origin.badges, shown.origin.facts()]).lower()


def test_a_users_column_called_data_survives_the_synthetic_mark():
    assert to_csv(pd.DataFrame({"data": [1.5]}), synthetic=True) == "data,data\n1.5,synthetic\n"


def test_the_web_page_marks_an_adverse_key_figure(tmp_path):
    page = pack(tmp_path / "page.html", "stress-aggregate", "--tab", "response").decode()
    assert (
        f'<strong class="adverse">{analyse("stress-aggregate").section().key_figures[0].value}<'
        in page
    )


def test_a_slides_notes_reproduce_it(tmp_path):
    arguments = ("decomposition-tracker", "--tab", "components", "--set", "ltv=92")
    slide = reading.slides_of(pack(tmp_path / "a.pptx", *arguments))[2]
    assert "Assumed: loan to value 92%" in reading.words_on(slide)
    notes = slide.notes_slide.notes_text_frame.text
    (tmp_path / "again.toml").write_text(notes[notes.index("# Page") :], encoding="utf-8")
    again = analyse(tmp_path / "again.toml")
    assert slide.shapes.title.text.endswith(again.section().cards[0].title)
    assert provenance(again).data_hash in notes


def test_the_hash_follows_the_data_and_not_the_tab(panel_view):
    shown = chapter(analyse("decomposition-tracker")).exhibits
    assert {x.origin.data_hash for x in shown} == {
        provenance(analyse("decomposition-tracker")).data_hash
    }
    before = provenance(analyse(panel_view)).data_hash
    with panel_view.with_name("p.csv").open("a") as file:
        file.write("2021-04,Thessel,4\n")
    assert provenance(analyse(panel_view)).data_hash != before


@pytest.mark.parametrize("suffix", ["pptx", "xlsx", "html"])
def test_names_stay_text_and_confidential_mode_has_none(suffix, panel_view, tmp_path):
    content = pack(tmp_path / f"open.{suffix}", panel_view)
    assert all(name in all_text(content, suffix) for name in LENDERS[:3])
    if suffix == "html":
        assert "<b>x" not in content.decode().partition("<script>")[0]
    else:
        assert not any(re.search("<f>1\\+1|<b>x", text) for _, text in reading.parts_of(content))

    content = pack(tmp_path / f"closed.{suffix}", panel_view, "--set", "confidential=true")
    text = all_text(content, suffix)
    assert [name for name in LENDERS if name in text] == []
    assert "confidential mode" in text.lower()
    for slide in reading.slides_of(content) if suffix == "pptx" else ():
        assert "CONFIDENTIAL MODE" in reading.words_on(slide)
        for chart in reading.charts_on(slide):
            assert "CONFIDENTIAL" in reading.sheets_of(reading.workbook_of(chart))["Data"][0][0]


def test_a_file_with_names_in_any_part_is_not_marked_confidential(panel_view):
    closed, named = (chapter(analyse(panel_view, {"confidential": x})) for x in ("true", "false"))
    published = chapter(analyse("margins-published"))
    assert Pack("", [closed, published]).badges == ("Confidential mode",)
    assert Pack("", [closed, named]).badges == ()


def test_the_workbook_has_every_table_in_full_and_the_settings(tmp_path):
    content = pack(tmp_path / "book.xlsx", "decomposition-tracker", "--set", "ltv=92")
    sheets, analysis = reading.sheets_of(content), analyse("decomposition-tracker", {"ltv": "92"})
    parts = [x for card in cards_of(analysis.view) for x in (card.chart, card.table) if x]
    assert len(sheets.keys() - {"Inputs", "Arithmetic"}) == 2 + len(parts) + len(
        analysis.report.tables
    )
    rows, table = sheets["decomposition.csv"], analysis.table("decomposition")
    assert rows[1][0].startswith("SYNTHETIC DATA")
    written = pd.DataFrame(rows[4:], columns=rows[3])
    assert written["period"].tolist() == table["period"].astype(str).tolist()
    assert written["residual"].tolist() == pytest.approx(table["residual"].tolist(), rel=1e-14)
    assert ["Loan to value", "92%"] in sheets["Settings and sources"]
    assert ["Data hash", provenance(analysis).data_hash] in sheets["Settings and sources"]
    assert "#,##0.0000" in dict(reading.parts_of(content))["xl/styles.xml"]


def test_a_table_too_long_for_the_workbook_says_so(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CELLS", 10)
    cards = [Card("history", "Long", table=Table(pd.DataFrame({"x": range(25)})))] * 2
    sheets = reading.sheets_of(workbook.write_workbook(pack_of(cards)))
    assert list(sheets)[2:] == ["History (2)", "History (3)"]
    assert "Only the first 10 of 25 rows" in sheets["History (2)"][2][0]


def test_the_librarys_template_is_used_unless_another_is_named(home, tmp_path):
    def layout(*arguments):
        deck = pack(tmp_path / "deck.pptx", "margins-published", "--tab", tab, *arguments)
        return reading.slides_of(deck)[1].slide_layout.name

    tab = analyse("margins-published").tab().key
    assert layout() == "Title Only"
    plain = (tmp_path / "deck.pptx").rename(tmp_path / "plain.pptx")
    letterhead.store_template("bank.potx", institution_template("potx"))
    assert (layout(), layout("--template", plain)) == ("Bank chart", "Title Only")


@pytest.mark.parametrize(
    ("arguments", "name", "message"),
    [
        (["decomposition-tracker"], "deck.pdf", "not '.pdf'"),
        ([], "deck.pptx", "Name one or more views"),
        (["margins-published", "no-such-view"], "deck.pptx", "no-such-view"),
        (["decomposition-tracker", "--tab", "componnts"], "deck.pptx", "'components'"),
        (["decomposition-tracker", "--set", "ltv"], "deck.pptx", "KEY=VALUE"),
        (["--briefing", "June"], "deck.pptx", "no briefing 'June'"),
        (["decomposition-tracker", "--template", __file__], "deck.pptx", "not a PowerPoint file"),
    ],
)
def test_bad_input_gives_a_message_and_no_file(arguments, name, message, tmp_path):
    result = run("pack", *arguments, "--out", tmp_path / name)
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert message in result.output

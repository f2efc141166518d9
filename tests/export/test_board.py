"""A deck that can be handed to a board: short, summed up, and free of the analyst's workings."""

import re

import pandas as pd
import pytest

from dashboard import analyse
from dashboard.export.pack import chapter
from dashboard.library.publishers import UNKNOWN, publisher_of
from dashboard.reports.registry import PAGES
from tests.export.reading import slides_of, table_on, words_on
from tests.export.test_pack import pack
from tests.simulated_var import sample, view_of, with_pandemic

_FOR_THE_ANALYST = re.compile(
    r"\b(give|choose|set|type|confirm|click|press|drag|pick) (a|an|the|it|them|your)\b"
    r"|\byour?\b|is not read|\.csv\b|Use my data|under (Pricing|Model|Series)",
    re.I,
)


@pytest.fixture
def own_view(tmp_path):
    months = pd.period_range("2022-01", periods=30, freq="M")
    pd.DataFrame({"date": months, "IUMBV34": 5.0, "IUMABEDR": 3.0}).to_csv(
        tmp_path / "results.csv", index=False
    )
    pd.DataFrame({"date": months, "late": 1.0, "remark": "revised"}).to_csv(
        tmp_path / "desk.csv", index=False
    )
    (file := tmp_path / "fixed.toml").write_text(
        'page = "decomposition"\ntitle = "Fixed-rate mortgages"\neconomy = "Ruritania"\n'
        'files = ["results.csv", "desk.csv"]\n[series]\nrate = "IUMBV34"\n'
        'reference_rate = "IUMABEDR"\ncredit_spread = "0.6"\narrears = "late"\n'
    )
    return file


def everything_on(slide):
    return " ".join(slide.element.xpath(".//a:t/text()"))


def test_a_deck_names_its_subject_and_publishers_and_keeps_files_for_the_notes(own_view, tmp_path):
    _, summary, *findings, _ = slides = slides_of(pack(tmp_path / "deck.pptx", own_view))
    assert summary.shapes.title.text == "Fixed-rate mortgages, Ruritania"
    assert len(table_on(summary)) - 1 == len(findings) <= 5
    for slide in findings:
        title = slide.shapes.title.text
        assert title.count("Fixed-rate mortgages") == title.count("Ruritania") == 1
        assert f"Source: Bank of England; {UNKNOWN}" in words_on(slide)
        assert "desk.csv" in slide.notes_slide.notes_text_frame.text
    data_hash = analyse(own_view).data.fingerprint[:12]
    for slide in slides:
        assert not _FOR_THE_ANALYST.search(everything_on(slide))
        assert data_hash not in everything_on(slide)


def test_several_views_open_on_one_summary(own_view, tmp_path):
    cover, summary, *_ = slides_of(pack(tmp_path / "deck.pptx", own_view, "margins-published"))
    assert "Fixed-rate mortgages, Ruritania; Hong Kong" in words_on(cover)
    (_, own, published) = table_on(summary)
    assert own[0] == "Fixed-rate mortgages, Ruritania"
    assert published[1] in analyse("margins-published").section().cards[0].title


def test_a_stress_deck_warns_once_and_leaves_out_what_an_audience_has_no_use_for(tmp_path):
    data = with_pandemic(sample(144, 0))
    data.iloc[-2:, 1] = None
    view = view_of(data, tmp_path, "draws = 100\nexclude = []")
    assert any("The sample ends in" in x.text for x in analyse(view).section().notices)
    _, _, *findings, _ = slides = slides_of(pack(tmp_path / "deck.pptx", view))
    assert len(findings) == 4  # no scenario is set
    assert all("standard deviations out in the output gap" in words_on(x) for x in findings)
    strips = [any(shape.name == "Warnings" for shape in x.shapes) for x in findings]
    assert strips == [True, False, False, False]
    assert not any("The sample ends in" in everything_on(x) for x in slides)


@pytest.mark.parametrize("page", PAGES)
def test_a_default_deck_is_a_few_charts_with_nothing_said_to_the_analyst(page):
    analysis = analyse(PAGES[page].default_view)
    assert sum(not tab.annex for tab in analysis.report.tabs) <= 5
    shown = chapter(analysis, annex=False).exhibits
    assert 1 <= len(shown) <= 5
    for x in shown:
        words = [x.headline, x.subtitle, x.card.note, x.assumptions, *x.warnings, *x.notes]
        assert [text for text in words if _FOR_THE_ANALYST.search(text)] == []


@pytest.mark.parametrize(
    ("file", "series", "publisher"),
    [
        ("fredgraph (2).csv", ["UNRATE"], "Federal Reserve Bank of St. Louis (FRED)"),
        ("alfred_notes.csv", ["UNRATE"], UNKNOWN),
        ("results.csv", ["RPQTFHB"], "Bank of England"),
        ("joined.csv", ["RPQTFHB", "gap"], UNKNOWN),
    ],
)
def test_a_publisher_is_named_only_on_evidence(file, series, publisher):
    assert publisher_of(file, series) == publisher

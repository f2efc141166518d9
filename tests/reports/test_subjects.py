"""Titles that are quoted by themselves say what they are about, in figures that can be read."""

import io

import pandas as pd
import pytest
import tomli_w
from pptx import Presentation

from dashboard.export.formats import write_pack
from dashboard.export.pack import Pack, chapter
from dashboard.library.view_registry import serve_views
from dashboard.pages.main_settings import main_settings
from dashboard.reports.analysis import analyse
from tests.arithmetic import check_key_figures

MONTHS = pd.period_range("2023-01", periods=14, freq="M")


@pytest.fixture
def write(tmp_path):
    def written(name, rows, **view):
        pd.DataFrame(rows).to_csv(tmp_path / f"{name}.csv", index=False)
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(view), encoding="utf-8")
        return tmp_path / f"{name}.toml"

    return written


def loan(write, name, rate, reference, **keys):
    rows = {"date": MONTHS, rate: [6 + n / 10 for n in range(14)], reference: 4.0}
    rows |= {"car_loans": [8 + n / 20 for n in range(14)]}
    series = {"rate": rate, "reference_rate": reference, "credit_spread": "0.5", "arrears": "1"}
    series |= {"other_rate_1": "car_loans"}
    return write(name, rows, page="decomposition", files=[f"{name}.csv"], series=series, **keys)


def panel(write, rates, **keys):
    rows = [
        {"date": "2024-03", "lender": f"Bank {n}", "term": term, "rate": rate}
        for term in ("1 year", "2 years")
        for n, rate in enumerate(rates)
    ]
    table = {"file": "p.csv", "where": {"term": "1 year"}}
    return write("p", rows, page="dispersion", panel=table, **keys)


@pytest.mark.parametrize("keys", [{}, {"title": "Rate decomposition, my data"}])
def test_a_view_without_a_title_goes_by_its_economy_and_not_by_its_file(write, keys):
    part = chapter(analyse(loan(write, "draft3", "MORTGAGE30US", "FEDFUNDS", **keys)))
    assert part.origin.subject == "Rate decomposition, United States"
    assert part.exhibits[0].headline == (
        "United States: in Feb 2024 the 7.30% rate, fixed for 30 years, was 330 bp above an "
        "overnight rate, which is not its cost of funds"
    )


def test_a_band_of_fixation_is_not_quoted_as_one_term(write):
    def title(band):
        labels = {"rate": f"House purchase, with an IRF period of {band}"}
        return analyse(loan(write, "a", "x", "euribor_3m", labels=labels)).section().cards[0].title

    assert "fixed for over 10 years, was" in title("over ten years")
    assert "fixed" not in title("up to one year")


def test_several_products_are_not_headed_by_one_of_them(write):
    analysis = analyse(loan(write, "a", "mortgage", "euribor_3m", title="Euro area mortgages"))
    shown = chapter(analysis, tabs=["products"]).exhibits[0]
    assert shown.headline == (
        "Euro area: from Feb 2023 to Feb 2024 rates on new loans rose by between 60 and 120 bp"
    )
    assert shown.card.chart.layers[1].name == "Car loans"
    assert analysis.section().cards[0].title.endswith("330 bp above a 3-month rate")


def test_products_of_another_economy_are_not_drawn_unasked(write):
    views = [
        loan(write, "us", "MORTGAGE30US", "FEDFUNDS"),
        loan(write, "cards", "cards", "FEDFUNDS"),
        loan(write, "euro", "mortgage", "euribor_3m"),
    ]
    serve_views(views)
    try:
        assert set(analyse("us").table("products")["product"]) == {"us", "cards"}
    finally:
        serve_views([])


def test_a_constant_spread_is_drawn_on_the_rate_beneath_it(write):
    card = analyse(loan(write, "a", "mortgage", "swap")).card("funding", "funding")
    assert card.subtitle.startswith("Per cent")
    assert [(x.name, x.y[0]) for x in card.chart.layers] == [
        ("Reference rate", 4),
        ("Credit spread", 0.5),
        ("Funding", 4.5),
    ]


def test_a_fan_names_its_product_until_a_filter_changes_that(write):
    view = panel(write, [4, 5, 6], title="One-year mortgages", economy="Chile")
    own, other = (analyse(view, x).section().cards[0].title for x in ({}, {"terms": "2 years"}))
    assert own.startswith("Chile, One-year mortgages, Mar 2024: lenders' rates ran from 4.00%")
    assert other.startswith("Chile, Mar 2024: lenders' rates (2 years) ran")


def test_card_rates_are_quoted_in_points_and_a_nil_rate_ends_no_range(write):
    analysis = analyse(panel(write, [0, 100, 200, 300, 900]))
    assert (
        analysis.section()
        .cards[0]
        .title.endswith("lay between 100.00% and 300.00%; 1 lender reported exactly 0%")
    )
    assert "spanned 620.0 pp" in analysis.section("width").cards[0].title
    assert "700.0 pp above it" in analysis.section("standing").cards[0].title
    check_key_figures(analysis)


def test_totals_are_known_in_other_words_and_languages(write):
    totals = ["All MFIs", "Moyenne", "Total général", "Promedio del sistema", "Alle Banken"]
    totals += ["National average", "Big four average", "Total excl. Alpha", "UK total"]
    lenders = ["National Lenders", "General Finance", "US Bank", "Banco del Sol", "Total Bank"]
    lenders += ["Euro Credit", "Banque de Savoie", "Media Bank", "Alpha incl. subsidiaries", "TSB"]
    rows = [{"date": "2024-03", "lender": x, "rate": len(x)} for x in totals + lenders]
    ranking = analyse(write("p", rows, page="dispersion", panel={"file": "p.csv"})).table("ranking")
    assert sorted(ranking["lender"]) == sorted(lenders)


def test_a_board_sees_the_subject_once_and_no_empty_slide_or_working_note(write):
    rows = [
        {"date": month, "lender": f"Bank {n}", "rate": 4 + n / 7}
        for month in MONTHS
        for n in range(6)
    ]
    keys = {"title": "Chilean mortgages", "settings": {"confidential": True}}
    few = analyse(write("p", rows, page="dispersion", panel={"file": "p.csv"}, **keys))
    parts = [chapter(few, main_settings, annex=False)]
    assert [x.topic for x in parts[0].exhibits] == ["Rate"]
    view = loan(write, "a", "MORTGAGE30US", "FEDFUNDS")
    late = analyse(view, {"series.arrears": "lag(car_loans)"})
    assert any("where the data for" in x.text for x in late.section().notices)
    parts.append(chapter(late, main_settings, annex=False))
    slides = Presentation(io.BytesIO(write_pack(Pack("", parts), "pptx"))).slides
    texts = [x.element.xpath(".//a:t/text()") for x in slides]
    assert "Feb 2024: the median of lenders' rates was 4.35%" in texts[1]
    assert any(x.startswith("In Feb 2024 the 7.30% rate") for x in texts[1])
    everything = " ".join(map(" ".join, texts))
    assert "where the data for" not in everything and "Confidential mode: yes" not in everything

"""A held result, a zoom and events: on any page, and in what is exported."""

import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import tomli_w

from dashboard.charts.kinds import Bars, Grid, Line, Plot, Step, Waterfall
from dashboard.charts.legend import layers_of
from dashboard.charts.overlay import is_pale, overlaid
from dashboard.compute.errors import InputError
from dashboard.export.briefing import Briefing, Pin
from dashboard.export.formats import write_pack
from dashboard.export.provenance import provenance
from dashboard.library import events, store
from dashboard.library.store.backup import back_up, restore
from dashboard.library.view_registry import serve_views
from dashboard.reports import holding
from dashboard.reports.analysis import analyse, analyse_address
from dashboard.reports.comparison import Comparison, compared, difference
from dashboard.reports.model import Card, KeyFigure, Section, Table
from tests.export import reading

MONTHS = pd.period_range("2020-01", periods=6, freq="M")


def pale(card):
    return {layer.name: layer for layer in layers_of(card.chart) if is_pale(layer)}


def first_card(page, **query):
    return analyse_address(page, query).section().cards[0]


@pytest.fixture
def panels(home, tmp_path):
    """Serves views of nine lenders, who charge from 3.0 to 3.8 plus what `rates` is given."""

    def rates(name, plus):
        rows = [(m, f"Quillon {n}", 3 + n / 10 + plus) for m in MONTHS for n in range(9)]
        frame = pd.DataFrame(rows, columns=["date", "lender", "rate"])
        frame.to_csv(tmp_path / f"{name}.csv", index=False)

    views = {
        "uk": {"economy": "UK"},
        "us": {"economy": "US", "synthetic": True},
        "closed": {"settings": {"confidential": True}},
        "loose": {"settings": {"confidential": True, "min_lenders": 3}},
    }
    for plus, (name, keys) in enumerate(views.items()):
        rates(name, plus)
        view = {"page": "dispersion", "panel": {"file": f"{name}.csv"}} | keys
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(view), encoding="utf-8")
    serve_views(tmp_path / f"{name}.toml" for name in views)
    yield rates
    serve_views([])


@pytest.mark.parametrize(
    ("now", "then", "expected"),
    [
        ("−14 bp", "65 bp", "−79 bp"),
        ("4.94%", "4.8%", "+0.14 pp"),
        ("1,200", "950", "+250"),
        ("1 quarter", "3 quarters", "−2 quarters"),
        ("£3.3m", "£2.1m", "+1.2 m"),
        ("EUR 15,100", "EUR 15,000", "+100"),
        ("£3.3m", "$2.1m", ""),
        ("1.2bn", "900m", ""),
        ("4 of 7", "3 of 7", ""),
        ("Month 6", "Month 9", ""),
        ("+0.09 to +0.13 pp", "+0.1 to +0.2 pp", ""),
        ("8 or more", "7 or more", ""),
    ],
)
def test_only_like_figures_are_subtracted(now, then, expected):
    assert difference(now, then) == expected


def test_a_held_result_is_the_one_that_its_own_address_gives():
    alone = analyse_address("stress", {"size": "2"}).section()
    both = analyse_address("stress", {"hold": "stress-aggregate", "hold.size": "2"})
    card = both.section().cards[0]
    line = next(x for x in alone.cards[0].chart.layers if x.name == "Response")
    assert list(pale(card)) == ["Response, held"]
    assert card.numbers().frame["Response, held"].tolist() == list(line.y)
    assert "size of the shock 2" in card.subtitle
    assert alone.cards[0].title in card.note
    assert f"Held: {alone.key_figures[0].value} (−" in both.section().key_figures[0].comparison
    assert both.settings.size == 1


def test_another_country_is_named_and_brings_its_badge_and_its_new_data(panels):
    def shown():
        analysis = analyse_address("dispersion", {"view": "uk", "hold": "us"})
        section = analysis.section()
        assert analysis.synthetic_in(section)
        assert "Synthetic" in section.cards[0].note
        return section.key_figures[0].comparison

    assert shown() == "United States: 4.40% (−1.00 pp)"
    panels("us", 2.25)
    assert shown() == "United States: 5.65% (−2.25 pp)"


@pytest.mark.parametrize(
    "query",
    [
        {"view": "closed", "hold": "uk"},
        {"view": "closed", "hold": "loose"},
        {"view": "uk", "confidential": "true", "hold": "uk"},
        {"view": "closed", "hold": "uk", "hold.lenders": "Quillon 99"},
    ],
)
def test_confidential_mode_shows_no_comparison_that_it_would_withhold(panels, query):
    analysis = analyse_address("dispersion", query)
    section, plain = analysis.section(), analysis.plain_section()
    assert all(a is b for a, b in zip(section.cards, plain.cards, strict=True))
    assert not any(figure.comparison for figure in section.key_figures)
    assert section.notices[-1].text.startswith("The comparison")
    assert "Quillon" not in section.notices[-1].text


def test_a_url_cannot_turn_a_held_views_confidential_mode_off(panels):
    query = {"view": "uk", "hold": "closed", "hold.confidential": "false", "tab": "width"}
    assert pale(first_card("dispersion", view="loose", hold="closed"))
    card = analyse_address("dispersion", query).section("width").cards[0]
    assert not any(name.startswith("Range") for name in pale(card))


def test_a_stored_section_can_be_the_comparison(monkeypatch):
    frozen = analyse_address("decomposition", {"end": "2026-06"}).section()
    stored = Comparison(frozen, "3 Jul 2026", "the edition of 3 Jul 2026")
    shelf = holding.Shelf("Kept", lambda _: {"july": "July"}, lambda *_: stored)
    monkeypatch.setitem(holding.SHELVES, "kept", lambda: shelf)
    figure = analyse_address("decomposition", {"hold": "kept:july"}).section().key_figures[0]
    assert figure.comparison.startswith(f"3 Jul 2026: {frozen.key_figures[0].value}, Jun 2026 (")


def test_a_comparison_that_fails_leaves_the_result_and_a_way_out():
    section = analyse_address("stress", {"hold": "gone", "hold.lags": "2"}).section()
    assert "There is no view 'gone'" in section.notices[-1].text
    assert section.notices[-1].remedies[0].changes == {"hold": None, "hold.lags": None}
    assert section.cards


def test_other_units_and_other_currencies_are_not_set_on_one_axis():
    def section(unit, value):
        chart = Plot([Line("Profit", MONTHS, np.full(6, value))])
        return Section([Card("a", "A", unit, chart)], [], [KeyFigure(f"{value} bn", "profit")])

    def beside(unit, other, economy):
        held = Comparison(section(other, 2), "held", "it", economy=economy)
        shown = compared(section(unit, 3), held, "", "Japan")
        return bool(pale(shown.cards[0])), shown.key_figures[0].comparison

    assert beside("Profit, bn", "Profit, bn", "Japan") == (True, "Held: 2 bn (+1 bn)")
    assert beside("Profit, bn", "Profit, bn", "Italy") == (False, "Held: 2 bn")
    assert not beside("Per cent", "Basis points", "Japan")[0]
    assert not beside("Per cent a year", "Per cent a quarter", "Japan")[0]


def test_rows_bars_and_steps_are_matched_by_name_and_not_by_place():
    def table(rows):
        frame = pd.DataFrame(rows, columns=["Group", "Rate"])
        return Section([Card("a", "A", table=Table(frame))])

    held = Comparison(table([("b", 20.0), ("c", 30.0)]), "held", "it")
    frame = compared(table([("a", 1.0), ("b", 2.0)]), held, "", "").cards[0].table.frame
    assert frame["Rate, held"].fillna(-1).tolist() == [-1, 20]

    def bars(names, values):
        return Plot([Bars("", names, values)])

    twin = overlaid(bars(["CR7", "All"], [1, 2]), bars(["All", "CR6"], [5, 6]), "held").layers[1]
    assert (list(twin.x), list(twin.y)) == (["All"], [5])
    steps = [Step("Funding", 1), Step("Capital", 2)]
    chart = overlaid(Waterfall(steps), Waterfall([Step("Capital", 7), steps[0]]), "held")
    assert [step.held for step in chart.steps] == [None, 7]
    panel = Plot([Line("", [0, 1], [0, 1])], title="Bank 1")
    assert overlaid(Grid([panel], 1), Grid([replace(panel, title="Bank 2")], 1), "held") is None


def test_monthly_figures_are_averaged_onto_a_quarterly_chart():
    quarterly = Plot([Line("Rate", pd.period_range("2020Q1", periods=2, freq="Q"), [0, 0])])
    held = overlaid(quarterly, Plot([Line("Rate", MONTHS, [1, 2, 3, 4, 5, 6])]), "held").layers[0]
    assert (list(map(str, held.x)), list(held.y)) == (["2020Q1", "2020Q2"], [2, 5])


def test_a_zoom_changes_the_picture_and_no_number():
    whole, near = first_card("decomposition"), first_card("decomposition", zoom="3")
    assert list(near.chart.layers[0].x) == list(whole.chart.layers[0].x[-37:])
    assert near.title == whole.title
    pd.testing.assert_frame_equal(near.numbers().frame, whole.numbers().frame)
    with pytest.raises(InputError, match="number of years"):
        first_card("decomposition", zoom="-1")


def test_a_zoom_keeps_a_projection_whole():
    analysis = analyse_address("stress", {"zoom": "1"})
    card = analysis.section("scenario").cards[0]
    ends = [(min(x.x), max(x.x)) for x in card.chart.layers]
    assert min(first for first, _ in ends) == analysis.data.as_of - 4
    assert max(last for _, last in ends) == max(max(x.x) for x in card.whole.layers)


def test_events_stand_on_their_own_economys_charts_and_name_no_lender(panels, tmp_path):
    events.add_event("United Kingdom", "Lockdown", "2020-03-23", "2021Q2")
    events.add_event("United Kingdom", "Crisis", "2008")
    events.add_event("the view closed", "Quillon 3 fails", "2020-02")
    events.add_event("the view closed", "Budget", "2020-04-08")

    def marks(**query):
        chart = first_card("dispersion", **query).chart
        spans = [(x.label, str(x.start), str(x.end)) for x in chart.spans]
        return spans + [(x.label, str(x.x)) for x in chart.rules if x.x]

    assert marks(view="uk") == [("Lockdown", "2020-03", "2020-06")]
    assert marks(view="us") == marks(view="uk", events="off") == []
    assert marks(view="closed") == [("Budget", "2020-04")]

    back_up(store.current(), tmp_path / "copy.zip")
    events.remove_event("United Kingdom", events.events_of("United Kingdom")[1])
    assert marks(view="uk") == []
    restore(store.current(), tmp_path / "copy.zip", replace=True)
    assert marks(view="uk") == [("Lockdown", "2020-03", "2020-06")]


@pytest.mark.parametrize(
    ("event", "cause"),
    [(("", "2008"), "label"), (("A", "8/9/08"), "not a period"), (("A", "2009", "2008"), "before")],
)
def test_a_bad_event_is_refused(home, event, cause):
    with pytest.raises(InputError, match=cause):
        events.add_event("Japan", *event)


def test_an_events_dates_can_be_typed_as_the_pages_print_them(home):
    events.add_event("Japan", "A", "15 september 2008", "Q2 2009")
    events.add_event("Japan", "B", "May 2025")
    dates = [(x.start, x.end) for x in events.events_of("Japan")]
    assert dates == [("2008-09-15", "2009Q2"), ("2025-05", "")]


def test_an_export_records_what_was_held_and_how_to_draw_it_again(tmp_path):
    analysis = analyse_address("stress", {"hold": "stress-aggregate", "hold.size": "2"})
    (tmp_path / "again.toml").write_text(text := provenance(analysis).as_text(), encoding="utf-8")
    options = text.partition("run it with: ")[2].splitlines()[0].split()
    assert options == ["--set", "hold=stress-aggregate", "--set", "hold.size=2"]
    assert "# size = 2" in text
    again = analyse(tmp_path / "again.toml", dict(x.split("=") for x in options[1::2]))
    [drawn], [held] = (pale(x.section().cards[0]).values() for x in (again, analysis))
    assert drawn.y == pytest.approx(held.y)


@pytest.mark.parametrize("view", ["uk", "loose"])
def test_a_confidential_comparison_is_not_recorded(panels, view):
    query = {"view": view, "hold": "closed", "hold.lenders": "Quillon 3"}
    assert "Quillon" not in provenance(analyse_address("dispersion", query)).as_text()


def test_a_subtitle_that_ends_in_a_bracket_gets_its_full_stop():
    own, held = (
        Section([Card("a", "T", "Per cent (shaded)", Plot([Line("Rate", MONTHS, [y] * 6)]))])
        for y in (1, 2)
    )
    [card] = compared(own, Comparison(held, "held", "the result held"), "", "").cards
    assert card.subtitle == "Per cent (shaded). Pale: the result held"


def test_events_of_a_newer_format_are_neither_read_nor_replaced(home):
    store.current().save_document("preferences", "events: the demo", "format = 2")
    assert "newer Spreadscope" in analyse("decomposition-tracker").section().notices[-1].text
    with pytest.raises(InputError, match="newer Spreadscope"):
        events.add_event("the demo", "A", "2008")


@pytest.mark.parametrize("kind", ["pptx", "xlsx", "html"])
def test_a_pinned_chart_is_exported_with_its_comparison_zoom_and_events(panels, kind):
    events.add_event("United Kingdom", "<b>Lockdown", "2020-03", "2020-05")
    pin = Pin(page="dispersion", view="uk", card="rate", changes={"hold": "us", "zoom": "1"})
    content = write_pack(Briefing(pins=[pin]).pack(), kind, None)
    parts = [("", content.decode())] if kind == "html" else reading.parts_of(content)
    text = html.unescape(html.unescape("".join(text for _, text in parts)))
    for words in ("Median, United States", "<b>Lockdown", "Synthetic data"):
        assert words in text

"""The screen's own drawing of a figure, against Plotly's."""

import io
import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import binary_opening

from dashboard.charts.kinds import (
    Band,
    Bars,
    Boxes,
    Grid,
    HeatMap,
    Line,
    Plot,
    Points,
    Rule,
    Span,
    Step,
    Waterfall,
)
from dashboard.charts.plotly import CONFIG, figure
from dashboard.pages.serial import to_json

MONTHS = pd.period_range("2001-01", periods=90, freq="M")
WAVE = np.sin(np.arange(90) / 7)
BROKEN = np.where(np.arange(90) % 30 > 24, np.nan, WAVE)
NAMES = ["North", "<b>South</b> & East", "West"]
STACK = [Bars("a", NAMES, [3, -2, 1]), Bars("b", NAMES, [1, -1, -2], "orange")]
LEVELS = [np.array([1, 2, 0]) + n for n in range(5)]
CHARTS = {
    "broken lines and bands": Plot(
        [Band("a", MONTHS, BROKEN - 1, BROKEN + 2, strength=1), Line("", MONTHS, BROKEN, width=9)]
    ),
    "many stacked bars": Plot([Bars("a", MONTHS, WAVE), Bars("b", MONTHS, WAVE[::-1], "orange")]),
    "bars by month": Plot([Bars("a", MONTHS[:9], WAVE[:9] - 0.5)]),
    "stacked bars": Plot(STACK),
    "bars abreast": Plot(STACK, stacked=False),
    "sideways, abreast": Plot(STACK, stacked=False, horizontal=True),
    "a tornado": Plot(
        [Band("", NAMES, [1, 2, 3], [4, 3, 9], strength=1), Points("", NAMES, [2, 8, 5])],
        horizontal=True,
    ),
    "boxes": Plot([Boxes("a", NAMES, *LEVELS, "navy")]),
    "boxes abreast": Plot([Boxes(x, NAMES, *LEVELS, x) for x in ("navy", "magenta")]),
    "a fixed range": Plot([Line("", range(90), 3 * WAVE, width=9)], x_range=(10, 60)),
    "a waterfall": Waterfall(
        [Step("a", 5, total=True), Step("b", -8, held=-3), Step("c", 2), Step("d", -1, total=True)]
    ),
    "a heat map": HeatMap(range(40), range(30), np.subtract.outer(WAVE[:30], WAVE[:40]), *"xyz"),
    "a grid": Grid([Plot(STACK), Plot([Bars("", MONTHS, WAVE)]), Plot(STACK[::-1])], 2),
}

DRAW = """async ([figure, config]) => {
  document.getElementById("trial")?.remove();
  const box = Object.assign(document.createElement("div"), {id: "trial"});
  box.style = "position: fixed; inset: 0 auto auto 0; z-index: 999; background: white";
  const drawn = spreadscope.drawing.figure(figure, {width: 600, height: 360});
  document.body.append(box);
  box.append(drawn.svg, document.createElement("div"));
  await spreadscope.drawing.tips(box.lastChild, drawn, config);
}"""


@pytest.fixture
def draw(dashboard):
    """Puts our drawing of a chart on the page, over Plotly's at the same ranges."""
    if not dashboard.page.url.startswith(dashboard.url):
        dashboard.open("ftp")

    def drawn(chart):
        dashboard.page.evaluate(DRAW, [json.loads(to_json(figure(chart))), CONFIG])
        return dashboard.page.locator("#trial")

    return drawn


def box_of(trial, selector, **filters):
    box = trial.locator(selector, **filters).first.bounding_box()
    return box["x"], box["x"] + box["width"], box["y"], box["y"] + box["height"]


@pytest.mark.parametrize("chart", CHARTS.values(), ids=CHARTS)
def test_marks_stand_where_plotly_puts_them(draw, chart):
    trial = draw(chart)
    picture = trial.screenshot(style="#trial text { display: none }")
    ours, theirs = np.split(np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), int), 2)
    inside = np.zeros(ours.shape[:2], bool)
    for area in trial.locator(".area").all():
        x, y, width, height = map(round, area.bounding_box().values())
        inside[y : y + height, x : x + width] = True
    # Edges are smoothed differently, so only a patch of three pixels by three counts.
    differing = binary_opening(inside & (np.abs(ours - theirs).max(axis=2) > 40), np.ones((3, 3)))
    assert (theirs.min(axis=2) < 200)[inside].mean() > 0.02
    assert differing.sum() == 0


def test_rules_and_spans_stand_at_the_labels_of_their_values(draw):
    years = [pd.Period(f"{year}-01", "M") for year in (2002, 2004, 2007)]
    rules = [Rule(y=2, colour="orange"), Rule(x=years[2], colour="teal")]
    trial = draw(Plot([Line("", MONTHS, WAVE)], rules=rules, spans=[Span(*years[:2])]))
    at = {x: np.mean(box_of(trial, ".x-labels text", has_text=str(x.year))[:2]) for x in years}
    level = np.mean(box_of(trial, ".y-labels text", has_text="2")[2:])
    assert box_of(trial, "path[fill^=rgba]")[:2] == pytest.approx([*at.values()][:2], abs=1)
    assert np.mean(box_of(trial, "[stroke='#00798A']")[:2]) == pytest.approx(at[years[2]], abs=1)
    assert np.mean(box_of(trial, "[stroke='#D55E00']")[2:]) == pytest.approx(level, abs=1.5)


@pytest.mark.parametrize("horizontal", [False, True])
def test_long_names_and_values_stay_text_and_inside_the_chart(draw, horizontal):
    names = [f"{name} Metropolitan Building Society {n}" for name in NAMES for n in range(4)]
    bars = Bars("", names, np.linspace(-2e6, 9e6, 12), labelled=True)
    trial = draw(Plot([bars], horizontal=horizontal, y_title="Pounds", decimals=0))
    texts = trial.locator(".drawing text")
    assert sum(x.startswith("<b>South</b> & East") for x in texts.all_text_contents()) == 4
    for box in texts.evaluate_all("all => all.map(x => x.getBoundingClientRect())"):
        assert 0 <= box["left"] < box["right"] <= 600
        assert 0 <= box["top"] < box["bottom"] <= 360


def overlapping(texts):
    """Pairs of labels that print over each other."""
    boxes = texts.evaluate_all(
        "all => all.map(x => [x.textContent, x.getBoundingClientRect().toJSON()])"
    )
    return [
        (one, other)
        for (one, a), (other, b) in combinations(boxes, 2)
        if min(a["right"], b["right"]) > max(a["left"], b["left"])
        and min(a["bottom"], b["bottom"]) > max(a["top"], b["top"]) + 2
    ]


def test_events_close_together_are_all_readable(draw):
    rules = [Rule(x=MONTHS[40 + n], label=f"Bank {n} fails") for n in (9, 0, 3, 4, 6, 45)]
    labels = draw(Plot([Line("", MONTHS, WAVE)], rules=rules)).locator(".annotations text")
    assert labels.count() == 6
    assert overlapping(labels) == []


def test_a_grid_makes_room_for_its_headings_and_scales(draw):
    title = "Thirty-year mortgage rate up: house prices"
    panels = [Plot([Line("", MONTHS, WAVE / 10**n)], title=title) for n in range(6)]
    trial = draw(Grid(panels, 3))
    assert overlapping(trial.locator(".drawing text")) == []
    first_ends = box_of(trial, ".area")[1]
    second = trial.locator(".y-labels").nth(4).bounding_box()
    assert second["x"] > first_ends


def test_a_click_finds_its_place_straight_after_a_redraw(browser, demo_server):
    """By touch, so that no tip has been shown there."""
    page = browser.new_context(has_touch=True, viewport={"width": 820, "height": 1180}).new_page()
    page.goto(demo_server + "decomposition")
    area = page.locator(".drawing .area").first
    # 285 months, from January 2003.
    for month, expected in ((30, "Jul 2005"), (200, "Sep 2019"), (12, "Jan 2004")):
        expect(page.locator("body[data-page]:not(.busy) .drawing")).to_be_visible()
        box = area.bounding_box()
        page.touchscreen.tap(box["x"] + box["width"] * month / 284, box["y"] + box["height"] / 2)
        expect(page.locator(".card-title").first).to_contain_text(expected)
    page.context.close()

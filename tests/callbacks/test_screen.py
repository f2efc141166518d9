import json

import pytest

from dashboard.app import create_app
from dashboard.callbacks import screen
from dashboard.callbacks.clicks import read_click
from dashboard.charts.kinds import Band, Plot
from dashboard.charts.plotly import figure
from dashboard.reports.model import Card


@pytest.fixture
def lines():
    client = create_app().server.test_client()

    def get(url, accept="application/jsonl"):
        return [
            json.loads(x) for x in client.get(url, headers={"Accept": accept}).text.splitlines()
        ]

    return get


def test_the_top_of_a_reply_is_part_of_its_whole(lines):
    top, whole = lines("/screen/stress?size=2")
    assert [whole] == lines("/screen/stress?size=2", "*/*")
    regions = whole["regions"]
    assert top["top"] == [regions["key-figures"], regions["warnings"], regions["cards"][:1]]


def test_a_bad_setting_sends_no_top_to_draw_over_the_last_result(lines):
    top, whole = lines("/screen/stress?size=-5")
    assert top["top"] == []
    assert whole["failed"]


def test_a_bad_setting_leaves_the_other_controls_as_the_url_has_them(lines):
    def controls(query):
        return lines(f"/screen/stress?{query}")[-1]["regions"]["controls"]

    assert controls("size=2&lags=-1") != controls("size=3&lags=-1")


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (r'dummies=["\ud800"]', "not a valid table"),
        ("&".join(f"series.s{n}={n}" for n in range(40)), "up to 30 series, not 44"),
    ],
)
def test_an_outlandish_url_is_refused_in_words(lines, query, cause):
    assert cause in json.dumps(lines(f"/screen/stress?{query}")[-1]["regions"]["problem"])


def test_a_fault_after_the_top_is_reported(lines, monkeypatch):
    monkeypatch.setattr(screen, "origin_of", lambda *_: 1 / 0)
    assert list(lines("/screen/stress")[-1]) == ["trouble"]


def test_a_click_on_either_edge_of_a_broken_band_finds_its_place():
    chart = Plot([Band("Range", [10, 11, 12, 13, 14], [0, 0, None, 0, 0], [1, 1, 1, 1, 1])])
    places = figure(chart)["data"][0]["x"]
    assert places.count(13) == 2
    for number, x in enumerate(places):
        event = {"point": {"curveNumber": 0, "pointNumber": number}}
        assert x is None or read_click(Card("c", "", chart=chart), event).x == x

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Band, Bars, Boxes, Grid, Line, Plot, Points
from dashboard.charts.legend import layers_of, swatches
from dashboard.charts.plotly import figure

MONTHS = pd.period_range("2000-01", periods=80, freq="M")


def filled(traces):
    """Each named area's lower and upper edge, by Plotly's rules for `fill`."""
    for before, trace in zip([None, *traces], traces, strict=False):
        if "fill" in trace:
            base = before["y"] if trace["fill"] == "tonexty" else [0] * len(trace["y"])
            yield trace["name"], (base[:2], trace["y"][:2])


def test_many_bars_stack_as_areas_with_negatives_below_zero():
    heights = {"a": (1, 2), "b": (3, 4), "c": (5, -6), "d": (-1, -1)}
    bars = [Bars(name, MONTHS, np.tile(pair, 40)) for name, pair in heights.items()]
    assert dict(filled(figure(Plot(bars))["data"])) == {
        "a": ([0, 0], [1, 2]),
        "b": ([1, 2], [4, 6]),
        "c": ([4, 0], [9, -6]),
        "d": ([0, -6], [-1, -7]),
    }


def test_a_line_between_stacked_layers_is_not_filled_to():
    ones = np.ones(80)
    layers = [Bars("a", MONTHS, ones), Line("x", MONTHS, 9 * ones), Bars("b", MONTHS, ones)]
    assert dict(filled(figure(Plot(layers))["data"]))["b"] == ([1, 1], [2, 2])


def test_a_tall_grid_drops_only_the_ticks_that_the_panel_below_repeats():
    short, long = (Plot([Line("", range(n), np.ones(n))], y_title="%") for n in (3, 5))
    layout = figure(Grid([short, short, short, long, short], 2))["layout"]
    shown = [layout[f"xaxis{n}"].get("showticklabels", True) for n in ("", 2, 3, 4, 5)]
    assert shown == [False, True, False, True, True]


def test_a_legend_names_each_layer_once():
    layers = [
        Band("Band", [0], [0], [1]),
        Line("", [0], [0]),
        Line("Path", [0], [0], dash="dash"),
        Points("Paper", [0], [0], symbol="diamond"),
    ]
    listed = swatches(layers_of(Grid([Plot(layers), Plot(layers[::-1])], 2)))
    assert [(x.name, x.mark) for x in listed] == [
        ("Band", "area"),
        ("Path", "dash"),
        ("Paper", "diamond"),
    ]


def test_small_counts_have_whole_ticks():
    def step(heights):
        drawn = figure(Plot([Bars("", ["a", "b"], heights)], decimals=0))
        return drawn["layout"]["yaxis"].get("dtick")

    assert [step(x) for x in ([1, 2], [1, 40], [0.2, 0.4])] == [1, None, None]


def test_very_long_names_leave_room_for_their_bars_and_stay_apart():
    names = ["W" * 290 + ending for ending in (" North", " South")]
    drawn = figure(Plot([Bars("Gap", names, [1, 2])], horizontal=True))
    labels = [text.split("<br>") for text in drawn["layout"]["yaxis"]["ticktext"]]
    assert all(len(lines) <= 3 and max(map(len, lines)) <= 40 for lines in labels)
    assert [lines[-1][-5:] for lines in labels] == ["North", "South"]


def test_a_range_between_two_gaps_is_drawn():
    gap = np.nan
    chart = Plot([Band("Range", range(6), [0, 0, gap, 2, gap, gap], [1, 1, gap, 5, gap, gap])])
    stroke = figure(chart)["data"][1]
    assert (stroke["x"], stroke["y"]) == ([3, 3, None], [2, 5, None])


def test_a_box_s_tip_gives_its_quartiles_and_median_alone():
    box, tips = figure(Plot([Boxes("", ["a"], [0], [1], [2], [3], [9])]))["data"]
    assert box["hoverinfo"] == "skip"
    assert (tips["customdata"], tips["y"]) == ([(1, 3)], [2])

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.library.formulas import Scope, evaluate
from dashboard.library.formulas.whitelist import FUNCTIONS
from dashboard.library.periods import CODES
from dashboard.library.series import Series
from dashboard.resources import METHODS

RNG = np.random.default_rng(0)


def form(values, frequency, step, start="2000-01-01"):
    dates = pd.date_range(start, periods=len(values), freq=step)
    return Series(values=pd.Series(values, dates, float), frequency=frequency)


GDP = 100 * np.exp(np.cumsum(RNG.normal(0.005, 0.01, 40)))
SERIES = {
    "gdp": form(GDP, "quarterly", "QS"),
    "hours": form(50 + RNG.random(40), "quarterly", "QS"),
    "stock": form(300 + np.arange(40), "quarterly", "QS"),
    "late": form([7, 8], "quarterly", "QS", "2001-01-01"),
    "m": form([1, 2, 3, 4, 5, 6, 7, 8], "monthly", "MS"),
    "d": form(np.arange(1, 101), "daily", "D"),
    "h": form([1, 3, 2, 6], "half-yearly", "6MS"),
    "y": form([1, 4, 2, 8, 5], "annual", "YS"),
}


def value(formula, frequency="quarterly", end=None):
    end = end and pd.Period(end, CODES[frequency])

    def forms(name):
        if name.series not in SERIES:
            raise InputError("No such series.")
        return [SERIES[name.series]]

    result = evaluate(
        formula, lambda name: forms(name)[0].at(frequency).loc[:end], Scope(frequency, end, forms)
    )
    return result.dropna() if isinstance(result, pd.Series) else result


@pytest.mark.parametrize(
    ("formula", "first", "expected"),
    [
        ("sum(m)", "2000Q1", [6, 15]),  # the third quarter lacks a month
        ("sum(2 * diff(m))", "2000Q2", [6]),
        ("sum(d)", "2000Q1", [91 * 92 / 2]),
        ("last(m)", "2000Q1", [3, 6]),
        ("last(d)", "2000Q1", [91]),
        ("rolling_mean(m, 2)", "2000Q2", [3.5, 6.25]),
        ("min(m, 6)", "2000Q1", [2, 5, 6]),
        ("max(3, m, lag(m) + 4)", "2000Q2", [6, 9]),
        ("splice(h, late)", "2000Q1", [1, 1, 3, 3, 7, 8]),
        ("splice(h, late, '2001Q2')", "2000Q1", [1, 1, 3, 3, 2, 8]),
        ('sum(step("2000-05", m, 10)) + 0 * m', "2000Q1", [6, 24, 30]),
        ("m * step(2000Q2)", "2000Q1", [0, 5, 7.5]),
        ('m + step("2000-07", 50, 35)', "2000Q1", [52, 55, 42.5]),
        ("(m + late) ** 0 + 0 * h", None, []),
    ],
)
def test_by_hand(formula, first, expected):
    result = value(formula)
    assert result.tolist() == expected
    assert not expected or str(result.index[0]) == first


@pytest.mark.parametrize(("formula", "smoothing"), [("hp_gap(gdp)", 1600), ("hp_gap(gdp, 50)", 50)])
def test_hp_gap_agrees_with_statsmodels(formula, smoothing):
    from statsmodels.tsa.filters.hp_filter import hpfilter

    assert value(formula).to_numpy() == pytest.approx(hpfilter(100 * np.log(GDP), smoothing)[0])
    early = hpfilter(100 * np.log(GDP[:20]), smoothing)[0]
    assert value(formula, end="2004Q4").to_numpy() == pytest.approx(early)


def test_trend_and_production_gaps_agree_with_scipy():
    from scipy.signal import detrend

    assert value("trend_gap(gdp)").to_numpy() == pytest.approx(detrend(100 * np.log(GDP)))
    inputs = SERIES["hours"].values ** 0.7 * SERIES["stock"].values ** 0.3
    expected = detrend(100 * np.log(GDP / inputs))
    assert value("production_gap(gdp, hours, stock)").to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize(("name", "parts"), [("y", 4), ("h", 2)])
def test_interpolation_meets_its_constraints(name, parts):
    coarse = SERIES[name].values.to_numpy()
    spline = value(f"interpolate_spline({name})").to_numpy().reshape(-1, parts)
    assert spline[:, -1] == pytest.approx(coarse)
    quadratic = value(f"interpolate_quadratic({name})").to_numpy().reshape(-1, parts)
    assert quadratic.mean(axis=1) == pytest.approx(coarse)


def test_interpolation_recovers_what_each_scheme_assumes(monkeypatch):
    time = np.arange(20.0)
    parabola = (time - 7) ** 2
    season = np.tile([-1, 0, -1, 2], 5) + np.repeat([1, 4, 2, 8, 5], 4)
    seen = season[8:] + 99 * (time[8:] == 15)
    monkeypatch.setitem(SERIES, "ends", form(time[3::4], "annual", "YS"))
    monkeypatch.setitem(SERIES, "means", form(parabola.reshape(5, 4).mean(1), "annual", "YS"))
    monkeypatch.setitem(SERIES, "seen", form(seen, "quarterly", "QS", "2002-01-01"))
    assert value("interpolate_spline(ends)").to_numpy() == pytest.approx(time)
    assert value("interpolate_quadratic(means)").to_numpy() == pytest.approx(parabola, abs=1e-9)
    assert value("interpolate_seasonal(y, seen, '2003Q4')").to_numpy() == pytest.approx(season)


def test_interpolation_does_not_see_a_year_that_ends_after_the_view():
    assert str(value("interpolate_quadratic(y)", end="2003Q2").index[-1]) == "2002Q4"


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("step(2008-10)", "in quotes"),
        ("hp_gap(100 * log(gdp))", "takes logarithms itself"),
        ("hp_gap(gdp - 110)", "not positive"),
        ("hp_gap(m)", "at least 8"),
        ("hp_gap(splice(m, gdp, '2003'))", "without gaps"),
        ("sum(y)", "finer than the view"),
        ("sum(m + d)", "mixes frequencies"),
        ("sum(lag(d))", "convert it first"),
        ("interpolate_spline(m)", "coarser than the view"),
        ("interpolate_seasonal(y, late)", "overlap"),
        ("lag('Output gap')", "back quotes"),
        ("min(m)", r"write min\(a, b"),
    ],
)
def test_refusals_name_the_cause(formula, cause):
    with pytest.raises(InputError, match=cause):
        value(formula)


LEAVES = st.sampled_from([*SERIES, "0", "-1", "2", "1e299", "'2001Q1'", "nothing"])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "/", "**"]), inner)
        | st.builds(
            lambda name, arguments: f"{name}({', '.join(arguments)})",
            st.sampled_from(list(FUNCTIONS)),
            st.lists(inner, min_size=1, max_size=3),
        )
    ),
    max_leaves=4,
)


@settings(max_examples=400)
@given(FORMULAS, st.sampled_from(list(CODES)), st.sampled_from([None, "1999", "2002"]))
def test_any_formula_gives_a_value_or_a_message(formula, frequency, end):
    try:
        result = value(formula, frequency, end)
    except InputError:
        return
    assert isinstance(result, float) or result.index.freqstr[0] == CODES[frequency]


def test_every_function_is_documented():
    page = (METHODS.parent / "formulas.md").read_text(encoding="utf-8")
    assert [name for name in FUNCTIONS if f"`{name}(" not in page] == []

"""Whether the peak impact survives other reasonable choices."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.stress import variants
from dashboard.analyses.stress.bands import Bootstrap
from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.losses import change, change_unit, rounded
from dashboard.analyses.stress.study import LEADING_YEARS, Study, series_on_offer
from dashboard.analyses.stress.tabs.responses import series_hint
from dashboard.charts.kinds import Band, Layer, Line, Plot, Points, Rule
from dashboard.compute.errors import InputError
from dashboard.compute.var.bootstrap import band
from dashboard.compute.var.projections import local_projection
from dashboard.compute.var.responses import impulse_responses, per_point
from dashboard.library.dataset import Dataset
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Remedy, Section, Table
from dashboard.reports.wording import counted, format_number, listed, when
from dashboard.work import jobs

AS_SET = "As set"
_MAX_DRAWS = 1000
_FACTOR = 2
"""A variant agrees with the headline if it is within this factor of it."""
_MEASURES_OF_SLACK = ("official_gap", "output", "labour", "capital", "unemployment")
_NEEDS = {
    variants.LOGIT: "a logit (it needs a plain rate that stays above zero)",
    variants.INTERPOLATION: "interpolation schemes (no formula interpolates)",
    variants.ADDED: "added series (pick some under Series to try adding)",
    variants.SLACK: "measures of slack (name the series under Other measures of slack)",
}
_COLUMNS = [
    "group",
    "variant",
    "start",
    "end",
    "lags",
    "peak",
    "lower",
    "upper",
    "horizon",
    "remark",
]


def robustness_table(study: Study, data: Dataset) -> pd.DataFrame:
    """The peak for a shock of one point: the headline in the first row, then each variant."""
    tried = [variants.Variant(AS_SET, AS_SET, {}), *variants.variants(study)]
    shock, sign = study.names[study.shock], study.sign(study.shock)
    bootstrap = Bootstrap.of(study.settings).at_most(_MAX_DRAWS)
    # Reading the other series here credits them, and tells the cache when they change.
    others = []
    for formula in (*study.settings.added, *variants.other_measures(study).values()):
        with suppress(InputError):
            others.append(data.evaluate(study.view.series.get(formula, formula)))
    with suppress(InputError):
        others.append(study.data.window(None, None).frame(study.names))

    def work(progress: jobs.Progress) -> pd.DataFrame:
        rows = []
        for done, variant in enumerate(tried):
            progress(done / len(tried))
            try:
                if variant.label == variants.PROJECTIONS:
                    row = _projected_peak(study, sign)
                else:
                    row = _peak(study.but(variant.changes), shock, sign, bootstrap)
            except InputError as error:
                row = {"remark": f"Not fitted. {error}"}
            except np.linalg.LinAlgError:
                row = {"remark": "Not fitted. The sample is too short for bands."}
            rows.append({"group": variant.group, "variant": variant.label} | row)
        table = pd.DataFrame(rows, columns=_COLUMNS)
        return table.astype({"lags": "Int64", "horizon": "Int64"})

    key = ("robustness", study, data.fingerprint, others, tried, shock, sign, bootstrap)
    return jobs.run(key, work, "Refitting the model in other ways")


def _peak(study: Study, name: str, sign: int, bootstrap: Bootstrap) -> dict[str, Any]:
    shock = study.names.index(name)
    path = study.in_points(sign * study.effects[:, shock]) + 0.0
    at = int(path.argmax())
    drawn = impulse_responses(bootstrap.models(study.fit), study.identification, at)
    edges = band(sign * per_point(drawn)[:, at, 0, shock], bootstrap.level)
    return _row(study, path, at, edges)


def _projected_peak(study: Study, sign: int) -> dict[str, Any]:
    """Within two years or up to the model's own peak, as each further period costs a row."""
    settings, shock = study.settings, study.shock
    own = int((sign * study.effects[:, shock]).argmax())
    horizon = min(settings.horizon, max(own, LEADING_YEARS * study.per_year))
    before = study.order[: study.order.index(shock)] * (settings.identification == "cholesky")
    path, *edges = sign * local_projection(study.fit, shock, before, horizon, settings.level)
    at = int(path.argmax())
    return _row(study, study.in_points(path), at, np.sort(np.array(edges)[:, at]))


def _row(study: Study, path: np.ndarray, at: int, edges: np.ndarray) -> dict[str, Any]:
    lower, upper = study.in_points(edges) + 0.0
    falls = path[: LEADING_YEARS * study.per_year].sum() < 0
    remarks = {"Unstable": study.fit.largest_root >= 1, "Falls at first": falls}
    return {
        "start": study.periods[0],
        "end": study.periods[-1],
        "lags": study.fit.lags,
        "peak": path[at],
        "lower": lower,
        "upper": upper,
        "horizon": at,
        "remark": ". ".join(text for text, holds in remarks.items() if holds),
    }


def robustness_section(study: Study, data: Dataset) -> Section:
    offered = series_on_offer(data, data.offered())
    hints = dict.fromkeys(_MEASURES_OF_SLACK, Hint(options={"": "None"} | offered))
    hints["added"] = Hint(options=offered)
    hints["slack"] = series_hint(study, variants.slack_series(study))
    if study.shock == 0:
        other = Remedy(f"Shock {study.called(1)}", {"shock": study.names[1]})
        return Section(
            [], [Notice("Choose a shock to another series.", "prompt", [other])], hints=hints
        )
    if (study.sign(study.shock) * study.effects[:, study.shock]).max() <= 0:
        text = f"A {study.move(study.shock)} never raises {study.called()}, so there is no peak."
        turn = Remedy("Shock in the adverse direction", {"direction": "adverse"})
        return Section([], [Notice(text, "prompt", [turn])], hints=hints)
    table = robustness_table(study, data)
    own, fitted = table.iloc[0], table.iloc[1:].dropna(subset="peak")
    if np.isnan(own["peak"]) or fitted.empty:
        raise InputError("The sample is too short to be varied. Lengthen the period.")
    near = fitted["peak"].between(own["peak"] / _FACTOR, own["peak"] * _FACTOR)
    clear, level = fitted["lower"] > 0, f"{study.settings.level:g}%"
    subtitle = (
        f"Largest rise in {study.called()}, in points, after a 1-point {study.move(study.shock)}"
        + study.leaving_out
    )
    figures = _figures(study, own, fitted, near, clear)
    title, figure = _verdict(study, own, fitted, near, clear, figures[-1])
    cards = [
        Card(
            "robustness",
            title,
            f"{subtitle}. The dashed line is the model as set",
            _chart(own, fitted, clear),
            note=f"It survives if every variant is between half and twice as large, with a {level} "
            "band above zero. Each variant changes one thing.",
            figure=figure,
        ),
        _dates_card(study, table, variants.STARTS, subtitle, level),
        _dates_card(study, table, variants.ENDS, subtitle, level),
        Card(
            "variants",
            f"Across variants, the peak rise in {study.subject} runs from "
            f"{_named(fitted, fitted['peak'].idxmin())} to "
            f"{_named(fitted, fitted['peak'].idxmax())}",
            subtitle,
            table=Table(
                table.drop(columns="group"),
                {name: name.capitalize() for name in _COLUMNS}
                | {"lower": "Band, from", "upper": "Band, to", "horizon": "Peak at"},
                3,
                [str(row) for row in range(len(table))],
            ),
            advice="Click a row to adopt that variant, unless it is local projections.",
            figure=KeyFigure(change(study, fitted["peak"].max()), "highest peak across variants"),
        ),
    ]
    return Section(cards, _omissions(table), figures, hints)


def _figures(
    study: Study, own: pd.Series, fitted: pd.DataFrame, near: pd.Series, clear: pd.Series
) -> list[KeyFigure]:
    unit, count = change_unit(study), len(fitted)
    low, high = (fitted.loc[at] for at in (fitted["peak"].idxmin(), fitted["peak"].idxmax()))
    term = partial(partial, estimate, study)
    ends = [Term(x["variant"], x["peak"], unit.strip(), note="its peak") for x in (low, high)]
    return [
        KeyFigure(
            change(study, own["peak"]),
            "peak as set, for a 1-point shock",
            arithmetic=term("Peak", own["peak"], unit.strip(), "the model's largest response"),
        ),
        KeyFigure(
            f"{rounded(low['peak'])} to {rounded(high['peak'])}{unit}",
            f"across {counted(count, 'variant')}",
            arithmetic=lambda: Term("Highest peak", high["peak"], unit.strip(), ends, "max"),
        ),
        KeyFigure(
            f"{near.sum()} of {count}",
            "between half and twice as large",
            not near.all(),
            term("Variants", int(near.sum()), "", "those whose peak is half to twice that as set"),
        ),
        KeyFigure(
            f"{clear.sum()} of {count}",
            "significant",
            not clear.all(),
            term("Variants", int(clear.sum()), "", "those whose band at the peak is above zero"),
        ),
    ]


def _verdict(
    study: Study,
    own: pd.Series,
    fitted: pd.DataFrame,
    near: pd.Series,
    clear: pd.Series,
    significant: KeyFigure,
) -> tuple[str, KeyFigure | None]:
    headline, count = f"The {rounded(own['peak'])}-point rise in {study.subject}", len(fitted)
    if study.sign(study.shock) * study.early_effects[study.shock] < 0:
        return f"{headline} is only a rebound: a {study.move(study.shock)} first lowers it", None
    if not own["lower"] > 0:
        return (
            f"{headline} is not significant to begin with; {clear.sum()} of {count} variants find "
            "a significant rise"
        ), significant
    failed = KeyFigure(
        f"{(~(near & clear)).sum()} of {count}", "variants that the peak does not survive"
    )
    if not near.all():
        distance = np.abs(np.log(fitted["peak"].clip(lower=1e-12) / own["peak"]))
        return (
            f"{headline} does not survive {failed.value} variants: "
            f"it becomes {_named(fitted, distance.idxmax())}"
        ), failed
    span = f"between {rounded(fitted['peak'].min())} and {rounded(fitted['peak'].max())}"
    if not clear.all():
        doubtful = f"{(~clear).sum()} of {count} variants"
        return f"{headline} stays {span}, but is not significant in {doubtful}", failed
    return f"{headline} survives: all {count} variants are significant, and {span}", failed


def _named(table: pd.DataFrame, row: int) -> str:
    return f"{rounded(table['peak'][row])} ({table['variant'][row]})"


def _chart(own: pd.Series, fitted: pd.DataFrame, clear: pd.Series) -> Plot:
    ranges = fitted.groupby("group", sort=False)["peak"].agg(["min", "max"])
    layers: list[Layer] = [Band("", list(ranges.index), ranges["min"], ranges["max"], strength=0.3)]
    sure, unsure = fitted[clear], fitted[~clear]
    marks = (
        Points("Significant", list(sure["group"]), sure["peak"]),
        Points("Not significant", list(unsure["group"]), unsure["peak"], "highlight", "diamond"),
    )
    layers += [points for points in marks if points.x]
    rule = Rule(y=own["peak"], colour="navy")
    return Plot(layers, decimals=3, horizontal=True, include_zero=True, rules=[rule])


def _dates_card(study: Study, table: pd.DataFrame, group: str, subtitle: str, level: str) -> Card:
    """For start dates, the paper's Chart 17."""
    edge = "start" if group == variants.STARTS else "end"
    rows = table[table["group"].isin([AS_SET, group])].dropna(subset="peak")
    rows = rows.drop_duplicates(edge).sort_values(edge)
    x, own = pd.PeriodIndex(rows[edge]), table.iloc[0]
    low, high = (rows.loc[at] for at in (rows["peak"].idxmin(), rows["peak"].idxmax()))
    title = (
        f"With other {edge} dates, the peak rise in {study.subject} runs from "
        f"{format_number(low['peak'], 3)} ({when(low[edge])}) to "
        f"{format_number(high['peak'], 3)} points ({when(high[edge])})"
    )
    layers: list[Layer] = [
        Band(f"{level} band", x, rows["lower"], rows["upper"]),
        Line("Peak", x, rows["peak"], markers=True),
        Points(AS_SET, pd.PeriodIndex([own[edge]]), [own["peak"]], "highlight"),
    ]
    plot = Plot(layers, f"{edge.capitalize()} of the sample", decimals=3, include_zero=True)
    highest = format_number(high["peak"], 3, signed=True) + change_unit(study)
    figure = KeyFigure(highest, f"highest peak with other {edge} dates")
    return Card(f"{edge}_dates", title, subtitle, plot, half=True, figure=figure)


def _omissions(table: pd.DataFrame) -> list[Notice]:
    notices = []
    if len(failed := table[table["peak"].isna()]):
        first = failed.iloc[0]
        text = (
            f"The verdict leaves out {counted(len(failed), 'variant')} that could not be fitted. "
            f"{first['variant']}: {first['remark'].removeprefix('Not fitted. ')}"
        )
        asked = failed["group"].isin([variants.ADDED, variants.SLACK]).any()
        notices.append(Notice(text, "warning" if asked else "note"))
    tried = {*table["group"], *table["variant"]}
    if untried := [text for group, text in _NEEDS.items() if group not in tried]:
        notices.append(Notice(f"Not tried: {listed(untried)}.", "note", audience=""))
    return notices

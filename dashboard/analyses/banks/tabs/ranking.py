"""The Ranking tab: each bank today and at its low point, and how much it would take to break it."""

from collections.abc import Mapping
from textwrap import shorten

import numpy as np
import pandas as pd

from dashboard.analyses.banks import published
from dashboard.analyses.banks.study import Study
from dashboard.charts.kinds import Band, Layer, Plot, Points, Rule
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import counted, format_number, per_cent

MAX_DRAWN = 20
_MAX_OFFERED = 150
_LONGEST_NAME = 34
_LABELS = {
    "bank": "Bank",
    "start_ratio": "Today, %",
    "min_ratio": "Low point, %",
    "when": "When",
    "hurdle": "Hurdle, %",
    "shortfall": "Shortfall",
    "breaking_multiple": "Breaking multiple",
    "relative_risk": "Relative risk",
}
_MULTIPLE = (
    "The breaking multiple is the severity at which a bank's low point just meets its hurdle: 0 "
    "if it falls short with no write-offs, and blank if it has no loans to lose."
)
CLICK = "Click a bank to see why."


def standing_table(study: Study) -> pd.DataFrame:
    run, short = study.projection, study.projection.gap > 0
    columns = {
        "bank": study.sample.names,
        "relative_risk": study.relative_risk,
        "start_ratio": run.ratio[0],
        "min_ratio": study.lowest,
        "min_quarter": run.ratio.argmin(axis=0),
        "shortfall": run.shortfall,
        "breaking_multiple": np.where(
            np.isinf(run.breaking_multiple), np.nan, run.breaking_multiple
        ),
        "hurdle": study.hurdles,
        "first_quarter_below": np.where(short.any(axis=0), short.argmax(axis=0), np.nan),
    }
    return pd.DataFrame({name: x[study.order] for name, x in columns.items()})


def short_names(names: np.ndarray) -> list[str]:
    """For an axis, on which two banks must not become one."""
    short = [
        shorten(x, _LONGEST_NAME, placeholder="…") if len(x) > _LONGEST_NAME else x for x in names
    ]
    return [x if short.count(x) == 1 and x != "…" else y for x, y in zip(short, names, strict=True)]


def bank_options(study: Study) -> dict[str, str]:
    """Of thousands, the weakest, the largest and any that is chosen. A click opens any other."""
    sample, s = study.sample, study.settings
    chosen = (sample.position(x) for x in (s.bank or "", *s.buffer_banks))
    largest = np.argsort(-sample.today("rwa"))[:_MAX_OFFERED]
    offered = {*study.order[:_MAX_OFFERED], *largest, *(x for x in chosen if x is not None)}
    return {sample.ids[x]: sample.names[x] for x in sorted(offered, key=sample.names.__getitem__)}


def section(study: Study) -> Section:
    if study.settings.confidential:
        text = "Confidential mode shows how banks are spread, and not which is which."
        return Section([_percentiles(study)], [Notice(text, "note", audience="")])
    hints = {"buffer_banks": Hint(options=bank_options(study))}
    return Section([_chart(study), _table(study), *left_out_card(study)], hints=hints)


def left_out_card(study: Study) -> list[Card]:
    if not len(out := study.sample.left_out) or study.settings.confidential:
        return []
    title = f"{counted(len(out), 'bank')} in the returns cannot be projected"
    table = Table(out, {"bank": "Bank", "reason": "Why"})
    subtitle = "Their past losses still count in the system's"
    figure = KeyFigure(f"{len(out):,}", "banks that cannot be projected")
    return [Card("left_out", title, subtitle, table=table, inputs=["panel"], figure=figure)]


def _chart(study: Study) -> Card:
    drawn, run = study.order[:MAX_DRAWN], study.projection
    names, today, low = (
        short_names(study.sample.names[drawn]),
        run.ratio[0, drawn],
        study.lowest[drawn],
    )
    short, hurdles = run.shortfall[drawn] > 0, study.hurdles[drawn]
    layers: list[Layer] = [Band("", names, low, today, "grey", 0.3), Points("Today", names, today)]
    for name, which, colour in (
        ("Low point", ~short & (low < today), "teal"),
        ("Low point, short", short, "adverse"),
    ):
        layers += [Points(name, names, np.where(which, low, np.nan), colour)] * bool(which.any())
    rules = [Rule(y=hurdles[0], label="Hurdle", colour="magenta")]
    if np.ptp(study.hurdles):
        layers, rules = [*layers, Points("Hurdle", names, hurdles, "magenta", "diamond")], []
    where = "falls furthest below" if short[0] else "comes closest to"
    move = f"from {per_cent(today[0], 1)} to {per_cent(low[0], 1)}"
    move = move if low[0] < today[0] else f"at today's {per_cent(today[0], 1)}"
    cut = f", the {MAX_DRAWN} weakest drawn" * (study.count > MAX_DRAWN)
    return Card(
        "ranking",
        f"{names[0]} {where} its hurdle, {move}, {study.premise}",
        f"Capital, per cent of risk-weighted assets. {study.setting_out}{cut}",
        Plot(layers, decimals=1, horizontal=True, rules=rules),
        advice=CLICK,
        figure=KeyFigure(per_cent(low[0], 1), "weakest bank's lowest ratio"),
    )


def _table(study: Study) -> Card:
    frame, multiples = standing_table(study), study.projection.breaking_multiple
    whens = np.array(["Today", *map(study.when, range(1, len(study.periods)))], object)
    frame["when"] = whens[frame["min_quarter"]]
    first, at_once = int(multiples.argmin()), int((multiples == 0).sum())
    times = format_number(multiples[first], 2)
    title = f"{study.sample.names[first]} breaks first, at {times} times the scenario's write-offs"
    figure: KeyFigure | None = KeyFigure(f"{times}×", "lowest breaking multiple")
    if at_once:
        title = f"{counted(at_once, 'bank')} would fall short with no write-offs at all"
        figure = KeyFigure(f"{at_once:,}", "banks that fall short with no write-offs")
    elif np.isinf(multiples[first]):
        title, figure = "The scenario has no write-offs to multiply", None
    unit = "the returns' own unit" if study.amounts == "unstated" else study.amounts
    whole = frame["shortfall"].max() >= 1000 or not study.below
    decimals = {"start_ratio": 1, "min_ratio": 1, "shortfall": 0 if whole else 2}
    return Card(
        "standing",
        title,
        f"Ratios in per cent of risk-weighted assets, and shortfalls in {unit}",
        table=Table(
            frame[list(_LABELS)], _LABELS, decimals, [study.sample.ids[x] for x in study.order]
        ),
        note=_MULTIPLE,
        advice=CLICK,
        figure=figure,
    )


def percentile_table(study: Study, rows: Mapping[str, np.ndarray]) -> Table:
    levels = published.fan(np.array(list(rows.values())), study.settings.rules)
    frame = pd.DataFrame({"figure": list(rows), **{x: levels[x] for x in published.PERCENTILES}})
    return Table(frame, {"figure": "Across banks", **published.PERCENTILES})


def _percentiles(study: Study) -> Card:
    run = study.projection
    rows = {
        "Ratio today, %": run.ratio[0],
        "Ratio at its low point, %": study.lowest,
        "Breaking multiple": np.where(
            np.isinf(run.breaking_multiple), np.nan, run.breaking_multiple
        ),
    }
    table = percentile_table(study, rows)
    today, low, _ = table.frame["median"]
    title = f"the median bank's ratio goes from {per_cent(today, 1)} to a low of {per_cent(low, 1)}"
    subtitle = f"Means of three or four banks. {study.setting_out}"
    figure = None if np.isnan(low) else KeyFigure(per_cent(low, 1), "median bank's lowest ratio")
    return Card(
        "percentiles", study.titled(title), subtitle, table=table, note=_MULTIPLE, figure=figure
    )

"""The Who stands out tab: lenders against the median, and the watch list."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.study import OF_THE_PANEL, Spread, clipped, distance, lender_line
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Points, Values
from dashboard.compute.dispersion.outliers import FEWEST_IN_A_PACK, run_lengths
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted, per_cent, when
from dashboard.reports.wording import sample as span

_MAX_DRAWN = 24
_LABELS = {
    "rank": "Rank",
    "lender": "Lender",
    "product": "Product",
    "rate": "Rate, %",
    "funding": "Funding, %",
    "expected_loss": "Expected loss, %",
    "capital_charge": "Capital, %",
    "residual": "Residual, %",
    "gap_bp": "Against median, bp",
    "funding_gap_bp": "From funding, bp",
    "residual_gap_bp": "From residual, bp",
    "reason": "Why",
    "residual_bp": "Residual, bp",
}
_DECIMALS = {name: 0 for name in _LABELS if name.endswith("_bp")}


@dataclass(frozen=True, eq=False)
class Standing:
    spread: Spread

    def gaps_bp(self, rows: Any, columns: Any) -> Columns:
        """Rates less the median rate, and the parts of that gap, for some periods and lenders.

        Medians do not add, so the benchmark is a lender with the median rate and the median
        funding cost, and the residual's part is what funding leaves of the gap.
        """
        own = self.spread.sample.own

        def gap(measure: str) -> np.ndarray:
            return 100 * (own[measure].values[rows, columns] - own[measure].fan["median"][rows])

        gaps = {"gap_bp": gap("rate")}
        if "funding" in own:
            gaps["funding_gap_bp"] = gap("funding")
            gaps["residual_gap_bp"] = gaps["gap_bp"] - gaps["funding_gap_bp"]
        return gaps

    @cached_property
    def can_tell(self) -> bool:
        """Whether there has been a pack for long enough that a lender could have stayed outside."""
        packs = run_lengths(self.spread.sample.counts[:, None] >= FEWEST_IN_A_PACK)
        return bool(packs[self.spread.row, 0] >= self.spread.settings.watch_periods)

    @cached_property
    def order(self) -> np.ndarray:
        """The columns of the lenders that quote at the date, the dearest first."""
        dearest_first = np.argsort(-self.spread.by_lender("rate"), kind="stable")
        return dearest_first[: self.spread.sample.counts[self.spread.row]]

    @cached_property
    def ranking(self) -> Columns:
        """In that order. It holds names."""
        spread, order = self.spread, self.order
        columns = {name: np.full(len(order), x[spread.row]) for name, x in spread.costs.items()}
        columns |= {measure: spread.by_lender(measure)[order] for measure in spread.sample.own}
        rising = -columns["rate"].round(9)
        columns["rank"] = 1 + np.searchsorted(rising, rising)
        columns["lender"] = spread.sample.quotes.names[order]
        if products := spread.products:
            columns["product"] = np.array([products[x] for x in columns["lender"]], object)
        columns |= self.gaps_bp(spread.row, order)
        return {name: columns[name] for name in _LABELS if name in columns}

    @cached_property
    def watch_list(self) -> Columns:
        """Those longest below cost first, then those longest outside the pack."""
        spread, ranking = self.spread, self.ranking
        outside = spread.outside[spread.row, self.order]
        runs = {"periods_outside": np.abs(outside)}
        stays = runs["periods_outside"] >= spread.settings.watch_periods
        reasons = {"above the pack": stays & (outside > 0), "below the pack": stays & (outside < 0)}
        if spread.below_cost is not None:
            so_far = spread.below_cost[: spread.row + 1]
            runs["periods_below_cost"] = run_lengths(so_far)[-1, self.order]
            reasons["below cost"] = runs["periods_below_cost"] > 0
        rows = np.lexsort([-periods for periods in runs.values()])
        rows = rows[np.any(list(reasons.values()), axis=0)[rows]]
        why = [" and ".join(x for x in reasons if reasons[x][row]).capitalize() for row in rows]
        numbers = {x: ranking[x] for x in ("rate", "gap_bp", "residual") if x in ranking} | runs
        texts = {"lender": ranking["lender"][rows], "reason": np.array(why, object)}
        if "product" in ranking:
            texts["product"] = ranking["product"][rows]
        return texts | {name: values[rows] for name, values in numbers.items()}

    @property
    def furthest(self) -> int:
        """The row of the ranking that is furthest from the median."""
        return int(np.abs(self.ranking["gap_bp"]).argmax())


def section(standing: Standing, highlighted: Sequence[str]) -> Section:
    counts, notices = _counts_card(standing), standing.spread.asking
    if not standing.can_tell:
        least = counted(standing.spread.settings.watch_periods, standing.spread.sample.word)
        text = (
            f"No lender can be listed for staying outside the pack: that takes {FEWEST_IN_A_PACK} "
            f"lenders for {least} on end, up to {when(standing.spread.date)}."
        )
        notices.append(Notice(text))
    if standing.spread.settings.confidential:
        text = (
            "Confidential mode shows how many lenders stand out, not which. A gap is under three."
        )
        return Section([counts], [*notices, Notice(text, "note")])
    cards = [_ranking_card(standing), _watch_card(standing)]
    if len(highlighted) > 1:
        cards.append(_lenders_card(standing, highlighted))
    elif highlighted:
        cards.append(_lender_card(standing, highlighted[0]))
    elif not standing.spread.settings.highlight:  # No other may stand in for one that is asked for.
        cards.append(_lender_card(standing, standing.ranking["lender"][standing.furthest]))
    return Section([*cards, counts], notices)


def _drawn(ranking: Columns) -> Columns:
    """The rows that the chart has room for."""
    if len(ranking["lender"]) <= _MAX_DRAWN + 6:
        return ranking
    each = _MAX_DRAWN // 2
    return {name: np.concatenate([x[:each], x[-each:]]) for name, x in ranking.items()}


def _table(standing: Standing, columns: Columns) -> Table:
    sample = standing.spread.sample
    periods = f"{sample.word.capitalize()}s"
    runs = {"periods_outside": f"{periods} outside", "periods_below_cost": f"{periods} below cost"}
    keys = [sample.quotes.ids[name] for name in columns["lender"]]
    return Table(pd.DataFrame(columns), _LABELS | runs, _DECIMALS, keys)


def _gap_layers(x: Values, gaps: Columns) -> list[Layer]:
    return [
        Bars("From funding", x, gaps["funding_gap_bp"], "funding"),
        Bars("From the residual", x, gaps["residual_gap_bp"], "residual"),
    ]


def _against(gap_bp: float) -> str:
    return (
        f"{distance(abs(gap_bp))} {'above' if gap_bp > 0 else 'below'}" if round(gap_bp) else "at"
    )


def _gap_figure(gap_bp: float, label: str) -> KeyFigure | None:
    return (
        KeyFigure(f"{'+' if gap_bp > 0 else ''}{distance(gap_bp)}", label)
        if round(gap_bp)
        else None
    )


def _ranking_card(standing: Standing) -> Card:
    ranking, date = standing.ranking, when(standing.spread.date)
    rows, gaps, far = _drawn(ranking), ranking["gap_bp"], standing.furthest
    median = per_cent(standing.spread.at("rate")["median"])
    tied = np.isclose(np.abs(gaps), abs(gaps[far]), rtol=0, atol=1e-6).sum() > 1
    title = f"In {date} no lender's rate differed from the median of {median}"
    if round(gaps[far]):
        title = (
            f"{standing.spread.opening} {ranking['lender'][far]} stood "
            f"{'joint ' * bool(tied)}furthest from the median of {median}, {_against(gaps[far])} it"
        )
        title += f" ({clipped(ranking['product'][far])})" if "product" in ranking else ""
    x = rows["lender"].tolist()
    layers: list[Layer] = [Bars("Against the median", x, rows["gap_bp"], "accent", labelled=True)]
    note = ""
    if "funding" in rows:
        layers = [*_gap_layers(x, rows), Points("Rate", x, rows["gap_bp"], "rate", "diamond")]
        note = "Expected loss and capital are the same for all lenders."
    if len(x) < len(gaps):
        note = f"The {len(x) // 2} dearest and cheapest of {len(gaps):,}. {note}"
    return Card(
        "ranking",
        title,
        standing.spread.subtitle("Basis points from the median rate", date),
        Plot(layers, decimals=0, horizontal=True, include_zero=True),
        _table(standing, ranking),
        note.strip(),
        advice="Click a lender to follow it, and again to let it go.",
        figure=_gap_figure(gaps[far], f"largest gap from the median rate, {date}"),
    )


def _watch_card(standing: Standing) -> Card:
    spread = standing.spread
    rows = dict(
        ("residual_bp", 100 * x) if name == "residual" else (name, x)
        for name, x in standing.watch_list.items()
    )
    count, least = len(rows["lender"]), counted(spread.settings.watch_periods, spread.sample.word)
    rule = f"Outside the pack for {least} or more"
    rule += "" if spread.below_cost is None else ", or pricing below cost"
    title = f"{counted(count, 'lender is', 'lenders are')} on the watch list"
    title = f"In {when(spread.date)}, {title if count else 'no lender is on the watch list'}"
    if spread.borrowed and (only := int((rows["reason"] == "Below cost").sum())):
        title += f", {only:,} only on borrowed costs"
    return Card(
        "watch",
        title,
        spread.subtitle(rule, when(standing.spread.date)),
        table=_table(standing, rows) if count else None,
        note=f"The pack reaches {spread.settings.pack_reach:g} interquartile ranges, and at least "
        f"10 bp, beyond the quartiles of rates. It needs {FEWEST_IN_A_PACK} lenders.",
        figure=KeyFigure(f"{count:,}", f"lenders on the watch list, {when(spread.date)}"),
    )


def _lender_card(standing: Standing, lender: str) -> Card:
    sample, date = standing.spread.sample, when(standing.spread.date)
    column = sample.column(lender)
    now = standing.gaps_bp(standing.spread.row, column)
    if np.isnan(now["gap_bp"]):
        title, figure = f"{lender} has no quote in {date}", None
    else:
        figure = _gap_figure(float(now["gap_bp"]), f"lender's gap from the median rate, {date}")
        title = f"In {date} {lender} priced {_against(float(now['gap_bp']))} the median"
        if "funding_gap_bp" in now:
            funding, residual = (float(now[x]) for x in ("funding_gap_bp", "residual_gap_bp"))
            title += (
                f": {bp(funding, signed=True)} from funding, "
                f"{bp(residual, signed=True)} from the residual"
            )
    quoted = np.flatnonzero(~np.isnan(sample.own["rate"].values[:, column]))
    rows = slice(quoted[0], quoted[-1] + 1)
    x, gaps = sample.periods[rows], standing.gaps_bp(rows, column)
    layers = _gap_layers(x, gaps) if "funding_gap_bp" in gaps else []
    layers.append(Line("Rate", x, gaps["gap_bp"], "rate", width=1.5, markers=len(x) < 25))
    subtitle = standing.spread.subtitle("Basis points from the median rate", span(x))
    chart = Plot(layers, decimals=0, include_zero=True)
    return Card("lender", title, subtitle, chart, inputs=OF_THE_PANEL, figure=figure)


def _lenders_card(standing: Standing, lenders: Sequence[str]) -> Card:
    spread, x = standing.spread, standing.spread.sample.periods
    gaps = {
        name: standing.gaps_bp(slice(None), spread.sample.column(name))["gap_bp"]
        for name in lenders
    }
    now = sorted((y[spread.row], name) for name, y in gaps.items() if not np.isnan(y[spread.row]))
    ends = [f"{name} priced {_against(gap)}" for gap, name in dict.fromkeys(now[-1:] + now[:1])]
    title, figure = f"None of these lenders has a quote in {when(spread.date)}", None
    if ends:
        label = f"dearest chosen lender's gap from the median rate, {when(spread.date)}"
        figure = _gap_figure(now[-1][0], label)
        among = f", of these {len(lenders)} lenders," * (len(lenders) > len(ends))
        title = f"In {when(spread.date)}{among} {' and '.join(ends)} the median"
    lines = [lender_line(n, name, x, y) for n, (name, y) in enumerate(gaps.items())]
    subtitle = spread.subtitle("Basis points from the median rate")
    chart = Plot(lines, decimals=0, include_zero=True)
    return Card("lender", title, subtitle, chart, inputs=OF_THE_PANEL, figure=figure)


def _counts_card(standing: Standing) -> Card:
    spread, counts = standing.spread, standing.spread.sample.counts
    flags = {"Outside the pack": np.abs(spread.outside) >= spread.settings.watch_periods}
    if spread.below_cost is not None:
        flags["Below cost"] = spread.below_cost
    totals = {name: spread.count(x) for name, x in flags.items()}
    outside, *below = (spread.in_words(x) for x in totals.values())
    # Nobody can have stayed outside for longer than the sample has run.
    totals["Outside the pack"][: spread.settings.watch_periods - 1] = np.nan
    date, among = when(standing.spread.date), counted(counts[spread.row], "lender")
    figure = None
    if standing.can_tell:
        figure = KeyFigure(
            f"{outside} of {counts[spread.row]:,}", f"lenders that stayed outside the pack, {date}"
        )
        title = f"In {date}, {outside} of {among} had stayed outside the pack"
        title += f" and {below[0]} priced below cost" if below and not spread.borrowed else ""
    elif below and not spread.borrowed:
        title = f"In {date}, {below[0]} of {among} priced below cost"
        figure = KeyFigure(below[0], "pricing below cost")
    else:
        title = f"In {date} the sample is too small to tell which lenders stay outside the pack"
    lines = [
        Line(name, spread.sample.periods, values, colour, width=1.75)
        for (name, values), colour in zip(totals.items(), ("navy", "adverse"), strict=False)
        if not np.isnan(values).all()
    ]
    chart = Plot(lines, decimals=0, include_zero=True) if lines else None
    return Card("standing_out", title, spread.subtitle("Lenders"), chart, figure=figure)

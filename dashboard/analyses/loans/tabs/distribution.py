"""How excess returns are spread (Figure 1), and the loans' other statistics (Table 1)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dashboard.analyses.loans.key_figures import underpriced
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, Study, percentiles, portion
from dashboard.charts.kinds import Boxes, Line, Plot, Points, Rule
from dashboard.compute.disclosure import Slices
from dashboard.compute.loans.returns import density, quantiles
from dashboard.compute.statistics import silverman_bandwidth, tukey_box, weighted_moments
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, counted, format_number, per_cent
from dashboard.work.cache import memoize

VARIABLES = {
    "rate": "Fixed rate, %",
    "spread": "Spread, %",
    "average_maturity": "Average life, months",
    "pd": "PD, %",
    "lgd": "LGD, %",
    "capital": "Capital, %",
    "fee_ratio": "Fees, %",
    "cost_ratio": "Operating costs, %",
}
STATISTICS = {
    "mean": "Mean",
    "std_dev": "Std dev.",
    "min": "Min",
    "p10": "10th",
    "p25": "25th",
    "median": "Median",
    "p75": "75th",
    "p90": "90th",
    "max": "Max",
    "observations": "Number",
}
_LEVELS = [0.1, 0.25, 0.5, 0.75, 0.9]


def distribution(study: Study) -> Section:
    return Section([*_charts(study), _statistics(study)])


def statistics_table(study: Study) -> pd.DataFrame:
    """Weighted by exposure, except the banks' ratios, which count once for each quarter."""
    loans, rows = study.selection.numbers, dict(_of_loans(study.selection))
    if study.rule:  # two filters could otherwise differ by one bank's ratios
        loans = {"ratio_row": np.asarray(study.priced.loans.get("ratio_row", -1))}
    used = np.unique(loans.get("ratio_row", -1))
    for name in ("fee_ratio", "cost_ratio"):
        ratios, alike = study.ratios(name)[used], np.ones(len(used))
        rows[name] = _described(ratios, alike, quantiles(ratios, alike, _LEVELS))
    table = pd.DataFrame.from_dict(rows, "index", columns=list(STATISTICS))
    if study.rule:  # an extreme is one loan's, and a quantile of the ratios is one bank's
        table[["min", "max"]] = np.nan
        table.loc[["fee_ratio", "cost_ratio"], "p10":"p90"] = np.nan
    return table.rename_axis("variable").reset_index()


def withheld(study: Study) -> Iterator[str]:
    rows = _of_loans(study.selection)
    floating = study.selection.numbers["floating"]
    if count := len(np.unique(floating)) - len(rows.keys() & {"rate", "spread"}):
        yield f"the statistics of {counted(count, 'kind')} of rate, fixed or floating"
    if count := int(np.isnan([*rows.values()]).sum()):
        yield f"{counted(count, 'percentile')} of the loans' terms"


@memoize()
def _of_loans(selection: Selection) -> dict[str, list[float]]:
    loans, allowed, rows = selection.numbers, selection.publishable, {}
    amount, floats = loans["amount"], selection.priced.loans["floating"].to_numpy()

    def described(values: np.ndarray, chosen: np.ndarray | None = None) -> list[float]:
        marks = percentiles(selection, values, amount, _LEVELS, chosen)
        own = slice(None) if chosen is None else chosen
        return _described(values[own], amount[own], marks)

    for name, kind in (("rate", False), ("spread", True)):
        chosen = loans["floating"] == kind
        if chosen.any() and (not allowed or allowed.allows(floats == kind)):
            rows[name] = described(loans["rate"], chosen)
    rows["average_maturity"] = described(12 * loans["average_maturity"])
    return rows | {name: described(loans[name]) for name in ("pd", "lgd", "capital")}


Sample = tuple[np.ndarray, np.ndarray]
"""Excess returns in basis points, ascending, and their weights."""


def _samples(study: Study) -> list[Sample]:
    excess = 100 * study.returns.excess_return
    order = np.argsort(excess)
    excess = excess[order]
    return [(excess, weights[order]) for weights in study.weights.values()]


def _smoothed(study: Study) -> list[Sample] | None:
    """Slices of lending in place of loans, since a large or lone loan would show as a bump."""
    assert study.publishable
    excess, allowed, samples = 100 * study.returns.excess_return, study.publishable, []
    for weights in study.weights.values():
        if (means := Slices(excess, weights, allowed.described, allowed.rules).histogram()) is None:
            return None
        samples.append((means, np.full(len(means), 1 / len(means))))
    return samples


def _boxes(study: Study) -> np.ndarray:
    """For confidential mode, by weighting. Whiskers by Tukey's rule would end at single loans."""
    excess = 100 * study.returns.excess_return
    return np.array(
        [percentiles(study.selection, excess, x, _LEVELS) for x in study.weights.values()]
    )


def _marks(samples: list[Sample]) -> np.ndarray:
    return np.array([quantiles(*sample, [0.025, 0.25, 0.5, 0.75, 0.975]) for sample in samples])


def _density(samples: list[Sample], marks: np.ndarray) -> tuple[Plot, str]:
    low, high = min(marks[:, 0].min(), 0) - 25, max(marks[:, 4].max(), 0) + 25
    lines, unseen = [], 0.0
    for key, (excess, weight), own in zip(WEIGHTINGS, samples, marks, strict=True):
        width = max(silverman_bandwidth(own[3] - own[1], weight), (high - low) / 120)
        x, y = density(excess, weight, low, high, width)
        lines.append(Line(WEIGHTINGS[key], x, 1000 * y, COLOURS[key]))
        unseen = max(unseen, float(weight @ ((excess < low) | (excess > high))))
    plot = Plot(lines, "Excess return, basis points", include_zero=True, rules=[Rule(x=0)])
    return plot, f"Up to {per_cent(100 * unseen, 1)} of lending lies beyond the range shown."


def _charts(study: Study) -> list[Card]:
    curve, note = None, "The curve is withheld: a few borrowers or banks would shape part of it."
    if study.rule:
        edges, whiskers = _boxes(study), "end at the 10th and 90th percentiles"
        if samples := _smoothed(study):
            curve = _density(samples, _marks(samples))[0]
            note = "Drawn from the means of equal slices of lending, so the tails are shortened."
    else:
        marks = _marks(samples := _samples(study))
        edges = np.array([tukey_box(samples[0][0], x) for x in marks[:, 1:4]])
        whiskers = "reach up to 1.5 times a box's length"
        curve, note = _density(samples, marks)
    lowest, first, median, third, highest = edges.T
    middle = "The middle half of lending is withheld, since a few borrowers or banks make it up"
    if not np.isnan(third[0] - first[0]):
        middle = (
            f"The middle half of lending earns {format_number(first[0], signed=True)} to "
            f"{bp(third[0], signed=True)} over its costs in the short run"
        )

    near, far = (portion(share) for share in study.both("underpriced_share"))
    runs, means = list(WEIGHTINGS.values()), study.both("excess_return_bp")
    boxes = Boxes("", runs, lowest, first, median, third, highest)
    return [
        Card(
            "density",
            f"{near} of lending is underpriced in the short run, and {far} in the long run",
            f"Per cent of lending in each 10 bp; {study.sample}",
            curve,
            note=note,
            figure=underpriced(study),
        ),
        Card(
            "boxes",
            middle,
            f"Basis points a year; {study.sample}",
            Plot(
                [boxes, Points("Mean", runs, means, "highlight")],
                decimals=0,
                horizontal=True,
                include_zero=True,
            ),
            note=f"Boxes show quartiles. Whiskers {whiskers}.",
        ),
    ]


def _described(values: np.ndarray, weights: np.ndarray, marks: np.ndarray) -> list[float]:
    mean, spread = weighted_moments(values, weights)
    return [mean, spread, values.min(), *marks, values.max(), len(values)]


def _statistics(study: Study) -> Card:
    rows = statistics_table(study).set_index("variable")
    which = "mean" if rows.loc[["pd", "average_maturity"], "median"].hasnans else "median"
    middle = rows[which]
    return Card(
        "statistics",
        f"Weighted by amount, the {which} PD is {per_cent(middle['pd'], 1)} and the {which} "
        f"average life {format_number(middle['average_maturity'], 1)} months",
        f"Average life is the mean time to a loan's cash flows, not its term; {study.sample}",
        table=Table(rows.rename(VARIABLES).reset_index(), STATISTICS | {"variable": "Variable"}, 1),
        note="Fees are a share of net interest, and operating costs of both. They count once for "
        "each bank and quarter.",
        figure=KeyFigure(per_cent(middle["pd"], 1), f"{which} PD"),
    )

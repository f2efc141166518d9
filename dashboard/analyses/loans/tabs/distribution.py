"""How excess returns are spread (Figure 1), and the loans' other statistics (Table 1)."""

import numpy as np
import pandas as pd

from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, Study, portion
from dashboard.charts.kinds import Boxes, Line, Plot, Points, Rule
from dashboard.compute.loans.returns import density, quantiles
from dashboard.compute.statistics import silverman_bandwidth, tukey_box, weighted_moments
from dashboard.reports.model import Card, Section, Table
from dashboard.reports.wording import bp, format_number, per_cent
from dashboard.work.cache import memoize

VARIABLES = {
    "rate": "Fixed rate, %",
    "spread": "Spread, %",
    "average_maturity": "Average maturity, months",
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


def distribution(study: Study) -> Section:
    return Section([*_charts(study), _statistics(study)])


def statistics_table(study: Study) -> pd.DataFrame:
    """Weighted by exposure, except the banks' ratios, which count once for each quarter."""
    loans, rows = study.selection.numbers, dict(_of_loans(study.selection))
    used = np.unique(loans.get("ratio_row", -1))
    for name in ("fee_ratio", "cost_ratio"):
        rows[name] = _described(study.ratios(name)[used], np.ones(len(used)))
    table = pd.DataFrame.from_dict(rows, "index", columns=list(STATISTICS))
    if study.rule:  # an extreme is one loan's, and a quantile of the ratios is one bank's
        table[["min", "max"]] = np.nan
        table.loc[["fee_ratio", "cost_ratio"], "p10":"p90"] = np.nan
    return table.rename_axis("variable").reset_index()


@memoize()
def _of_loans(selection: Selection) -> dict[str, list[float]]:
    loans, rule, rows = selection.numbers, selection.filters.rule, {}
    floating, amount = loans["floating"], loans["amount"]
    for name, chosen in (("rate", ~floating), ("spread", floating)):
        if chosen.any() and (not rule or rule.met_by(selection.loans[chosen])):
            rows[name] = _described(loans["rate"][chosen], amount[chosen])
    rows["average_maturity"] = _described(12 * loans["average_maturity"], amount)
    return rows | {name: _described(loans[name], amount) for name in ("pd", "lgd", "capital")}


def _charts(study: Study) -> list[Card]:
    excess = 100 * study.returns.excess_return
    order = np.argsort(excess)
    excess, weights = excess[order], {key: x[order] for key, x in study.weights.items()}
    marks = np.array(
        [quantiles(excess, x, [0.025, 0.25, 0.5, 0.75, 0.975]) for x in weights.values()]
    )
    lowest, first, median, third, highest = np.array(
        [tukey_box(excess, x) for x in marks[:, 1:4]]
    ).T
    whiskers = "reach up to 1.5 times a box's length"
    if study.rule:  # those would end at single loans, often the very worst and best
        lowest, highest = np.array([quantiles(excess, x, [0.1, 0.9]) for x in weights.values()]).T
        whiskers = "end at the 10th and 90th percentiles"

    low, high = min(marks[:, 0].min(), 0) - 25, max(marks[:, 4].max(), 0) + 25
    lines, unseen = [], 0.0
    for (key, weight), spread in zip(weights.items(), third - first, strict=True):
        width = max(silverman_bandwidth(spread, weight), (high - low) / 120)
        x, y = density(excess, weight, low, high, width)
        lines.append(Line(WEIGHTINGS[key], x, 1000 * y, COLOURS[key]))
        unseen = max(unseen, weight @ ((excess < low) | (excess > high)))

    near, far = (portion(share) for share in study.both("underpriced_share"))
    runs, means = list(WEIGHTINGS.values()), study.both("excess_return_bp")
    boxes = Boxes("", runs, lowest, first, median, third, highest)
    return [
        Card(
            "density",
            f"{near} of lending is underpriced in the short run, and {far} in the long run",
            f"Per cent of lending in each 10 bp; {study.sample}",
            Plot(lines, "Excess return, basis points", include_zero=True, rules=[Rule(x=0)]),
            note=f"Up to {per_cent(100 * unseen, 1)} of lending lies beyond the range shown.",
        ),
        Card(
            "boxes",
            f"The middle half of lending earns {format_number(first[0], signed=True)} to "
            f"{bp(third[0], signed=True)} over its costs in the short run",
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


def _described(values: np.ndarray, weights: np.ndarray) -> list[float]:
    mean, spread = weighted_moments(values, weights)
    marks = quantiles(values, weights, [0.1, 0.25, 0.5, 0.75, 0.9])
    return [mean, spread, values.min(), *marks, values.max(), len(values)]


def _statistics(study: Study) -> Card:
    rows = statistics_table(study).set_index("variable")
    middle = rows["median"]
    return Card(
        "statistics",
        f"Weighted by amount, the median PD is {per_cent(middle['pd'], 1)} and the median "
        f"maturity {format_number(middle['average_maturity'], 1)} months",
        f"Maturity is the mean time to a loan's cash flows; {study.sample}",
        table=Table(rows.rename(VARIABLES).reset_index(), STATISTICS | {"variable": "Variable"}, 1),
        note="Fees are a share of net interest, and operating costs of both. They count once for "
        "each bank and quarter.",
    )

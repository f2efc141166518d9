"""How far a scenario lies from what the model expects, and from what the sample has seen."""

import numpy as np
import pandas as pd

from dashboard.analyses.stress.forecasts import chance, chance_term, periods_ahead
from dashboard.analyses.stress.study import Study
from dashboard.compute.statistics import chi_squared_tail, normal_tail
from dashboard.compute.var.forecast import Forecast
from dashboard.compute.var.screening import unbroken_changes
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Table
from dashboard.reports.wording import counted, format_number, when


def plausibility(study: Study, fixed: np.ndarray, means: Forecast) -> tuple[KeyFigure, Card]:
    periods, history = periods_ahead(study, len(fixed)), study.fit.data.to_numpy()
    depths = (fixed - means.baseline) / means.spread
    held, rows, counts = np.flatnonzero(np.isfinite(fixed).any(axis=0)), [], []
    for series in held:
        at = int(np.nanargmax(np.abs(depths[:, series])))
        move = fixed[at, series] - history[-1, series]
        changes = unbroken_changes(study.usable.to_numpy()[:, series], at + 1)
        past = changes[at][~np.isnan(changes[at])] if at < len(changes) else np.empty(0)
        counts.append(int(np.sum(past * np.sign(move) >= abs(move) * (1 - 1e-9))))
        rows.append(
            {
                "series": study.labels[series],
                "period": when(periods[at]),
                "depth": depths[at, series],
                "move": move,
                "record": (past.max() if move > 0 else past.min()) if len(past) else np.nan,
                "times": f"{counts[-1]} of {len(past)}",
            }
        )
    table = pd.DataFrame(rows)
    deepest = int(table["depth"].abs().argmax())
    row, count = table.iloc[deepest], int(np.isfinite(fixed).sum())
    depth, whole = abs(row["depth"]), chance(chi_squared_tail(means.distance, count))
    seen = "the sample has no move as large"
    if counts[deepest]:
        seen = f"{row['times']} past moves were as large"
    card = Card(
        "plausibility",
        f"At its furthest, {study.called(held[deepest])} is "
        f"{format_number(depth, 1)} standard deviations "
        f"{'above' if row['depth'] > 0 else 'below'} the baseline; {seen}",
        "Each fixed series where it is furthest from the baseline, beside the sample's changes "
        f"over as many {study.step}s{study.leaving_out}",
        table=Table(
            table,
            {
                "series": "Series",
                "period": "Furthest in",
                "depth": "Standard deviations from baseline",
                "move": "Change from today",
                "record": "Largest such change in the sample",
                "times": "Past changes as large",
            },
            {"depth": 1},
        ),
        note=f"The model's chance of being that far out in {row['period']}, on that side, is "
        f"{chance(normal_tail(depth))}. "
        "Its chance of needing shocks as large as the whole path does, in "
        f"any direction, is {whole} (chi-squared {format_number(means.distance, 1)} for "
        f"{counted(count, 'fixed value')}), a test that a long, smooth path can pass "
        "however deep it goes. Both take shocks to be normal, and crises are commoner than that.",
        figure=KeyFigure(
            f"{format_number(row['depth'], 1, signed=True)} s.d.",
            f"{study.called(held[deepest])} at its furthest from the baseline",
        ),
    )

    def arithmetic() -> Term:
        series = held[deepest]
        at = int(np.nanargmax(np.abs(depths[:, series])))
        how = (
            f"the normal tail beyond {depth:.2f} standard deviations: {fixed[at, series]:.2f} is "
            f"fixed, the baseline is {means.baseline[at, series]:.2f}, and its error has a "
            f"standard deviation of {means.spread[at, series]:.2f}"
        )
        return chance_term(study, "Chance", normal_tail(depth), how)

    label = f"chance of {study.called(held[deepest])} this far out in {row['period']}"
    return KeyFigure(chance(normal_tail(depth)), label, arithmetic=arithmetic), card

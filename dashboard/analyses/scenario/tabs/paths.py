"""The scenario itself: the output gap and the policy rate, quarter by quarter."""

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import GAP
from dashboard.analyses.scenario.settings import PATHS
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs.result import path_inputs, path_plot, write_off_cards
from dashboard.charts.kinds import Grid, Line, Plot
from dashboard.compute.scenario import peak, ramp
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, listed, points


def shocks_table(chain: Chain) -> pd.DataFrame:
    """The four shocks by quarter, each as a change from the baseline."""
    shocks, quarters = chain.shocks, chain.settings.horizon
    return pd.DataFrame(
        {
            "quarter": np.arange(1, quarters + 1),
            "gap": chain.deviations["gap"],
            "rate_bp": 100 * chain.deviations["rate"],
            "credit_spread_bp": float(shocks.credit_spread_bp),
            "premium_bp": shocks.premium_shift_bp * ramp(quarters),
        }
    )


def forecast_table(chain: Chain) -> pd.DataFrame:
    assert chain.economy is not None and chain.forecast is not None
    paths = {"baseline": chain.economy.baseline, "scenario": chain.forecast}
    both = {name: pd.DataFrame(x, chain.economy.periods).stack() for name, x in paths.items()}
    return pd.DataFrame(both).rename_axis(["period", "variable"]).reset_index()


def section(chain: Chain) -> Section:
    shocks, economy = chain.shocks, chain.economy if chain.forecast is not None else None
    in_var, quarters = economy.series if economy else {}, np.arange(chain.settings.horizon + 1)
    panels = [
        path_plot(chain, in_var[key])
        if key in in_var
        else Plot(
            [Line("Scenario", quarters, [0, *chain.deviations[key]], "highlight")],
            "Quarters",
            title=f"{label}, points from the baseline",
        )
        for key, label in PATHS.items()
    ]
    slack, moved, free = "the output gap", peak(chain.deviations["gap"]), []
    if economy and chain.forecast is not None:
        study = economy.study
        others = [x for x in study.names[1:] if x not in in_var.values()]
        panels += [path_plot(chain, x) for x in others if economy.key_of(x) in shocks.paths]
        if economy.slack != GAP and (name := in_var["gap"]):
            slack = study.called(study.names.index(name))
            moved = peak(chain.forecast[name] - economy.baseline[name])
        partial = [x for key, x in in_var.items() if np.isnan(shocks.paths[key]).any()]
        free = [study.called(study.names.index(x)) for x in partial]
    rate = bp(100 * peak(chain.deviations["rate"]), signed=True)
    figure = KeyFigure(points(moved, 1, signed=True), f"largest move in {slack}")
    card = Card(
        "paths",
        f"{shocks.name}: at its furthest {slack} is {figure.value} from its baseline, and the "
        f"policy rate {rate}",
        f"Per cent. The credit spread moves by {bp(shocks.credit_spread_bp, signed=True)}"
        + f", and the premium by {bp(shocks.premium_shift_bp, signed=True)}"
        * bool(shocks.premium_shift_bp),
        Grid(panels, columns=3 if len(panels) in (3, 5, 6) else 2),
        inputs=path_inputs(chain),
        figure=figure if round(moved, 1) else KeyFigure(rate, "largest move in the policy rate"),
    )
    notes = [Notice(f"Where no path is given, the stress model fills in {listed(free)}.", "note")]
    matching = [shocks.file.card()] if shocks.file else []
    return Section([card, *matching, *write_off_cards(chain)], notes if free else [])

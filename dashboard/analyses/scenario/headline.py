"""What a title must say besides its figure: its subject, what it borrows, and any doubt."""

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.stress.fitting import pandemic
from dashboard.library.economies import DEMO_ECONOMY
from dashboard.reports.wording import counted, per_cent

_SHORT = {"United States": "US", "United Kingdom": "UK", DEMO_ECONOMY: ""}
_DOWNTURN = -1.0
"""The output gap, in points from the baseline, at which a scenario is plainly a stress."""
_SQUEEZE_BP = 50


def where(chain: Chain, page: str = "stress") -> str:
    """'US ', to stand before a noun; or nothing, if the economy is not known."""
    present = chain.models.present
    model = present.get(page) or next(iter(present.values()), None)
    name = _SHORT.get(model.economy, model.economy) if model else ""
    return f"{name} " * bool(name)


def span(quarters: int) -> str:
    return counted(quarters, "quarter") if quarters % 4 else counted(quarters // 4, "year")


def provisos(chain: Chain) -> str:
    """The end of a title, where the scenario's own paths rest on something not given."""
    if chain.shocks.file and chain.shocks.file.beyond_sample:
        return chain.shocks.file.beyond_sample
    s, found = chain.settings, []
    if "potential_growth" in chain.borrowed:
        found.append(f"potential growth is {per_cent(s.potential_growth, 1)}")
    if "okun" in chain.borrowed:
        found.append("Okun's law holds")
    return f", if {' and '.join(found)}" if found else ""


def is_downturn(chain: Chain) -> bool:
    gap = chain.deviations["gap"]
    return bool(gap.min() <= _DOWNTURN and gap.mean() < 0)


def why_losses_ease(chain: Chain) -> str:
    """The likely cause, if a downturn lowers the first series; else nothing."""
    economy, paths = chain.economy, chain.write_offs
    if not (economy and paths is not None and is_downturn(chain) and paths.effect.sum() < -1e-9):
        return ""
    study, slack, episodes = economy.study, economy.series.get("gap"), chain.shocks.episodes
    if episodes and pandemic(pd.period_range(episodes[0] + 1, periods=chain.shocks.span)):
        return "the model cannot follow the swings of 2020"
    if set(pandemic(study.periods)) - {*study.excluded} and not study.terms.dummies:
        return "the model is fitted to 2020, when public support held losses down"
    if slack is None:
        return "the model has no measure of slack"
    no_cuts = economy.forecast(chain.shocks.paths | {"rate": np.zeros(len(paths.effect))})
    if economy.quarterly(no_cuts)[economy.first].sum() > paths.no_shock.sum():
        return "the path of rates outweighs it in the model"
    return f"the model has losses move the wrong way with {study.called(study.names.index(slack))}"


def why_profit_gains(chain: Chain) -> str:
    """The likely cause, if a stress raises profit; else nothing."""
    profit, stress = (
        chain.profit,
        is_downturn(chain) or chain.shocks.credit_spread_bp >= _SQUEEZE_BP,
    )
    if profit is None or not stress or round(profit.loss, chain.totals.decimals) >= 0:
        return ""
    if max(profit.changes, key=profit.changes.__getitem__) == "mortgage_margin":
        return "the modelled mortgage margin widens by more than losses grow"
    return why_losses_ease(chain) or "the model finds lower losses in it"

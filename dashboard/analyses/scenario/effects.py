"""Each model's result in the scenario beside its result with no shock."""

from dataclasses import dataclass

import pandas as pd

from dashboard.analyses.scenario.study import Chain
from dashboard.reports.disclosure import count_in_words
from dashboard.reports.wording import format_number


@dataclass(frozen=True)
class Effect:
    measure: str
    label: str
    unit: str
    no_shock: float
    scenario: float
    decimals: int = 0
    among: float = 0
    """For a count of lenders in confidential mode, how many there are."""

    def written(self, value: float) -> str:
        if self.among:
            return count_in_words(value, self.among)
        return format_number(value, self.decimals)

    @property
    def change(self) -> float:
        return self.scenario - self.no_shock


def was(no_shock: str) -> str:
    """The end of a key figure's label, which is kept on one line."""
    return f"(from {no_shock})".replace(" ", "\N{NO-BREAK SPACE}")


def write_offs(chain: Chain) -> list[Effect]:
    if chain.economy is None or chain.write_offs is None:
        return []
    paths, label = chain.write_offs, chain.economy.study.labels[0]
    unit = f"% a {chain.economy.losses.span}" if chain.economy.losses else ""
    furthest, means = [x[paths.furthest] for x in paths], [x.mean() for x in paths]
    rows = {"peak": ("at the largest effect", furthest), "mean": ("mean", means)}
    return [
        Effect(f"write_offs_{key}", f"{label}, {words}", unit, x[0], x[1], 2)
        for key, (words, x) in rows.items()
    ]


def new_loans(chain: Chain) -> list[Effect]:
    if (signals := chain.signals("decomposition", "residual_bp")) is None:
        return []
    calm, stressed = signals
    rise = stressed["required_rate"] - calm["required_rate"] + chain.passed.tracked_bp / 100
    rates = calm["rate"], calm["rate"] + rise
    residuals = calm["residual_bp"], stressed["residual_bp"]
    return [
        Effect("required_rate", "Rate that new loans need", "%", *rates, decimals=2),
        Effect("residual_bp", "Residual with no repricing", "bp", *residuals),
    ]


def lenders(chain: Chain) -> list[Effect]:
    name = "lenders_below_cost"
    if (signals := chain.signals("dispersion", name)) is None:
        return []
    unit = f"of {signals[0]['lenders']:,.0f}"
    among = signals[0]["lenders"] * chain.models.present["dispersion"].settings.confidential
    return [Effect(name, "Lenders below cost", unit, signals[0][name], signals[1][name], 0, among)]


def tape(chain: Chain) -> list[Effect]:
    name = "underpriced_share"
    if (signals := chain.signals("loans", name)) is None:
        return []
    label, exact = "Lending that is underpriced", not chain.models.present["loans"].settings.rules
    return [Effect(name, label, "%", signals[0][name], signals[1][name], int(exact))]


def margin(chain: Chain) -> list[Effect]:
    if chain.margin_bp is None:
        return []
    calm, stressed = chain.margin_bp
    label, after = "Mortgage margin at the horizon", stressed[-1] - chain.spread_cost_bp[-1]
    return [
        Effect("margin_bp", f"{label}, market rates alone", "bp", calm[-1], stressed[-1]),
        Effect("margin_after_spread_bp", f"{label}, with the credit spread", "bp", calm[-1], after),
    ]


def profit(chain: Chain) -> list[Effect]:
    totals, result = chain.totals, chain.profit
    if result is None:
        return []
    sums = result.baseline, result.stressed
    found = [Effect("profit", "Profit over the horizon", totals.unit, *sums, totals.decimals)]
    if totals.tier1:
        share = 100 * result.loss / totals.tier1
        found.append(Effect("loss_share_of_tier1", "Profit lost", "% of Tier 1", 0, share, 1))
    return found


def all_effects(chain: Chain) -> list[Effect]:
    steps = (write_offs, new_loans, lenders, tape, margin, profit)
    return [effect for step in steps for effect in step(chain)]


def effects_table(chain: Chain) -> pd.DataFrame:
    rows = [(x.measure, x.unit, x.no_shock, x.scenario, x.change) for x in all_effects(chain)]
    return pd.DataFrame(rows, columns=["measure", "unit", "no_shock", "scenario", "effect"])

"""What makes up the price of a new loan?"""

import pandas as pd

from dashboard.charts.kinds import Bars, Layer, Line, Plot, Rule
from dashboard.compute.decomposition import decompose
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.lending_costs import COST_ROLES, CostSettings
from dashboard.reports.model import Card, KeyFigure, Notice, Report, Role, Section, Tab
from dashboard.reports.settings import period
from dashboard.reports.wording import bp, counted, per_cent, sample, when

ROLES = (
    Role("rate", "Lending rate"),
    *COST_ROLES,
    Role("policy_rate", "Policy rate"),
    Role("write_offs", "Write-off rate"),
)
_PARTS = {
    "funding": ("Funding", "funding"),
    "expected_loss": ("Expected loss", "expected_loss"),
    "capital_charge": ("Capital charge", "capital"),
    "residual": ("Residual", "residual"),
}


class Settings(CostSettings):
    date: str | None = period("Headline date", help="The latest, unless you type or click one.")


def build(view: View, settings: Settings, data: Dataset) -> Report:
    optional = filter(data.has, ("swap_cost", "epsilon"))
    series = data.overlap(["rate", "reference_rate", "credit_spread", "arrears", *optional])
    funding = series["reference_rate"] + series["credit_spread"] + series.get("swap_cost", 0)
    costs = pd.concat([funding.rename("funding"), settings.risk_costs(series)], axis=1)
    parts = decompose(series["rate"], costs)

    notices = []
    if len(gaps := parts.index[parts["residual"].isna()]):
        lacking = ", ".join(f"'{role}'" for role in series.columns[series.isna().any()])
        notices.append(
            Notice(
                f"{counted(len(gaps), 'period')} cannot be decomposed, the first in "
                f"{when(gaps[0])}, for want of {lacking}. The chart leaves a gap."
            )
        )
    date = data.chosen(settings.date, parts.dropna().index)
    now = parts.loc[date]
    negative = round(100 * now["residual"]) < 0

    def components() -> Section:
        whole = parts.where(parts["residual"].notna(), axis=0)
        layers: list[Layer] = [
            Bars(label, parts.index, whole[part], colour)
            for part, (label, colour) in _PARTS.items()
        ]
        layers.append(Line(data.label("rate", "Lending rate"), parts.index, parts["rate"], "rate"))
        for role, label, colour in (
            ("policy_rate", "Policy rate", "policy_rate"),
            ("write_offs", "Write-off rate", "grey"),
        ):
            if data.has(role):
                values = data.frame([role], parts.index)[role]
                layers.append(
                    Line(data.label(role, label), parts.index, values, colour, width=1.75)
                )
        card = Card(
            "components",
            _finding(now, date),
            f"Per cent, {sample(parts.index)}",
            Plot(layers, include_zero=True, rules=[Rule(date)] if settings.date else []),
            note="The residual pays for operating costs and the mark-up, and absorbs any error.",
        )
        return Section([card])

    return Report(
        key_figures=[
            KeyFigure(per_cent(now["rate"]), f"lending rate, {when(date)}"),
            KeyFigure(per_cent(now["funding"]), "funding"),
            KeyFigure(bp(100 * now["expected_loss"]), "expected loss"),
            KeyFigure(bp(100 * now["capital_charge"]), "capital charge"),
            KeyFigure(bp(100 * now["residual"]), "residual", adverse=negative),
        ],
        tabs=[Tab("components", "Components", components)],
        tables={"decomposition": lambda: parts.rename_axis("period").reset_index()},
        notices=notices,
        hints=settings.cost_hints(parts.index),
    )


def _finding(now: pd.Series, date: pd.Period) -> str:
    residual_bp = round(100 * now["residual"])
    opening = f"In {when(date)} the {per_cent(now['rate'])} rate"
    if residual_bp < 0:
        return f"{opening} fell {bp(-residual_bp)} short of funding, expected loss and capital"
    spare = f"{bp(residual_bp)} to spare" if residual_bp else "nothing to spare"
    return f"{opening} covered funding, expected loss and capital with {spare}"

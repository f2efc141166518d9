"""How far apart are lenders?"""

from functools import partial

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Rule
from dashboard.compute.dispersion import fan
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.cache import digest
from dashboard.reports.lending_costs import COST_ROLES, CostSettings
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Report, Role, Section, Tab, Table
from dashboard.reports.settings import choice, period
from dashboard.reports.wording import bp, counted, per_cent, sample, when

# The decomposition's other series are allowed, so that its [series] table can be reused as it is.
ROLES = (*COST_ROLES, Role("rate", "Aggregate rate"), Role("policy_rate", "Policy rate"))
_MEASURES = {
    "rate": ("Rate", "rates", "navy"),
    "funding": ("Funding cost", "funding costs", "funding"),
    "residual": ("Residual", "residuals", "residual"),
}
_HEADINGS = {"p10": "10th", "p25": "25th", "p75": "75th", "p90": "90th"}


class Settings(CostSettings):
    highlight: str | None = choice("Highlight a lender", None, help="Draws its own line.")
    date: str | None = period("Headline date", help="The latest, unless you type or click one.")


def build(view: View, settings: Settings, data: Dataset) -> Report:
    panel = data.panel()
    measures, notices = _measures(panel, settings, data)
    weights, rates = panel.get("weight"), measures["rate"]
    fans = {name: fan(values, weights) for name, values in measures.items()}
    counts = fans["rate"]["lenders"]
    date = data.chosen(settings.date, counts.index[counts > 0])
    if empty := int((counts == 0).sum()):
        text = (
            f"{counted(empty, 'period has', 'periods have')} no lender, which breaks the fan. "
            f"If the panel is not {data.frequency}, set the view's frequency to match it."
        )
        notices.append(Notice(text))
    if unweighted := int((fans["rate"]["mean"].isna() & (counts > 0)).sum()):
        text = f"The mean is left out in {counted(unweighted, 'period')} with missing weights."
        notices.append(Notice(text))

    # An id depends on all the names, so one name cannot be guessed and checked against it.
    salt = digest(list(rates.columns))
    lenders = {digest(salt, name)[:8]: name for name in rates.columns}
    if settings.highlight and settings.highlight not in lenders:
        raise InputError("The lender to highlight is not in this panel. Pick again.", "highlight")
    lender = lenders.get(settings.highlight or "")
    mean_label = "Mean" if weights is None else "Weighted mean"

    def section(measure: str) -> Section:
        stats, x = fans[measure], rates.index
        _, plural, colour = _MEASURES[measure]
        depth = 0.5 if colour == "navy" else 0.95  # pale enough for the navy median to show
        layers: list[Layer] = [
            Band("Range", x, stats["min"], stats["max"], colour, 0.22 * depth),
            Band("10th to 90th", x, stats["p10"], stats["p90"], colour, 0.52 * depth),
            Band("25th to 75th", x, stats["p25"], stats["p75"], colour, depth),
            Line("Median", x, stats["median"], "navy", width=1.5),
            Line(mean_label, x, stats["mean"], "magenta", "dot", 1.5),
        ]
        if lender:
            layers.append(Line(lender, x, measures[measure][lender], "highlight", width=2))
        now = stats.loc[date]
        table = stats.join(measures[measure][lender].rename("highlight")) if lender else stats
        labels = {name: _HEADINGS.get(name, name.capitalize()) for name in ("period", *stats)}
        chart = Card(
            measure,
            _finding(plural, now, date),
            f"Per cent, percentiles across lenders, {sample(x)}",
            Plot(layers, rules=[Rule(date)] if settings.date else []),
            Table(_by_period(table), labels | {"mean": mean_label, "highlight": lender or ""}),
        )
        figures = [
            KeyFigure(per_cent(now["median"]), f"median, {when(date)}"),
            KeyFigure(per_cent(now["mean"]), mean_label.lower()),
            KeyFigure(bp(100 * (now["p90"] - now["p10"])), "from 10th to 90th percentile"),
            KeyFigure(f"{now['lenders']:.0f}", "lenders"),
        ]
        if "residual" in measures:
            below = int((measures["residual"].loc[date] < 0).sum())
            figures.append(KeyFigure(str(below), "pricing below cost", adverse=below > 0))
        return Section([chart, _sample_card(counts)], key_figures=figures)

    def table() -> pd.DataFrame:
        rows = pd.concat(fans, names=["measure", "period"]).swaplevel().reset_index()
        return rows[rows["lenders"] > 0]

    hints = settings.cost_hints(rates.index, hidden="residual" not in measures)
    return Report(
        key_figures=(),
        tabs=[Tab(name, _MEASURES[name][0], partial(section, name)) for name in measures],
        tables={"fan": table},
        notices=notices,
        hints=hints | {"highlight": Hint(options={"": "None"} | lenders)},
    )


def _measures(
    panel: dict[str, pd.DataFrame], settings: Settings, data: Dataset
) -> tuple[dict[str, pd.DataFrame], list[Notice]]:
    """Each measure by period and lender, all on the same sample."""
    rates = panel["rate"]
    roles = [role.name for role in COST_ROLES if data.has(role.name)]
    if not roles:
        text = "Add the series reference_rate, credit_spread and arrears for funding and residuals."
        return {"rate": rates}, [Notice(text, "note")]
    needed = ["reference_rate", "arrears"] + ["credit_spread"] * ("credit_spread" not in panel)
    series = data.frame(list(dict.fromkeys(needed + roles)), rates.index)

    def each(values: pd.Series) -> np.ndarray:
        return values.to_numpy()[:, None]

    spread = (
        panel["credit_spread"].to_numpy()
        if "credit_spread" in panel
        else each(series["credit_spread"])
    )
    funding = each(series["reference_rate"] + series.get("swap_cost", 0)) + spread
    residual = rates - funding - each(settings.risk_costs(series).sum(axis=1, skipna=False))
    known = residual.notna().to_numpy()
    if not known.any():
        raise InputError("The panel and the cost series have no period in common.")
    notices = []
    if lost := int(rates.notna().to_numpy().sum() - known.sum()):
        text = (
            f"For {counted(lost, 'lender-period')} a cost is missing. They are left out of all "
            "three measures, so that each describes the same lenders."
        )
        notices.append(Notice(text))
    values = {"rate": rates.to_numpy(), "funding": funding, "residual": residual.to_numpy()}
    return {
        name: pd.DataFrame(np.where(known, x, np.nan), rates.index, rates.columns)
        for name, x in values.items()
    }, notices


def _by_period(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename_axis("period").reset_index()


def _finding(plural: str, now: pd.Series, date: pd.Period) -> str:
    if now["lenders"] == 1:
        return f"In {when(date)} there was only one lender, at {per_cent(now['median'])}"
    return (
        f"In {when(date)} lenders' {plural} ran from {per_cent(now['min'])} to "
        f"{per_cent(now['max'])}, and the middle half lay within "
        f"{bp(100 * (now['p75'] - now['p25']))}"
    )


def _sample_card(counts: pd.Series) -> Card:
    low, high = counts.min(), counts.max()
    title = f"The sample holds {counted(high, 'lender')} throughout"
    if low < high:
        title = f"The sample holds from {low} to {high} lenders, so entry and exit can move the fan"
    bars = Bars("Lenders", counts.index, counts, "grey", 0.6)
    return Card("lenders", title, f"Lenders, {sample(counts.index)}", Plot([bars], decimals=0))

"""Up to three scenarios side by side, through the same views, links and balance sheet."""

from dataclasses import replace

import pandas as pd

from dashboard.analyses.scenario.effects import all_effects, effects_table, new_loans
from dashboard.analyses.scenario.models import view_of_page
from dashboard.analyses.scenario.settings import PRESETS, Settings
from dashboard.analyses.scenario.start import shocks_of
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs.result import ITEMS
from dashboard.analyses.stress.losses import reading, unit_of
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Points
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.library.sources import LIBRARY
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, format_number

_USUAL = ("recession", "funding_squeeze", "higher_for_longer")
_COLOURS = ("highlight", "accent", "purple")
_OFFERED = {name: label for name, label in PRESETS.items() if name not in ("none", "file")}


def others(settings: Settings) -> tuple[str, ...]:
    if settings.compare_with is not None:
        return settings.compare_with
    return tuple(name for name in _USUAL if name != settings.preset)[:2]


def hint(view: View, settings: Settings) -> Hint:
    saved = {x.name: x.title or x.name for x in views_for("scenario") if x.origin != "bundled"}
    saved.pop(view.name, None)
    return Hint(list(others(settings)), _OFFERED | library_scenarios() | saved)


def chains(chain: Chain) -> dict[str, Chain]:
    """This scenario and the others by name. Another view lends only its shocks."""
    found = {chain.shocks.name: chain}
    common = chain.settings.model_dump(include={"rate_floor", "okun"}, exclude_none=True)
    common["quarters"] = chain.settings.horizon
    for reference in others(chain.settings):
        try:
            if reference in _OFFERED or reference.startswith(LIBRARY):
                own = {"preset": reference, "potential_growth": chain.settings.potential_growth}
                source = View(page="scenario", settings=own)
            else:
                source = view_of_page(chain.view, reference, "scenario")
            given = Settings.of(source, common)
            shocks = shocks_of(source, given, Dataset(source), chain.models, chain.economy)
        except InputError as error:
            raise InputError(f"'{reference}' cannot be compared. {error}", "compare_with") from None
        name = source.title or source.name or shocks.name
        name += f" ({len(found) + 1})" * (name in found)
        other = replace(shocks, name=name)
        found[name] = Chain(
            chain.view, chain.settings, chain.models, chain.economy, chain.totals, other
        )
    return found


def comparison_table(chain: Chain) -> pd.DataFrame:
    tables = [effects_table(x).assign(name=name) for name, x in chains(chain).items()]
    table = pd.concat(tables, ignore_index=True)
    return table[["name", *table.columns.drop("name")]]


def section(chain: Chain) -> Section:
    scenarios = chains(chain)
    cards = [*_profit_cards(scenarios), _table_card(scenarios), *_write_off_cards(scenarios)]
    warnings = [
        Notice(f"{name}: {notice.text}", audience=f"{name}: {notice.caveat}")
        for name, other in list(scenarios.items())[1:]
        for notice in (*other.shocks.notices, *other.problems.values())
        if notice.level == "warning" and notice not in chain.problems.values()
    ]
    return Section(cards, warnings)


def _profit_cards(scenarios: dict[str, Chain]) -> list[Card]:
    profits = {name: x.profit for name, x in scenarios.items() if x.profit is not None}
    if not profits:
        return []
    totals, names = next(iter(scenarios.values())).totals, list(profits)
    parts = pd.DataFrame([profit.changes for profit in profits.values()])
    layers: list[Layer] = [Bars(ITEMS[x][0], names, parts[x], ITEMS[x][1]) for x in parts]
    layers.append(Points("Total", names, parts.sum(axis=1), "total", "diamond"))
    worst = max(profits, key=lambda name: profits[name].loss)
    loss = profits[worst].loss
    title = f"The largest loss of profit is {totals.money(loss)}, under '{worst}'"
    title += ", on borrowed figures" * bool(scenarios[worst].borrowed)
    lowers = round(loss, totals.decimals) > 0
    figure = KeyFigure(totals.money(loss), "largest loss of profit among the scenarios")
    return [
        Card(
            "compare_profit",
            title if lowers else "None of these scenarios lowers profit",
            ", ".join(filter(None, ("Change in profit over the horizon", totals.unit))),
            Plot(layers, decimals=totals.decimals, include_zero=True),
            figure=figure if lowers else None,
        )
    ]


def _table_card(scenarios: dict[str, Chain]) -> Card:
    rows: dict[str, dict[str, str]] = {}
    for name, chain in scenarios.items():
        for x in all_effects(chain):
            if x.measure == "write_offs_peak":  # its quarter, and so its baseline, would differ
                continue
            label = ", ".join(filter(None, (x.label, x.unit)))
            row = rows.setdefault(label, {"With no shock": x.written(x.no_shock)})
            change = format_number(x.change, x.decimals, signed=True)
            row[name] = x.written(x.scenario) + f" ({change})" * (not x.among)
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Result").reset_index()
    residuals = {
        name: price.scenario
        for name, chain in scenarios.items()
        for price in new_loans(chain)
        if price.measure == "residual_bp"
    }
    title, figure = "Every model's result under each scenario", None
    if residuals:
        lowest = min(residuals, key=residuals.__getitem__)
        title = f"The residual on new loans is lowest under '{lowest}'"
        if not scenarios[lowest].models.present["decomposition"].borrowed:
            title += f", at {bp(residuals[lowest])}"
            figure = KeyFigure(bp(residuals[lowest]), "lowest residual among the scenarios")
    return Card(
        "compare",
        title,
        "Each model's result and, in brackets, the effect: the result less that with no shock",
        table=Table(table),
        figure=figure,
    )


def _write_off_cards(scenarios: dict[str, Chain]) -> list[Card]:
    paths = {name: x.write_offs for name, x in scenarios.items() if x.write_offs is not None}
    economy = next(iter(scenarios.values())).economy
    if not paths or economy is None:
        return []
    study = economy.study
    lines = [Line("Baseline", economy.periods, economy.baseline[economy.first], "navy", "dot")]
    lines += [
        Line(name, economy.periods, x.scenario, colour)
        for (name, x), colour in zip(paths.items(), _COLOURS, strict=False)
    ]
    worst = max(paths, key=lambda name: paths[name].scenario.max())
    highest = reading(study, paths[worst].scenario.max())
    return [
        Card(
            "compare_write_offs",
            f"The highest point of {study.called()} is {highest}, under '{worst}'",
            unit_of(study),
            Plot(lines, include_zero=True),
            figure=KeyFigure(highest, f"highest point of {study.called()} among the scenarios"),
        )
    ]

"""The One bank tab: why its ratio moves, its record of losses, and how it prices."""

import numpy as np

from dashboard.analyses.banks.pricing import pricing_cards
from dashboard.analyses.banks.study import Study
from dashboard.analyses.banks.tabs.capital import STEPS, ratio_term
from dashboard.analyses.banks.tabs.ranking import bank_options
from dashboard.charts.kinds import Band, Layer, Line, Plot, Step, Waterfall
from dashboard.compute.dispersion.quantiles import QUANTILES, quantiles
from dashboard.reports import wording
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section
from dashboard.reports.wording import format_number, per_cent


def section(study: Study) -> Section:
    if study.settings.confidential:
        return Section([], [Notice("Confidential mode shows no single bank.", "prompt")])
    chosen, options = study.settings.bank, bank_options(study)
    bank = study.position(chosen, "bank") if chosen else int(study.order[0])
    hints = {"bank": Hint(study.sample.ids[bank], options), "buffer_banks": Hint(options=options)}
    priced, notices = pricing_cards(study, bank)
    figures = _key_figures(study, bank)
    cards = [_waterfall(study, bank, figures[0]), *priced, *_history(study, bank)]
    return Section(cards, notices, figures, hints)


def _key_figures(study: Study, bank: int) -> list[KeyFigure]:
    run, scenario = study.projection, ["panel", "profit_haircut", "hurdle", *study.paths.inputs]
    low, short = int(run.ratio[:, bank].argmin()), run.shortfall[bank]
    multiple, risk = run.breaking_multiple[bank], study.relative_risk[bank]

    def plain(label: str, value: float, unit: str, inputs: list[str], note: str) -> Term:
        return Term(label, float(value), unit, inputs=inputs, note=note)

    return [
        KeyFigure(
            per_cent(study.lowest[bank], 1),
            f"lowest ratio, against a hurdle of {study.hurdles[bank]:g}%",
            short > 0,
            lambda: ratio_term(study, bank, low),
        ),
        KeyFigure(
            study.money(short),
            "shortfall" + ", in the returns' unit" * (study.unit is None),
            short > 0,
            lambda: plain(
                "Shortfall",
                short * (study.unit or 1),
                "",
                scenario,
                "Its largest gap to the hurdle",
            ),
        ),
        KeyFigure(
            f"{format_number(multiple, 2)}×" if np.isfinite(multiple) else "None",
            "breaking multiple",
            arithmetic=lambda: plain(
                "Breaking multiple",
                multiple if np.isfinite(multiple) else np.nan,
                "×",
                scenario,
                "The severity at which its lowest ratio just meets the hurdle",
            ),
        ),
        KeyFigure(
            f"{format_number(risk, 2)}×",
            "the system's loss rate in the scenario",
            arithmetic=lambda: plain(
                "Relative risk",
                risk,
                "×",
                ["panel", "persistence"],
                "1 + persistence × (its past multiple − 1), over its loan-weighted mean",
            ),
        ),
    ]


def _waterfall(study: Study, bank: int, lowest: KeyFigure) -> Card:
    ratio, name = study.projection.ratio[:, bank], study.sample.names[bank]
    low = int(ratio.argmin())
    quarter = low or len(ratio) - 1
    moves = study.projection.waterfall(bank, quarter)
    steps = [
        Step(STEPS[key][0], value)
        for key, value in moves.items()
        if key != "provisions" or study.settings.provision_quarters
    ]
    span = f"from {per_cent(ratio[0], 1)} to {per_cent(ratio[quarter], 1)} by {study.when(quarter)}"
    title = f"{name} earns more than it loses: its ratio goes {span}"
    if low:
        cause = min(moves, key=moves.__getitem__)
        words = {"rwa": "growth in RWA", "profit": "operating losses", "margin": "a thinner margin"}
        words_for = words.get(cause, STEPS[cause][0].lower())
        title = f"{name} falls {span}, most of all through {words_for}"
    if not study.view.states("profit_haircut"):
        title += ", if profit holds"
    ends = (
        Step("Today", ratio[0], total=True),
        Step(study.when(quarter).title(), ratio[quarter], total=True),
    )
    return Card(
        "waterfall",
        title,
        f"Per cent of risk-weighted assets. {study.setting_out}",
        Waterfall([ends[0], *steps, ends[1]], decimals=2),
        note="Profit is before provisions and after the cut. The interest margin is the change "
        "that the policy rate's path brings.",
        figure=lowest
        if low
        else KeyFigure(per_cent(ratio[quarter], 1), "ratio at the scenario's end"),
    )


def _history(study: Study, bank: int) -> list[Card]:
    sample, column = study.sample, study.sample.banks[bank]
    if (quarters := sample.quarters) is None or not sample.has("write_offs"):
        return []
    loans = sample.history("loans")
    rates = 400 * sample.history("write_offs") / np.where(loans > 0, loans, np.nan)
    if not len(own := np.flatnonzero(~np.isnan(rates[:, column]))):
        return []
    name, multiple, rows = sample.names[bank], sample.multiples[column], slice(own[0], None)
    x, peers = quarters[rows], dict(zip(QUANTILES, quantiles(rates[rows]).T, strict=True))
    layers: list[Layer] = [
        Band("10th to 90th percentile", x, peers["p10"], peers["p90"]),
        Band("Middle half", x, peers["p25"], peers["p75"], strength=0.5),
        Line("System", x, sample.loss_rate[rows], "total", width=1.5),
        Line(name, x, rates[rows, column], "highlight", markers=len(x) < 12),
    ]
    title = f"{name} has too short a record of losses to judge, and is taken as average"
    figure = None
    if not np.isnan(multiple):
        title = f"{name} has written off {multiple:.2f} times the system's rate since {x[0]}"
        figure = KeyFigure(f"{multiple:.2f}×", "past write-offs as a multiple of the system's rate")
    subtitle = f"Write-offs, per cent of loans a year, {wording.sample(x)}"
    plot = Plot(layers, include_zero=True)
    return [Card("history", title, subtitle, plot, inputs=["panel"], figure=figure)]

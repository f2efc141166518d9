"""The Capital tab: the fan of banks' ratios, how many fall short, and the scenario behind it."""

from dataclasses import replace

import numpy as np

from dashboard.analyses.banks import published
from dashboard.analyses.banks.headline import headline
from dashboard.analyses.banks.notices import LEFT_OUT
from dashboard.analyses.banks.study import Study
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot
from dashboard.charts.theme import nth_colour
from dashboard.compute.banks import Projection
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import counted, per_cent, points

STEPS = {
    "profit": ("Profit", ["panel", "profit_haircut"]),
    "margin": ("Interest margin", ["panel"]),
    "write_offs": ("Write-offs", ["panel", "severity", "persistence"]),
    "provisions": ("Provisions ahead", ["provision_quarters"]),
    "tax": ("Tax", ["tax_rate"]),
    "dividends": ("Dividends", ["payout"]),
    "rwa": ("RWA", ["rwa_growth"]),
}
"""A waterfall's steps, each with its label and inputs."""
_ASSUMED = ("panel", "severity", "profit_haircut", "tax_rate", "payout", "hurdle")
_MAX_TERMS = 8
_FEWEST_FOR_DECILES = 10


def section(study: Study) -> Section:
    figures = key_figures(study)
    cards = [_fan(study, figures[0]), _scenario(study)]
    if study.below and not study.settings.confidential:
        cards = [cards[0], replace(_timing(study), half=True), replace(cards[1], half=True)]
    if study.edges and (reach := _range(study)).value != "Withheld":
        figures.insert(2, reach)
    return Section(cards, key_figures=figures)


def key_figures(study: Study) -> list[KeyFigure]:
    rules, run, ratio = study.settings.rules, study.projection, published.system_ratio(study)
    inputs = [*_ASSUMED, *study.paths.inputs]
    below, words = published.count(study.below, study.count, rules)
    note = "Banks whose capital is below the hurdle today or in any quarter"
    figures = [
        KeyFigure(
            f"{words} of {study.count:,}",
            f"banks below {study.hurdle_words}"
            + ", if profit holds" * (not study.view.states("profit_haircut")),
            below > 0,
            lambda: Term("Banks below the hurdle", below, inputs=inputs, note=note),
        ),
        _shortfall(study, run, "total shortfall" + ", in the returns' unit" * (study.unit is None)),
    ]
    if not np.isnan(ratio).any():
        low = int(ratio.argmin())
        label = f"system's low, from {per_cent(ratio[0], 1)}"
        figures.append(
            KeyFigure(
                per_cent(ratio[low], 1),
                label if low else "system's ratio today, its lowest",
                arithmetic=lambda: ratio_term(study, slice(None), low),
            )
        )

    def lost() -> Term:
        unit, loans = study.unit or 1, study.sample.today("loans")
        parts = [
            Term(
                "Write-offs", run.write_offs.sum() * unit, inputs=["severity", *study.paths.inputs]
            ),
            Term("Loans today", loans.sum() * unit or 1, inputs=["panel"]),
        ]
        return Term("Loans written off", study.lost, "%", parts, "ratio")

    label = "of loans lost"
    return [*figures, KeyFigure(per_cent(study.lost, 1), label, arithmetic=lost)]


def ratio_term(study: Study, banks: int | slice, quarter: int) -> Term:
    """A bank's or the system's ratio in a quarter, as today's and what has moved it."""
    run = study.projection
    today, then = (
        100 * run.capital[x, banks].sum() / run.rwa[x, banks].sum() for x in (0, quarter)
    )
    parts = [Term("Ratio today", today, "%", inputs=["panel"], date=study.when(0))]
    for key, value in run.waterfall(banks, quarter).items():
        label, inputs = STEPS[key]
        scenario = study.paths.inputs * (key in ("write_offs", "margin"))
        parts += [Term(label, value, "pp", inputs=[*inputs, *scenario])] * bool(value)
    return Term("Capital ratio", then, "%", parts, date=study.when(quarter))


def _shortfall(study: Study, run: Projection, label: str) -> KeyFigure:
    total, unit = published.total_shortfall(run.shortfall, study.settings.rules), study.unit or 1
    inputs = [*_ASSUMED, *study.paths.inputs]
    if np.isnan(total):
        note = "Too few banks would stand behind it"
        return KeyFigure("Withheld", label, arithmetic=lambda: Term("Shortfall", total, note=note))

    def term() -> Term:
        if study.settings.confidential or not total:
            note = "The sum of each bank's largest gap to its hurdle"
            return Term(
                "Shortfall", published.rounded(study, total) * unit, inputs=inputs, note=note
            )
        short = np.argsort(-run.shortfall, kind="stable")[: np.count_nonzero(run.shortfall)]
        parts = []
        for bank in short[:_MAX_TERMS]:
            at = int(run.gap[:, bank].argmax())
            needed = [
                Term("Hurdle", run.banks.hurdle[bank], "%", inputs=["hurdle"]),
                Term(
                    "Risk-weighted assets", run.rwa[at, bank] * unit, inputs=["panel", "rwa_growth"]
                ),
            ]
            sides = [
                Term.of("Capital needed", "", needed, "product"),
                Term("Capital", run.capital[at, bank] * unit, inputs=inputs),
            ]
            name = study.sample.names[bank]
            parts.append(replace(Term.of(name, "", sides, "difference"), date=study.when(at)))
        if len(rest := short[_MAX_TERMS:]):
            others = counted(len(rest), "other bank")
            parts.append(Term(others, run.shortfall[rest].sum() * unit, inputs=inputs))
        return Term("Shortfall", total * unit, parts=parts)

    return KeyFigure(study.money(published.rounded(study, total)), label, total > 0, term)


def _level(study: Study) -> str:
    return f"{study.paths.models[0].path.study.settings.level:g}%"


def _range(study: Study) -> KeyFigure:
    low, high = (_shortfall(study, x, "") for x in study.edges)
    value, label = f"{low.value} to {high.value}", f"across the {_level(study)} band of losses"
    if low.value in ("Withheld", high.value) or high.value == "Withheld":
        value, label = high.value, f"shortfall at the top of the {_level(study)} band"
    return replace(high, value=value, label=label, adverse=False)


def _fan(study: Study, below: KeyFigure) -> Card:
    x, levels = study.periods, published.fan(study.projection.ratio, study.settings.rules)
    wide = study.count >= _FEWEST_FOR_DECILES or study.settings.confidential
    outer = ("10th to 90th percentile", "p10", "p90") if wide else ("All banks", "min", "max")
    layers: list[Layer] = [
        Band(name, x, levels[low], levels[high], "blue", strength)
        for (name, low, high), strength in ((outer, 0.25), (("Middle half", "p25", "p75"), 0.5))
        if not np.isnan(levels[low]).all()
    ]
    hurdles, secret = study.hurdles, study.settings.confidential
    lines = [
        Line("Median bank", x, levels["median"] * (1 if secret else np.nan), "teal"),
        Line("Lowest bank", x, levels["min"] * (1 if wide else np.nan), "adverse", width=1.5),
        Line("System", x, published.system_ratio(study), "total", width=3),
    ]
    hurdle = (
        hurdles[0]
        if not np.ptp(hurdles)
        else published.fan(hurdles[None], study.settings.rules)["median"][0]
    )
    name = "Median hurdle" if np.ptp(hurdles) else "Hurdle"
    lines.append(Line(name, x, np.full(len(x), hurdle), "magenta", "dash", 1.75))
    layers += [line for line in lines if not np.isnan(line.y).all()]
    title, figure = headline(study, below)
    return Card(
        "capital",
        title,
        f"Capital, per cent of risk-weighted assets. {study.setting_out}",
        Plot(layers, _x_title(study), decimals=1),
        note=LEFT_OUT,
        figure=figure,
    )


def _timing(study: Study) -> Card:
    gap = study.projection.gap
    counts, worst = np.count_nonzero(gap, axis=1), int(gap.sum(axis=1).argmax())
    short = study.short_by(gap[worst].sum())
    value, _, whole = short.removeprefix("short by ").partition(" of ")
    return Card(
        "timing",
        f"The gap is widest in {study.when(worst)}, with {counted(int(counts[worst]), 'bank')} "
        f"{short}",
        "Banks below the hurdle, by quarter",
        Plot([Bars("Banks below", study.periods, counts, "adverse")], _x_title(study), decimals=0),
        note="The total shortfall takes each bank at its own worst quarter.",
        figure=KeyFigure(
            value, "shortfall in the worst quarter" + f", as a share of {whole}" * bool(whole)
        ),
    )


def _scenario(study: Study) -> Card:
    x, rates, paths = study.periods[1:], study.loss_rates(study.projection), study.paths
    layers: list[Layer] = []
    if study.edges:
        low, high = map(study.loss_rates, study.edges)
        layers.append(Band(f"{_level(study)} band", x, low, high, "adverse", 0.2))
    if paths.model and not paths.kinds:
        layers.append(Line("Baseline", x, paths.model.baseline, "baseline", "dash", 1.5))
    for at, (kind, own) in enumerate(paths.kinds.items()):
        severe = study.settings.severity * own
        layers.append(Line(kind.capitalize(), x, severe, nth_colour(3 + at), width=1.5))
    layers.append(Line("All loans", x, rates, "adverse", markers=len(x) == 1))
    peak = per_cent(rates.max(), 1)
    title = f"Write-offs peak at {peak} of loans a year"
    if (move := paths.rate_change[np.abs(paths.rate_change).argmax()]).round(1):
        title += f", and the policy rate {'rises' if move > 0 else 'falls'} {points(abs(move), 1)}"
    note = (
        "The shortfall's range takes every quarter at the band's edge, so it errs wide. It does "
        "not cover doubt about profit or about how losses are shared."
    )
    return Card(
        "scenario",
        title,
        f"Per cent of loans a year. {paths.name}",
        Plot(layers, _x_title(study), include_zero=True),
        note=note * bool(study.edges),
        inputs=list(dict.fromkeys([*paths.inputs, "severity"])),
        figure=KeyFigure(peak, "peak write-off rate"),
    )


def _x_title(study: Study) -> str:
    return "" if study.sample.date else "Quarters from today"

"""The Interest rates tab: each bank's betas, and what a move in rates does to its income."""

import numpy as np
import pandas as pd

from dashboard.analyses.banks import published
from dashboard.analyses.banks.betas import SIDES, BankBetas, can_estimate
from dashboard.analyses.banks.study import Study
from dashboard.analyses.banks.tabs.ranking import MAX_DRAWN, percentile_table, short_names
from dashboard.charts.kinds import Bars, Line, Plot, Points
from dashboard.compute.banks.betas import FEWEST_CHANGES
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted, format_number, per_cent

_MAX_POINTS = 500
_LABELS = {
    "bank": "Bank",
    "income_beta": "Income beta",
    "expense_beta": "Expense beta",
    "basis": "Basis",
    "income_estimate": "Income, unshrunk",
    "income_std_error": "Standard error",
    "expense_estimate": "Expense, unshrunk",
    "expense_std_error": "Standard error",
    "income_change": "Change, % of capital",
}
_NOTE = (
    "Income only, once a year has passed. Rates also change what securities and fixed-rate loans "
    "are worth, which is not counted."
)


def columns_of(study: Study) -> np.ndarray:
    """The banks projected or, in returns with no capital, those that still report."""
    reporting = np.flatnonzero(~np.isnan(study.sample.history("loans")[-1]))
    return study.sample.banks if study.count else reporting


def betas_table(study: Study, betas: BankBetas) -> pd.DataFrame:
    sample = study.sample
    capital, assets = sample.history("capital")[-1], sample.history("assets")[-1]
    change = betas.net * study.settings.rate_shock_bp / 100 * assets
    basis = np.select([betas.given, betas.estimated], ["Given", "Estimated"], "Others' mean")
    columns = {"bank": sample.returns.names, **{f"{x}_beta": betas.used[x] for x in SIDES}}
    columns["basis"] = basis
    for side, own in betas.own.items() if betas.estimated.any() else ():
        columns |= {f"{side}_estimate": own.estimate, f"{side}_std_error": own.std_error}
    columns["income_change"] = change / np.where(capital > 0, capital, np.nan)
    rows = columns_of(study)
    rows = rows[np.argsort(columns["income_change"][rows], kind="stable")]
    return pd.DataFrame({name: x[rows] for name, x in columns.items()}, rows)


def section(study: Study) -> Section:
    if (betas := study.betas) is None:
        return Section([], [Notice(_lacking(study), "prompt")], [], alone=True)
    frame = betas_table(study, betas)
    cards, figures = [_betas_card(study, betas, frame)], _key_figures(study, frame)
    if frame["income_change"].notna().any():
        cards.insert(0, _income_card(study, frame.dropna(subset="income_change"), figures[0]))
    return Section(cards, key_figures=figures)


def _lacking(study: Study) -> str:
    if not can_estimate(study.sample):
        return (
            "Betas need each bank's interest income, interest expense and total assets by quarter, "
            "or columns of income and expense betas. Choose them in 'Use my data'."
        )
    if study.policy_rate is None:
        return (
            "To estimate betas, choose the policy rate in 'Use my data', or a stress view with one."
        )
    return (
        f"No bank has {FEWEST_CHANGES + 1} quarters of interest over which the policy rate moved."
    )


def _move(study: Study) -> str:
    shock = study.settings.rate_shock_bp
    return f"a {'fall' if shock < 0 else 'rise'} of {bp(abs(shock))}"


def _inputs(study: Study) -> list[str]:
    return ["panel", *["series.policy_rate"] * study.data.has("policy_rate")]


def _system_change(study: Study, frame: pd.DataFrame) -> float:
    """In per cent of capital a year. NaN if it is withheld or unknown."""
    change = frame["income_change"].dropna()
    capital = study.sample.history("capital")[-1, change.index]
    rules = study.settings.rules
    return published.average(change.to_numpy(), rules, capital) if len(change) else np.nan


def _mean_beta(study: Study, frame: pd.DataFrame, side: str) -> float:
    return published.average(frame[f"{side}_beta"].to_numpy(), study.settings.rules)


def _key_figures(study: Study, frame: pd.DataFrame) -> list[KeyFigure]:
    inputs, figures = _inputs(study), []

    def figure(text: str, label: str, value: float, unit: str, note: str, *more: str) -> KeyFigure:
        term = Term(label[0].upper() + label[1:], value, unit, inputs=[*inputs, *more], note=note)
        return KeyFigure(text, label, arithmetic=lambda: term)

    if not np.isnan(total := _system_change(study, frame)):
        note = "The sum of (income beta − expense beta) × the change × assets, over all capital"
        label = f"of capital a year, for {_move(study)}"
        figures.append(
            figure(per_cent(total, 1, signed=True), label, total, "%", note, "rate_shock_bp")
        )
    if study.count:
        losing = int((frame["income_change"] < 0).sum())
        shown, words = published.count(losing, len(frame), study.settings.rules)
        note = "Banks whose net interest income falls"
        figures.append(figure(f"{words} of {len(frame):,}", "banks lose income", shown, "", note))
    for side in SIDES:
        average, note = _mean_beta(study, frame, side), "The plain mean over banks"
        figures.append(figure(format_number(average, 2), f"mean {side} beta", average, "", note))
    return figures


def _income_card(study: Study, frame: pd.DataFrame, system: KeyFigure) -> Card:
    change, total = frame["income_change"].to_numpy(), _system_change(study, frame)
    subtitle = "Change in net interest income a year, per cent of capital"
    title, figure = f"{_move(study)} changes net interest income", None
    if not np.isnan(total):
        verb, figure = "adds" if total >= 0 else "costs", system
        title = f"{_move(study)} {verb} {per_cent(abs(total), 1)} of capital a year in net interest"
    inputs = [*_inputs(study), "rate_shock_bp"]
    if study.settings.confidential:
        table = percentile_table(study, {"Change, % of capital": change})
        return Card(
            "income",
            study.titled(title),
            subtitle,
            table=table,
            note=_NOTE,
            inputs=inputs,
            figure=figure,
        )
    if change[0] < 0:
        worst = short_names(frame["bank"].to_numpy()[:1])[0]
        title += f"; {worst} loses most, {per_cent(-change[0], 1)}"
    half = MAX_DRAWN // 2
    if len(frame) > MAX_DRAWN:
        frame = pd.concat([frame.head(half), frame.tail(half)])
        subtitle += f"; the {half} banks at each end"
    names, drawn = short_names(frame["bank"].to_numpy()), frame["income_change"].to_numpy()
    colours = ["adverse" if x < 0 else "favourable" for x in drawn]
    plot = Plot(
        [Bars("", names, drawn, colours=colours, labelled=True)], decimals=1, horizontal=True
    )
    return Card(
        "income", study.titled(title), subtitle, plot, note=_NOTE, inputs=inputs, figure=figure
    )


def _betas_card(study: Study, betas: BankBetas, frame: pd.DataFrame) -> Card:
    income, expense = (frame[f"{side}_beta"].to_numpy() for side in SIDES)
    means = [per_cent(100 * _mean_beta(study, frame, side), 0) for side in SIDES]
    title = (
        f"on average, interest income follows {means[0]} of a move in the "
        f"policy rate, and expense {means[1]}"
    )
    figure = KeyFigure(means[0], "pass-through of the policy rate to interest income")
    subtitle = f"Points of assets for a point on the policy rate; {counted(len(frame), 'bank')}"
    note = "The betas are given in the returns."
    if betas.estimated.any():
        share = study.settings.beta_shrinkage
        how = "as far as each is imprecise" if share is None else f"by {share:g}%"
        note = (
            f"Estimates are shrunk toward their mean, {how}. In a trial on large US banks, the "
            "order of their betas did not hold from one cycle to the next."
        )
    if study.settings.confidential:
        table = percentile_table(study, {"Income beta": income, "Expense beta": expense})
        return Card(
            "betas",
            study.titled(title),
            subtitle,
            table=table,
            note=note,
            inputs=_inputs(study),
            figure=figure,
        )
    ends = [min(income.min(), expense.min()) - 0.05, max(income.max(), expense.max()) + 0.05]
    drawn = slice(None, None, 1 + len(frame) // _MAX_POINTS)
    layers: list[Line | Points] = [
        Line("Income and expense move alike", ends, ends, "grey", "dash", 1.25),
        Points("Banks", expense[drawn], income[drawn]),
    ]
    plot = Plot(layers, "Expense beta", "Income beta")
    return Card(
        "betas",
        study.titled(title),
        subtitle,
        plot,
        Table(frame, _LABELS),
        note,
        inputs=_inputs(study),
        figure=figure,
    )

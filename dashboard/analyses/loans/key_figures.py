"""The key figures, and the arithmetic behind each. On placeholders, only what is known."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import Study, portion
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import KeyFigure
from dashboard.reports.wording import bp, format_number, per_cent

_NOTES = {
    "exposure": "the loans' mean, weighted by amount",
    "exposure_maturity": "the loans' mean, weighted by amount times average life",
}


def key_figures(study: Study) -> list[KeyFigure]:
    if study.borrowed:
        return list(_known(study))
    figures = []
    for key, run in WEIGHTINGS.items():
        row = study.summary[key]
        short = round(row["excess_return_bp"]) < 0
        equity = per_cent(row["equity_return"], 1)
        figures += [
            replace(excess_return(study, key), arithmetic=partial(_excess, study, key)),
            KeyFigure(equity, f"equity return, {run.lower()}", short, partial(_equity, study, key)),
        ]
    return [*figures, replace(underpriced(study), arithmetic=partial(_share, study))]


def excess_return(study: Study, weighting: str = "exposure") -> KeyFigure:
    excess = study.summary[weighting]["excess_return_bp"]
    label = f"excess return, {WEIGHTINGS[weighting].lower()}"
    return KeyFigure(bp(excess, signed=True), label, round(excess) < 0)


def underpriced(study: Study) -> KeyFigure:
    share = portion(study.summary["exposure"]["underpriced_share"])
    return KeyFigure(share, "of lending underpriced")


def price_charged(study: Study) -> tuple[str, np.ndarray] | None:
    """'rate' or 'spread', whichever most lending has, and each loan's weight in its mean.

    None in confidential mode if there are both, since the two would be a cut of their own.
    """
    floating, amount = (study.selection.numbers[key] for key in ("floating", "amount"))
    if study.publishable and floating.any() and not floating.all():
        return None
    mostly_floating = amount @ floating > amount.sum() / 2
    return "spread" if mostly_floating else "rate", amount * (floating == mostly_floating)


def _known(study: Study) -> Iterator[KeyFigure]:
    numbers, row = study.selection.numbers, study.summary["exposure"]

    def mean(label: str, value: float, unit: str) -> partial[Term]:
        note = _NOTES["exposure"]
        return partial(Term, label, value, unit, inputs=["tape"], date=study.span, note=note)

    if "curve" not in study.borrowed:
        interest = partial(_part, study, "exposure", "net_interest")
        yield KeyFigure(bp(row["net_interest_bp"]), "net interest, compounded", False, interest)
        if "assumptions" not in study.borrowed:
            loss = partial(_part, study, "exposure", "expected_loss")
            yield KeyFigure(bp(row["expected_loss_bp"]), "expected loss", False, loss)
    if charged := price_charged(study):
        rate = float(np.average(numbers["rate"], weights=charged[1]))
        label = "average " + ("fixed rate" if charged[0] == "rate" else "floating spread")
        yield KeyFigure(per_cent(rate), label, False, mean(label.capitalize(), rate, "%"))
    if not study.publishable:
        total = numbers["amount"].sum()
        lent = partial(_money, study, "Amount lent", total)
        yield KeyFigure(study.money(total), "lent", False, lent)
    life = 12 * float(study.weights["exposure"] @ numbers["average_maturity"])
    months = f"{format_number(life)} months"
    yield KeyFigure(months, "average life", False, mean("Average life", life, "months"))


def part_inputs(study: Study, name: str) -> list[str]:
    """What a part of the excess return is taken from."""
    settings, assumed = study.settings, study.priced.terms.assumed
    curve = "curve_file" if settings.curve_file else "curve"
    deposits = "deposit_rates" if settings.deposit_rates else curve
    funding = {"curve": curve, "deposits": deposits, "ftp": "ftp_view"}[settings.funding]
    risks = [*["assumptions"] * bool(assumed.risks), *["transitions"] * bool(settings.transitions)]

    def ratio(key: str) -> list[str]:
        return ["ratios" if settings.ratios and getattr(settings, key) is None else key]

    return {
        "net_interest": ["tape", funding, *(x for x in study.shocks if x != "pd_multiplier")],
        "expected_loss": ["tape", *risks, *(x for x in study.shocks if x == "pd_multiplier")],
        "fees": ratio("fee_ratio"),
        "operating_costs": ratio("cost_ratio"),
    }[name]


def _part(study: Study, weighting: str, name: str) -> Term:
    label, value = name.replace("_", " ").capitalize(), study.summary[weighting][f"{name}_bp"]
    inputs = part_inputs(study, name)
    return Term(label, value, "bp", inputs=inputs, date=study.span, note=_NOTES[weighting])


def _capital(study: Study, weighting: str) -> Term:
    capital = study.summary[weighting]["capital"]
    return Term("Capital", capital, "%", inputs=["tape", "capital_method"], note=_NOTES[weighting])


def _cost_of_equity(study: Study) -> Term:
    return Term("Cost of equity", study.settings.cost_of_equity, "%", inputs=["cost_of_equity"])


def _excess(study: Study, weighting: str) -> Term:
    row, part = study.summary[weighting], partial(_part, study, weighting)
    earned = row["net_interest_bp"] + row["fees_bp"]
    charged = [_capital(study, weighting), _cost_of_equity(study)]
    parts = [
        Term("Income", earned, "bp", [part("net_interest"), part("fees")]),
        part("operating_costs"),
        part("expected_loss"),
        Term("Capital charge", row["capital_cost_bp"], "bp", charged, "product"),
    ]
    return Term(
        "Excess return", row["excess_return_bp"], "bp", parts, "difference", date=study.span
    )


def _equity(study: Study, weighting: str) -> Term:
    value, cost = study.summary[weighting]["equity_return"], _cost_of_equity(study)
    if np.isnan(value):
        return Term("Equity return", value, "%", note="there is none without capital")
    shares = [_excess(study, weighting), _capital(study, weighting)]
    excess = Term("Excess return on capital", value - cost.value, "%", shares, "ratio")
    return Term("Equity return", value, "%", [cost, excess], date=study.span)


def _money(study: Study, label: str, value: float, note: str = "") -> Term:
    value *= study.priced.tape.multiple
    return Term(label, value, study.currency, inputs=["tape"], date=study.span, note=note)


def _share(study: Study) -> Term:
    share, total = study.summary["exposure"]["underpriced_share"], study.returns.amount.sum()
    note = "the loans whose excess return is below zero"
    parts = [
        _money(study, "Underpriced lending", total * share / 100, note),
        _money(study, "All lending", total),
    ]
    return Term("Share underpriced", share, "%", parts, "ratio", date=study.span)

"""The first series as a loss: its total over time, and its share of capital and of profit."""

import re
from dataclasses import dataclass

from dashboard.analyses.stress.study import Study
from dashboard.library.formulas.shapes import recognise
from dashboard.reports.model import KeyFigure, Notice, Remedy
from dashboard.reports.wording import format_number

BASES = {"tier1": "Tier 1 capital", "profit": "annual profit"}
_STOCKS = re.compile(r"arrear|delinq|non.?performing|past.due|\bnpl|\bdr[a-z]+bs\b", re.I)


def decimals(value: float) -> int:
    """Enough places for two figures of a small effect."""
    if not 1e-12 < abs(value) < 0.1:
        return 2
    return 1 - int(f"{value:.1e}".partition("e")[2])


def rounded(value: float, *, signed: bool = False) -> str:
    return format_number(value, decimals(value), signed=signed)


def share(value: float, *, signed: bool = False) -> str:
    """A value in per cent, with fewer places as it grows."""
    places = 0 if abs(value) >= 10 else 1 if abs(value) >= 2 else decimals(value)
    return format_number(value, places, signed=signed) + "%"


@dataclass(frozen=True)
class Losses:
    span: str
    """The time over which the first series is measured: year, quarter or month."""
    a_year: float
    """What one point of the first series costs in a year, in per cent of loans."""
    a_period: float
    multiples: dict[str, float]
    """Loans over each of `BASES` that the view gives."""

    def figures(self, of_loans: float, *, signed: bool = False) -> list[KeyFigure]:
        return [
            KeyFigure(share(of_loans * multiple, signed=signed), f"of {BASES[base]}")
            for base, multiple in self.multiples.items()
        ]

    def prompts(self) -> list[Notice]:
        text = "Give loans with Tier 1 capital or annual profit, to see losses as a share of them."
        return [] if self.multiples else [Notice(text, "prompt")]


def losses_of(study: Study) -> Losses | None:
    """None where the first series is not a loss."""
    settings = study.settings
    if settings.measure == "level":
        return None
    span, a_year = (
        ("year", 1) if settings.measure == "annual_rate" else (study.step, study.per_year)
    )
    amounts = {base: getattr(settings, base) for base in BASES}
    multiples = {base: settings.loans / x for base, x in amounts.items() if x and settings.loans}
    return Losses(span, a_year, a_year / study.per_year, multiples)


def assumption(study: Study) -> str:
    """Empty where the first series is not a loss."""
    if losses_of(study) is None:
        return ""
    return f"This takes {study.called()} to be losses, in {unit_of(study).lower()}."


def measure_warnings(study: Study) -> list[Notice]:
    """Where the view does not say what its first series is, and it is unlike annual losses."""
    if "measure" in study.settings.model_fields_set:
        return []
    formula, taken = study.formulas[study.names[0]], assumption(study).removesuffix(".")
    if _STOCKS.search(f"{study.labels[0]} {formula}"):
        text = f"{taken}, but it seems to be a stock, which must not be added up over time."
        return [Notice(text, remedies=[Remedy("It is not a loss", {"measure": "level"})])]
    if study.per_year > 1 and recognise(formula)[0] == "share":
        text = (
            f"{taken}, but its formula does not make it annual. If it is for one {study.step}, "
            f"the losses are {study.per_year} times as large as shown."
        )
        return [
            Notice(
                text, remedies=[Remedy(f"It is for one {study.step}", {"measure": "period_rate"})]
            )
        ]
    return []


def unit_of(study: Study) -> str:
    """Of the first series, to open a subtitle."""
    if losses := losses_of(study):
        return f"Per cent of loans a {losses.span}"
    return f"{study.labels[0]}, in its own units"


def reading(study: Study, value: float) -> str:
    """A value of the first series."""
    return rounded(value) + "%" * (losses_of(study) is not None)


def change(study: Study, value: float, series: int = 0) -> str:
    return rounded(value, signed=True) + change_unit(study, series)


def change_unit(study: Study, series: int = 0) -> str:
    """Percentage points, unless the series is known to have another unit."""
    unit = study.data.unit(study.names[series]).lower()
    return " pp" * (not unit or "%" in unit or "cent" in unit)

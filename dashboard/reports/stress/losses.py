"""The first series as a loss: its total over time, and its share of capital and of profit."""

from dataclasses import dataclass

from dashboard.reports.model import KeyFigure, Notice
from dashboard.reports.stress.study import Study
from dashboard.reports.wording import figure

BASES = {"tier1": "Tier 1 capital", "profit": "annual profit"}


def decimals(value: float) -> int:
    """Enough places for two figures of a small effect."""
    if not 1e-12 < abs(value) < 0.1:
        return 2
    return 1 - int(f"{value:.1e}".partition("e")[2])


def rounded(value: float, *, signed: bool = False) -> str:
    return figure(value, decimals(value), signed=signed)


def share(value: float, *, signed: bool = False) -> str:
    """A value in per cent, with fewer places as it grows."""
    places = 0 if abs(value) >= 10 else 1 if abs(value) >= 2 else decimals(value)
    return figure(value, places, signed=signed) + "%"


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

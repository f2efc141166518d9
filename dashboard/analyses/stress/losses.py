"""The first series as a loss: its total over time, and its share of capital and of profit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from dashboard.analyses.stress.figures import by_period, setting
from dashboard.analyses.stress.settings import Measure
from dashboard.analyses.stress.study import Study
from dashboard.analyses.stress.transforms import has_logs
from dashboard.library.formulas import names_in
from dashboard.library.formulas.shapes import recognise
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import KeyFigure, Notice, Remedy
from dashboard.reports.wording import format_number

BASES = {"tier1": "Tier 1 capital", "profit": "annual profit"}
_STOCKS = re.compile(r"arrear|delinq|non.?performing|past.due|\bnpl|(\b|_)dr[a-z]+bs\b", re.I)
_RATES = re.compile(r"(\b|_)(rate|ratio|dr[a-z]+bs)\b|%", re.I)
_FLOWS = re.compile(r"write.?off|charge.?off|loss|provision|impairment|default", re.I)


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

    def figures(
        self, study: Study, of_loans: Callable[[], Term], value: float, *, signed: bool = False
    ) -> list[KeyFigure]:
        """`value`, which is in per cent of loans, as a share of each base."""

        def arithmetic(base: str) -> Term:
            amounts = [setting(study, "loans"), setting(study, base)]
            multiple = Term(
                f"Loans over {BASES[base]}", self.multiples[base], "×", amounts, "ratio"
            )
            parts = [of_loans(), multiple]
            return Term(f"Share of {BASES[base]}", value * multiple.value, "%", parts, "product")

        return [
            KeyFigure(
                share(value * x, signed=signed),
                f"of {BASES[base]}",
                False,
                partial(arithmetic, base),
            )
            for base, x in self.multiples.items()
        ]

    def shares(self, of_loans: float) -> list[str]:
        """12% of Tier 1 capital."""
        return [f"{share(of_loans * x)} of {BASES[base]}" for base, x in self.multiples.items()]

    def total(self, label: str, periods: Sequence[str], rates: np.ndarray, how: str) -> Term:
        """Losses in per cent of loans, from the first series in each period."""
        summed = by_period("Sum of the loss rates", periods, rates, "%", how)
        length = Term(f"Length of a period, in {self.span}s", self.a_period, inputs=["measure"])
        return Term(label, summed.value * self.a_period, "%", [summed, length], "product")

    def prompts(self) -> list[Notice]:
        text = "Give loans with Tier 1 capital or annual profit, to see losses as a share of them."
        return [] if self.multiples else [Notice(text, "prompt")]


def measure_of(study: Study) -> Measure:
    """What the view says, or else what the first series' names and formula show."""
    return study.settings.measure or ("level" if _is_no_loss(study) else "annual_rate")


def _is_no_loss(study: Study) -> bool:
    """A stock such as arrears, a measure of the economy, or logs that cannot be turned back."""
    formula = study.formulas[study.names[0]]
    titles = [study.data.find(name).label for name in names_in(formula)[:1]]
    if has_logs(formula) and not study.transformed and study.settings.transform is None:
        return True
    if _STOCKS.search(" ".join([study.labels[0], formula, *titles])):
        return True
    return study.meanings[0] is not None and not _FLOWS.search(f"{study.labels[0]} {formula}")


def losses_of(study: Study) -> Losses | None:
    """None where the first series is not a loss."""
    settings, measure = study.settings, measure_of(study)
    if measure == "level":
        return None
    span, a_year = ("year", 1) if measure == "annual_rate" else (study.step, study.per_year)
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
    if "measure" in study.view.settings:
        return []
    if losses_of(study) is None:
        text = f"{study.labels[0]}: taken not to be losses, and so not added up over time."
        return [
            Notice(text, "note", [Remedy("It is a year's losses", {"measure": "annual_rate"})], "")
        ]
    formula, taken = study.formulas[study.names[0]], assumption(study).removesuffix(".")
    if _is_no_loss(study):
        text = f"{taken}, but it seems to be a stock, which must not be added up over time."
        return [Notice(text, remedies=[Remedy("It is not a loss", {"measure": "level"})])]
    if (
        study.per_year > 1
        and recognise(re.sub(r"^log(it)?\((.*)\)$", r"\2", formula))[0] == "share"
    ):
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
    turned = f", turned back from {study.scale.transform}s" * study.transformed
    if losses := losses_of(study):
        return f"Per cent of loans a {losses.span}{turned}"
    unit = ", in per cent" if _is_per_cent(study) else ", in its own units" * (not turned)
    return f"{study.labels[0]}{unit}{turned}"


def at_average(study: Study) -> str:
    """For a subtitle: the level at which a response in logs or logits is put into points."""
    level = reading(study, study.average_rate) if study.transformed else ""
    return f", turned back from {study.scale.transform}s at the average of {level}" * bool(level)


def reading(study: Study, value: float) -> str:
    """A value of the first series, turned back if it is modelled in logs or logits."""
    return rounded(value) + level_unit(study)


def level_unit(study: Study) -> str:
    return "%" * (losses_of(study) is not None or _is_per_cent(study))


def _is_per_cent(study: Study) -> bool:
    """Of a first series that is no loss: by its unit, or as a rate of arrears or the like."""
    formula = study.formulas[study.names[0]]
    if has_logs(formula) and not study.transformed:
        return False
    if unit := study.data.unit(study.names[0]).lower():
        return "%" in unit or "cent" in unit
    about = f"{study.labels[0]} {formula}"
    return bool(_STOCKS.search(about) and _RATES.search(about) and 0.1 < study.average_rate < 100)


def change(study: Study, value: float, series: int = 0) -> str:
    return rounded(value, signed=True) + change_unit(study, series)


def change_unit(study: Study, series: int = 0) -> str:
    """Percentage points, unless the series is known to have another unit."""
    unit = study.data.unit(study.names[series]).lower()
    return " pp" * (not unit or "%" in unit or "cent" in unit)

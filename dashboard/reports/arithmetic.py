"""A key figure's arithmetic: a tree of terms, each of which its parts must give.

Term("Residual", 65, "bp", [
    Term("Lending rate", 4.93, "%", inputs=["series.rate"]),
    Term("Capital charge", -28, "bp", [Term("Capital ratio", -8, "%"), ...], "product"),
    ...
])
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from dashboard.charts.numerals import format_number

Operation = Literal["sum", "difference", "product", "ratio", "mean", "min", "max"]

_OPERATIONS: Mapping[Operation, Callable[[Sequence[float]], float]] = {
    "sum": math.fsum,
    "difference": lambda values: values[0] - math.fsum(values[1:]),
    "product": math.prod,
    "ratio": lambda values: values[0] / math.prod(values[1:]),
    "mean": lambda values: math.fsum(values) / len(values),
    "min": min,
    "max": max,
}
_SCALES = {"%": 1e-2, "pp": 1e-2, "bp": 1e-4}
_DECIMALS = {"%": 2, "pp": 2, "bp": 1}


@dataclass(frozen=True)
class Term:
    label: str
    value: float
    """At full precision, in `unit`."""
    unit: str = ""
    """%, pp and bp are converted into one another. Any other unit is only a word."""
    parts: Sequence["Term"] = ()
    operation: Operation = "sum"
    """How the parts give the value. A difference or a ratio starts from the first part."""
    inputs: Sequence[str] = ()
    """What the value is taken from, as a URL names it: a setting, `series.ROLE`, `path.ROLE` or
    `views.PAGE`; or `panel` or `tape`."""
    date: str = ""
    """The period or span that the value is for, in words. Parts inherit it."""
    note: str = ""
    """How a value with no parts is found, such as 'the median of 12 lenders'."""
    decimals: int | None = None
    disclosable: bool = False
    """On the top term: the page's confidential tables give every number below it anyway.
    Without this, confidential mode shows only the top term."""

    @classmethod
    def of(
        cls, label: str, unit: str, parts: Sequence["Term"], operation: Operation = "sum"
    ) -> "Term":
        """A term whose value is what its parts give."""
        return cls(
            label, cls(label, 0, unit, parts, operation).worked_out(), unit, parts, operation
        )

    def worked_out(self) -> float:
        """What the parts give, in this term's unit."""
        if not self.parts:
            return self.value
        plain = [part.value * _SCALES.get(part.unit, 1) for part in self.parts]
        return _OPERATIONS[self.operation](plain) / _SCALES.get(self.unit, 1)

    def walk(self) -> Iterator["Term"]:
        """This term and all below it, each before its parts."""
        yield self
        for part in self.parts:
            yield from part.walk()

    @property
    def written(self) -> str:
        places = self.decimals if self.decimals is not None else _DECIMALS.get(self.unit)
        if places is None:
            places = 0 if abs(self.value) >= 1e3 or float(self.value).is_integer() else 3
        space = "" if self.unit[:1] in ("", "%", "×") else " "
        return format_number(self.value, places) + space + self.unit

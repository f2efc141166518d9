"""The formulas that most roles need, offered in words so that nobody has to write one."""

from dataclasses import dataclass

from dashboard.compute.errors import InputError
from dashboard.library.formulas import Name, names_in
from dashboard.library.lookup import quoted


@dataclass(frozen=True)
class Shape:
    label: str
    pattern: str
    other: str = ""
    """What to call the second series, if it takes one."""


FORMULA = "formula"
SHAPES = {
    "plain": Shape("As it is", "{x}"),
    "yoy": Shape("% change on a year earlier", "yoy({x})"),
    "gap": Shape("% gap from its trend", "hp_gap({x})"),
    "flow": Shape("Yearly % of a stock…", "{per_year} * {x} / lag({y})", "The stock"),
    "share": Shape("% of another series…", "100 * {x} / {y}", "As a percentage of"),
    "minus": Shape("Minus another series…", "{x} - {y}", "Minus"),
    "fraction": Shape("× 100, from a fraction", "100 * {x}"),
    "basis_points": Shape("÷ 100, from basis points", "{x} / 100"),
    FORMULA: Shape("A formula or a number…", ""),
}
PER_YEAR = {"weekly": 52, "monthly": 12, "quarterly": 4, "half-yearly": 2, "annual": 1}


def write(shape: str, x: str, y: str, per_year: int) -> str:
    """A shape's formula, or nothing while a series is still to be chosen."""
    if not x or (SHAPES[shape].other and not y):
        return ""
    return SHAPES[shape].pattern.format(x=x, y=y, per_year=100 * per_year)


def recognise(formula: str) -> tuple[str, str, str]:
    """The shape and the series that give exactly this formula; else it is just a formula."""
    try:
        x, y, *_ = *map(_written, names_in(formula) if formula else ()), "", ""
    except InputError:
        return FORMULA, "", ""
    for shape in SHAPES:
        if any(write(shape, x, y, n) == formula for n in PER_YEAR.values()):
            return shape, x, y
    return FORMULA, x, ""


def _written(name: Name) -> str:
    return ".".join(quoted(part) for part in name if part)

"""What a worked case is made of, and how it writes its numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from dashboard.reports import wording
from dashboard.reports.model import Section


@dataclass(frozen=True)
class Worked:
    section: Section
    quantities: Mapping[str, float]
    """The case's rows of ftp.csv."""


def rate(ratio: float, decimals: int = 2) -> str:
    return wording.per_cent(100 * ratio, decimals)


def spread(ratio: float) -> str:
    return wording.bp(1e4 * ratio)


def money(value: float) -> str:
    """The examples lend 100, and a user may lend billions."""
    return wording.format_number(value, 2) if abs(value) < 1000 else wording.amount(value)


def volume(value: float) -> str:
    return wording.format_number(value, 1) if abs(value) < 1000 else wording.amount(value)


def term(years: float) -> str:
    """5-year, 3-month."""
    return f"{years:.4g}-year" if years >= 1 else f"{12 * years:.3g}-month"


def against(gap: float, benchmark: str) -> str:
    """12 bp above the market rate, for any sign."""
    if round(1e4 * gap) == 0:
        return f"the same as {benchmark}"
    return f"{spread(abs(gap))} {'above' if gap > 0 else 'below'} {benchmark}"


def verdict(profit: float) -> str:
    return "break even" if abs(profit) < 1e-12 else "accept" if profit > 0 else "reject"


def tex(value: float, decimals: int = 4, unit: str = "") -> str:
    """A number inside a formula: without trailing zeros, and in brackets if it is negative."""
    digits = f"{abs(value):,.{decimals}f}".rstrip("0").rstrip(".").replace(",", "{,}") + unit
    return f"(-{digits})" if round(value, decimals) < 0 else digits


def tex_rate(ratio: float, decimals: int = 2) -> str:
    return tex(100 * ratio, decimals, r"\%")


def formula(*lines: tuple[str, str]) -> str:
    """Named equations, one a line. Each piece between equals signs may wrap on its own."""
    return "  \n".join(
        f"{name} " + " ".join(f"${{}}= {_bare(piece)}$" for piece in equation.split(" = "))
        for name, equation in lines
    )


def _bare(piece: str) -> str:
    """A negative number that stands alone needs no brackets."""
    return re.sub(r"^\((-[^() ]+)\)$", r"{\1}", piece)

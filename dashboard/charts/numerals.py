"""A number as it is printed, in a finding, a table or on a chart."""

import math
from decimal import ROUND_HALF_UP, Decimal, localcontext

MISSING = "n/a"


def format_number(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """1,234.5 with a true minus sign; what rounds to zero has no sign.

    A tie goes away from zero, as it does in the browser and in a spreadsheet.
    """
    if not math.isfinite(value):
        return MISSING
    with localcontext(rounding=ROUND_HALF_UP):
        digits = f"{Decimal(abs(float(value))):,.{decimals}f}"
    if not digits.strip("0."):
        return digits
    return ("−" if value < 0 else "+" if signed else "") + digits

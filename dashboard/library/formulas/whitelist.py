"""The whitelist: every function that a formula may call."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.formulas import conversions, functions, gaps
from dashboard.library.formulas.arguments import Value

_PERIODS = ("at", "outliers")


@dataclass(frozen=True)
class Function:
    name: str
    run: Callable[..., Value]
    converts: Literal["finer", "coarser"] | None = None
    """Its `x` arrives as it was read, and should be this much finer or coarser than the view."""
    takes_logs: bool = False

    def __call__(self, frequency: str, args: list[Any], named: dict[str, Any]) -> Value:
        signature = inspect.signature(self.run)
        given = [frequency, *args] if "frequency" in signature.parameters else args
        try:
            bound = signature.bind(*given, **named)
        except TypeError:
            shown = (name for name in signature.parameters if name != "frequency")
            raise InputError(f"write {self.name}({', '.join(shown)})") from None
        for name, value in bound.arguments.items():
            values = value if isinstance(value, tuple) else (value,)
            if name not in ("frequency", *_PERIODS) and any(isinstance(x, str) for x in values):
                raise InputError(f"{self.name} takes no period there. {NAMES_IN_BACK_QUOTES}")
        return self.run(*given, **named)


NAMES_IN_BACK_QUOTES = "A series' name goes in back quotes, as in `Output gap`."

FUNCTIONS = {
    function.name: function
    for function in (
        Function("lag", functions.lag),
        Function("diff", functions.diff),
        Function("log", functions.log),
        Function("logit", functions.logit),
        Function("yoy", functions.yoy),
        Function("rolling_mean", functions.rolling_mean),
        Function("min", functions.smallest),
        Function("max", functions.largest),
        Function("splice", functions.splice),
        Function("step", functions.step),
        Function("hp_trend", gaps.hp_trend),
        Function("hp_gap", gaps.hp_gap, takes_logs=True),
        Function("trend_gap", gaps.trend_gap, takes_logs=True),
        Function("production_gap", gaps.production_gap, takes_logs=True),
        Function("sum", conversions.total, "finer"),
        Function("last", conversions.last, "finer"),
        Function("interpolate_spline", conversions.interpolate_spline, "coarser"),
        Function("interpolate_quadratic", conversions.interpolate_quadratic, "coarser"),
        Function("interpolate_seasonal", conversions.interpolate_seasonal, "coarser"),
    )
}


def function_named(name: str) -> Function:
    if name not in FUNCTIONS:
        raise InputError(f"there is no function '{name}'.{suggestion(name, FUNCTIONS)}")
    return FUNCTIONS[name]

"""How long the loan's rate is fixed, and whether it is set against funds of that term."""

import re
from dataclasses import dataclass
from functools import lru_cache

from dashboard.analyses.decomposition.settings import Settings
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import names_in
from dashboard.library.views import View
from dashboard.reports.model import Hint, Notice

_LONGEST_FUNDING_YEARS = 10
"""Longer fixes are repaid or refinanced early, and are priced off ten-year rates."""
_NUMBERS = {"one": 1, "two": 2, "three": 3, "five": 5, "six": 6, "ten": 10, "twelve": 12}
_TERM = re.compile(
    rf"(?<![a-z\d.])(\d{{1,2}}|{'|'.join(_NUMBERS)})[ -]?(y|yrs?|years?|m|months?)(?![a-z\d])"
)
_BAND = re.compile(rf"\b((?P<over>over|more than)|up to|under|less than) {_TERM.pattern}")
_VARIABLE = re.compile(r"\b(tracker|variable|floating|svr)\b")
_OVERNIGHT = re.compile(
    r"\b(overnight|sonia|sofr|[e€]str|eonia|(bank|base|policy|cash) rate|fed(eral)? ?funds|dff"
    r"|iu[dmqa]a?bedr)\b"
)
_FIXED_MORTGAGE = re.compile(r"mortgage(15|30)us")
"""FRED's codes for Freddie Mac's fixed-rate mortgages."""
_FIXATION = re.compile(r"\birf\b")
"""The ECB's 'initial rate fixation'."""
_TREASURY_YIELD = re.compile(r"d?gs(\d{1,2})")


@dataclass(frozen=True)
class Terms:
    """In years. None where neither the view nor a series' name tells."""

    fixed_years: float | None
    reference_years: float | None
    has_swap: bool
    or_longer: bool = False
    """The rate is for a band of terms, of which `fixed_years` is the lower edge."""

    @property
    def unknown(self) -> list[str]:
        """The settings without which the funding cannot be said to suit the loan."""
        if self.has_swap:
            return []
        return [x for x in ("fixed_years", "reference_years") if getattr(self, x) is None]

    @property
    def mismatched(self) -> bool:
        """The longer term is a year or more, and over twice the shorter."""
        if self.has_swap or self.fixed_years is None or self.reference_years is None:
            return False
        both = (self.fixed_years, self.reference_years)
        short, long = sorted(min(years, _LONGEST_FUNDING_YEARS) for years in both)
        return long >= 1 and long > 2 * short

    @property
    def loan(self) -> str:
        """fixed for 2 years, or variable."""
        if not (years := self.fixed_years):
            return "variable"
        count, unit = (years, "year") if years >= 1 else (12 * years, "month")
        return f"fixed for {'over ' * self.or_longer}{count:.3g} {unit}{'s' * (count != 1)}"

    @property
    def reference(self) -> str:
        """an overnight rate, or a 3-month rate."""
        return (
            f"a {_term(self.reference_years)} rate" if self.reference_years else "an overnight rate"
        )

    def notices(self, settings: Settings) -> list[Notice]:
        if unknown := self.unknown:
            question = "How long is the rate fixed?"
            if "fixed_years" not in unknown:
                question = "What is the reference rate's term?"
            text = f"{question} A loan must be set against funds of its own term."
            return [Notice(text, "prompt", asks=unknown)]
        if not self.mismatched:
            return []
        caveat = (
            f"The loan's rate is {self.loan} and its funding is at {self.reference}, so the "
            "residual also holds the slope of the yield curve."
        )
        wanted = "a money-market rate as the reference rate"
        if years := min(self.fixed_years or 0, _LONGEST_FUNDING_YEARS):
            wanted = f"a {_term(years)} swap rate or yield as the reference rate, or a swap cost,"
        # A term that was chosen does not follow a change of series, so its box stays in sight.
        chosen = ["reference_years"] * (settings.reference_years is not None)
        return [Notice(f"{caveat} Give {wanted} in 'Use my data'.", audience=caveat, asks=chosen)]

    def hints(self) -> dict[str, Hint]:
        return {
            "fixed_years": Hint(self.fixed_years, hidden=self.has_swap and not self.fixed_years),
            "reference_years": Hint(self.reference_years, hidden=self.has_swap),
        }


def terms_of(view: View, settings: Settings, data: Dataset) -> Terms:
    """As the settings give them, or else as the series' names and the view's title tell."""
    fixed, reference = settings.fixed_years, settings.reference_years
    or_longer = False
    if fixed is None:
        fixed, or_longer = _fixed_years(_names(view, data, "rate"), _plain(view.title))
    if reference is None:
        same = view.series.get("reference_rate", "") == view.series.get("policy_rate")
        reference = 0.0 if same else _reference_years(_names(view, data, "reference_rate"))
    return Terms(fixed, reference, data.has("swap_cost"), or_longer)


def _names(view: View, data: Dataset, role: str) -> tuple[str, ...]:
    """What a role is called. A formula over several series, such as a sum, has only its label."""
    names = [view.labels.get(role, "")]
    if len(series := set(names_in(view.series.get(role, "0")))) == 1:
        found = data.find(series.pop())
        names += [found.name, found.label]
    return tuple(map(_plain, names))


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


@lru_cache(maxsize=64)
def _fixed_years(names: tuple[str, ...], title: str) -> tuple[float | None, bool]:
    """With `Terms.or_longer`. A band of terms up to some limit has no one term."""
    for name in (*names, title):
        if survey := _FIXED_MORTGAGE.fullmatch(name):
            return float(survey[1]), False
        name = _FIXATION.sub("fixation", name)
        if _VARIABLE.search(name) and "fix" not in name:
            return 0.0, False
        # Without the word, a term may be the life of a loan whose rate floats.
        if "fix" in name and not _VARIABLE.search(name) and (years := _years_in(name)):
            band = _BAND.search(name)
            return (None, False) if band and not band["over"] else (years, bool(band))
    return None, False


@lru_cache(maxsize=64)
def _reference_years(names: tuple[str, ...]) -> float | None:
    for name in names:
        if treasury := _TREASURY_YIELD.fullmatch(name):
            return float(treasury[1])
        if years := _years_in(name):
            return years
        if _OVERNIGHT.search(name) and not re.search(r"swap|ois", name):
            return 0.0
    return None


def _years_in(name: str) -> float | None:
    """The one term that a name mentions."""
    found = {
        float(_NUMBERS.get(count, count)) / (12 if unit[0] == "m" else 1)
        for count, unit in _TERM.findall(name)
    }
    return found.pop() if len(found) == 1 and max(found) <= 50 else None


def _term(years: float) -> str:
    return f"{years:.3g}-year" if years >= 1 else f"{12 * years:.3g}-month"

"""What a heading measures, so that a scenario's columns can be matched to a model's series."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dashboard.compute.scenario import GrowthForm

_YEARS = {"two": 2, "three": 3, "five": 5, "ten": 10}
# The first that fits counts. An empty subject is a look-alike that must match nothing.
_SUBJECTS = (
    ("", r"nominal|potential|deflator|gdppot|natural rate|nairu|exchange|swap|high.yield|\bhy\b"),
    ("", r"real (\w+ )?(rate|yield)|write.?off|charge.?off|arrears|delinq|sovereign|term spread"),
    ("", r"(?<!output )(?<!gdp )gap\b(?<!^gap)|credit.to|debt"),
    ("gap", r"\bgap\b|slack"),
    ("unemployment", r"unemp|jobless|unrate|mgsx|^u(r|3| ?rate)$"),
    ("credit_spread", r"(credit|bond|corporate|bbb|baa|funding).*spread|^spread$|\bcds\b|baa10y"),
    ("", r"spread"),
    ("corporate_yield", r"(bbb|baa|corporate).*yield|^d?baa$"),
    ("mortgage_rate", r"mortgage.*rate|mortgage30us"),
    ("prime_rate", r"prime"),
    ("policy_rate", r"(policy|bank|base|official|key|cash|repo) rate|fed(eral)? ?funds|iu.a?bedr"),
    ("yield", r"\b(\d+|two|three|five|ten).?(years?|y)\b|^d?gs(\d+)\b"),
    ("short_rate", r"(3|three).?m(onth)?\b|\bt.?bill|treasury bill|bill rate|tb3|tbil"),
    ("short_rate", r"short.?(term )?(interest )?rate|sonia|sofr|ibor\b|money.market"),
    ("yield_10", r"long.?(term )?(interest )?(rate|yield)"),
    ("policy_rate", r"^(interest )?rates?$"),
    ("commercial_property", r"commercial (real estate|property)|\bcre\b"),
    ("house_prices", r"(hous(e|ing)|home|residential|property).*price|hpi\b|csushp|^houses$"),
    ("share_prices", r"(equity|share|stock) (price|market)|dow jones|ftse|s&p"),
    ("prices", r"\bcpi|infl|consumer price|hicp|l55o|d7g7|d7bt"),
    ("income", r"(disposable|household) income"),
    ("gdp", r"gdp|gross domestic|abmi|^(real )?output|^growth$"),
    ("volatility", r"volatility|\bvix"),
)
_GROWING = ("gdp", "prices", "house_prices", "commercial_property", "share_prices", "income")
_FORMS: dict[GrowthForm, str] = {
    "annualised": r"annuali[sz]ed|saar|annual rate.*quarter|^cpi inflation rate$",
    "yearly": r"y.?o.?y|y/y|year|annual|12.month|(four|4).quarter",
    "quarterly": r"q.?o.?q|q/q|quarter",
}
_LOWEST_LEVEL = 30
"""An index or an amount stays above this, and a rate of growth does not."""


@dataclass(frozen=True)
class Variable:
    subject: str
    """Such as unemployment, gdp, policy_rate, or yield_10 for ten-year government bonds."""
    form: GrowthForm | Literal["rate"] = "rate"
    """For something that grows, its level or how its growth is measured. Else a rate, as it is."""


def variable_in(heading: str, values: ArrayLike = ()) -> Variable | None:
    """None if the heading names nothing known. The last `values` tell a level from its growth."""
    words = " ".join(heading.replace("_", " ").casefold().split())
    for subject, pattern in _SUBJECTS:  # noqa: B007 (the loop finds it)
        if found := re.search(pattern, words):
            break
    if not found or not subject:
        return None
    if subject == "yield":
        years = found[1] or found[3]
        return Variable(f"yield_{_YEARS.get(years, years)}")
    if subject not in _GROWING:
        return Variable(subject)
    known = np.asarray(values, float)
    recent = known[np.isfinite(known)][-40:]
    if recent.size and recent.min() > _LOWEST_LEVEL and not re.search("growth|infl|change", words):
        return Variable(subject, "level")
    usual: GrowthForm = "annualised" if subject in ("gdp", "income") else "yearly"
    return Variable(subject, next((x for x in _FORMS if re.search(_FORMS[x], words)), usual))

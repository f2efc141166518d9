"""Bringing every column to a quarter's amount in the loans' unit, and saying what was done."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from dashboard.compute.errors import InputError
from dashboard.library.returns import patterns
from dashboard.library.returns.columns import FLOWS, PROFIT_PARTS, ReturnColumns
from dashboard.library.returns.headings import FDIC_YEAR_TO_DATE, RATIO, words_of

Span = Literal["quarter", "year", "year so far"]

# A stock, or a quarter's flow, as a fraction of loans. They only tell a unit from 1,000 times it.
_USUAL = {
    "assets": 1.8,
    "rwa": 1.2,
    "capital": 0.15,
    "loans": 0.1,  # one kind of them
    "write_offs": 0.001,
    "provisions": 0.001,
    "pre_provision_profit": 0.007,
    "net_income": 0.004,
    "interest_income": 0.017,
    "interest_expense": 0.004,
    "other_income": 0.005,
    "other_expense": 0.011,
}
_LARGEST_RATIO = 150
_IN_PER_CENT = ("capital_ratio", "leverage_ratio", "hurdle")
_OF_LOANS = ("write_offs", "provisions")
_STEADIEST = ("interest_income", "other_expense", "pre_provision_profit", "net_income")
_YEARLY = r"\b(annual(i[sz]ed)?|yearly|(a|per|full) year|p a|roaa?|return on|ttm|ltm)\b"
_TO_DATE = r"\b(ytd|year to date|cumulative|accumulated)\b"


@dataclass(frozen=True)
class Treatment:
    text: str
    key: str = ""
    """The key of [panel] that overrules it, such as `scale.loans`."""
    ways: Mapping[str, Any] = field(default_factory=dict)
    """Values for that key, by what they say."""


@dataclass
class Converter:
    """Changes `values` in place. A key such as 'loans:cards' is for one kind of loan."""

    values: dict[str, np.ndarray]
    headings: dict[str, str]
    quarters: np.ndarray
    """Each row's calendar quarter, from 0."""
    columns: ReturnColumns
    flows_per: Span | None
    treatments: list[Treatment] = field(default_factory=list)
    unsettled: dict[str, Span] = field(default_factory=dict)
    """Headings that may be a quarter's or a year's, and how each was taken."""

    def convert(self) -> None:
        values = self.values
        for key, factor in self.columns.scale.items():
            if key in values:
                values[key] = values[key] * factor
                did = f"is multiplied by {factor:g}" if factor != 1 else "is in the unit given"
                self._say(key, did, "scale", {"Undo": None})
        for key in [x for x in values if _measure(x) in _USUAL and x not in self.columns.scale]:
            if (powers := patterns.unit_changes(values[key])).any():
                values[key] = values[key] * 1000.0 ** powers[:, None]
                did = "changes its unit along the way, and is brought to the latest"
                self._say(key, did, "scale", {"It is right as it is": 1})
        if "capital" in values and self._is_ratio("capital"):
            self._say("capital", "is a ratio, not an amount", "form", {"It is an amount": "amount"})
            values["capital_ratio"] = values.pop("capital")
            self.headings["capital_ratio"] = self.headings["capital"]
        for key in values.keys() & {*_IN_PER_CENT, "income_beta", "expense_beta"}:
            self._per_cent(key)
        for key in [x for x in values if _measure(x) in ("assets", "rwa", "capital", "loans")]:
            if key == "rwa" and "assets" in values and self._is_ratio(key):
                share = 100 if self._size(key) > 3 else 1
                values[key] = values[key] / share * values["assets"]
                self._say(key, "is a share of assets", "form", {"It is an amount": "amount"})
            elif key != "loans":
                self._to_unit(key)
        self._flows([x for x in values if _measure(x) in FLOWS])
        self._derive()

    def _flows(self, keys: list[str]) -> None:
        ratios = [x for x in keys if self._is_ratio(x)]
        # Among ratios, a number that is far too small for an amount is one too.
        untold = [x for x in keys if ratios and x not in {*self.columns.form, *self.columns.scale}]
        small = [x for x in untold if self._size(x) < _LARGEST_RATIO and self._too_small(x) > 1]
        ratios = list(dict.fromkeys([*ratios, *small]))
        starts = {x: patterns.year_starts(self.values[x], self.quarters, 0.2) for x in keys}
        # Lumpy write-offs show the pattern faintly, but seldom differ from their neighbours.
        if any(start is not None for start in starts.values()):
            starts = {x: patterns.year_starts(self.values[x], self.quarters, 0.6) for x in keys}
        steady = next((x for x in _STEADIEST if x in keys and x not in ratios), None)
        own = patterns.own_year_starts(self.values[steady], self.quarters) if steady else None
        short = steady is not None and patterns.may_accumulate(self.values[steady])
        for key in keys:
            if _measure(key) in (*_OF_LOANS, "interest_expense", "other_expense"):
                self._without_sign(key)
            done = own is not None and key not in ratios and self._from_own_years(key, own)
            done = done or self._from_year_to_date(key, starts[key], key in ratios)
            if not done and key not in ratios:
                self._from_longer_period(key, short)
            if key not in ratios:
                self._to_unit(key)
        forms = {key: self._form(key, ratios) for key in ratios}
        for key, form in forms.items():
            self._from_ratio(key, form)

    def _is_ratio(self, key: str) -> bool:
        if key in self.columns.form or key in self.columns.scale:
            return self.columns.form.get(key, "amount") != "amount"
        if not self._size(key) < _LARGEST_RATIO:
            return False
        if re.search(RATIO, re.sub(_TO_DATE, "", words_of(self.headings[key]))):
            return True
        slope, error = patterns.growth_with_size(self.values[key], self.values["loans"])
        # The better it would pass for an amount, the stronger the evidence must be.
        if self._too_small(key) <= 1:
            return slope < 0.25 and 1 - slope > 6 * error
        if self._unit_factor(key) <= 1:
            return slope < 0.5 and (1 - slope > 2.5 * error or self._too_small(key) > 1.5)
        if math.isnan(slope):
            return key == "capital" and 3 < self._size(key) < 60
        return slope < 0.5 or (slope < 0.8 and 1 - slope > 2 * error)

    def _form(self, key: str, ratios: list[str]) -> str:
        if key in self.columns.form:
            return self.columns.form[key]
        of_loans, words = _measure(key) in _OF_LOANS, words_of(self.headings[key])
        # Interest income is the one flow whose size is known well enough to tell the others'.
        guide = "interest_income" if "interest_income" in ratios else None
        size = self._size(guide if guide and not of_loans else key)
        fraction = "%" not in words and size < (0.02 if of_loans else 0.15)
        span: Span = "year"
        if guide:
            income = self._size(guide)
            span = "quarter" if income * (100 if income < 0.15 else 1) < 2 else "year"
        if re.search(_YEARLY, words) or re.search(r"\bquarter(ly)?\b", words):
            span = "year" if re.search(_YEARLY, words) else "quarter"
        elif of_loans or not guide:
            told = "year" if self.flows_per == "year so far" else self.flows_per
            span = self.unsettled[self.headings[key]] = told or span
        return f"{'fraction' if fraction else 'per cent'} a {span}"

    def _from_ratio(self, key: str, form: str) -> None:
        measure, colon, kind = key.partition(":")
        base = f"loans{colon}{kind}" if measure in _OF_LOANS else "assets"
        if base not in self.values:
            raise InputError(
                f"The column '{self.headings[key]}' looks like a ratio to assets, and the returns "
                "have no total assets. Choose that column, or give the amount."
            )
        unit, _, span = form.partition(" a ")
        factor = (1 if unit == "fraction" else 0.01) / (4 if span == "year" else 1)
        self.values[key] = self.values[key] * factor * self.values[base]
        other = "quarter" if span == "year" else "year"
        ways = {f"It is a {other}'s": f"{unit} a {other}", "It is an amount": "amount"}
        unit = "a fraction" if unit == "fraction" else unit
        self._say(key, f"is read as {unit} of {_measure(base)} a {span}", "form", ways)

    def _from_own_years(self, key: str, starts: np.ndarray) -> bool:
        """Banks whose years start in different quarters, or of which only some accumulate."""
        if key in self.columns.year_to_date:
            return False
        values, count = np.array(self.values[key]), 0
        for start in set(starts.tolist()) - {patterns.NEVER}:
            banks = starts == start
            if patterns.restarts(values[:, banks], self.quarters, start):
                elapsed = (self.quarters - start) % 4 + 1
                values[:, banks] = patterns.by_quarter(values[:, banks], elapsed)
                count += banks.sum()
        if count:
            self.values[key] = values
            did = (
                f"accumulates through each bank's own year at {count:,} of {len(starts):,} banks, "
                "so each quarter's own is worked out"
            )
            self._say(key, did, "year_to_date", {"It is each quarter's own": False})
        return bool(count)

    def _from_year_to_date(self, key: str, start: int | None, is_ratio: bool) -> bool:
        heading, told = self.headings[key], self.columns.year_to_date.get(key)
        named = heading.upper() in FDIC_YEAR_TO_DATE or re.search(_TO_DATE, words_of(heading))
        mean = is_ratio and start is None
        looks = patterns.is_running_mean(self.values[key], self.quarters) if mean else False
        if told is False:
            self._say(key, "is taken as each quarter's own", "year_to_date", {"Undo": None})
        if not (told or (told is None and (named or looks or start is not None))):
            return told is False
        elapsed = (self.quarters - (start or 0)) % 4 + 1
        totals = self.values[key] * (elapsed[:, None] if mean else 1)
        self.values[key] = patterns.by_quarter(totals, elapsed)
        did = "is the year's mean so far" if mean else "accumulates through the year"
        did += f" from Q{start + 1}" if start else ""
        ways = {"It is each quarter's own": False}
        self._say(key, f"{did}, so each quarter's own is worked out", "year_to_date", ways)
        return True

    def _from_longer_period(self, key: str, short: bool) -> None:
        """Returns filed once or twice a year give that much of a flow. `short` ones cannot tell."""
        heading, step = self.headings[key], 1
        filed = np.flatnonzero(~np.isnan(self.values[key]).all(axis=1))
        if re.search(_YEARLY, words_of(heading)):
            step = 4
        elif (apart := int(np.gcd.reduce(np.diff(filed)))) in (2, 4):
            step = apart
        elif len(filed) == 1 or short:
            self.unsettled[heading] = self.flows_per or "quarter"
            step = 4 if self.flows_per == "year" else 1
            if self.flows_per == "year so far":
                self._from_year_to_date(key, 0, is_ratio=False)
        if step > 1:
            self.values[key] = self.values[key] / step
            did = f"is taken to cover {3 * step} months, and divided by {step}"
            self._say(key, did, "year_to_date", {"It is each quarter's own": False})

    def _without_sign(self, key: str) -> None:
        values = self.values[key]
        if (values < 0).sum() > 9 * (values > 0).sum() and (values < 0).sum() >= 3:
            self.values[key] = -values
            self._say(key, "shows a cost as a negative number, so its sign is turned")

    def _per_cent(self, key: str) -> None:
        size, is_beta = self._size(key), key not in _IN_PER_CENT
        if key not in self.columns.scale and (size > 3 if is_beta else size < 0.6):
            self.values[key] = self.values[key] * (0.01 if is_beta else 100)
            did = (
                "is in per cent, and is divided" if is_beta else "is a fraction, and is multiplied"
            )
            self._say(key, f"{did} by 100", "scale", {"It is right as it is": 1})

    def _too_small(self, key: str) -> float:
        """By how many powers of ten, for an amount."""
        share = patterns.typical_share(self.values[key], self.values["loans"])
        return math.log10(_USUAL[_measure(key)] / share)

    def _unit_factor(self, key: str) -> float:
        off = self._too_small(key)
        reach = 1.5 if key in ("assets", "rwa", "capital") else 2.2
        return 1000.0 ** round(off / 3) if abs(off) > reach or off < -1.8 else 1.0

    def _to_unit(self, key: str) -> None:
        if key not in self.columns.scale and (factor := self._unit_factor(key)) != 1:
            self.values[key] = self.values[key] * factor
            how = f"multiplied by {factor:,.0f}" if factor > 1 else f"divided by {1 / factor:,.0f}"
            did = f"is in another unit than '{self.headings['loans']}', and is {how}"
            self._say(key, did, "scale", {"It is right as it is": 1})

    def _derive(self) -> None:
        values, named = self.values, self.headings

        def give(key: str, amounts: np.ndarray, text: str) -> None:
            values[key] = amounts
            self.treatments.append(Treatment(text.format_map(named)))

        if "capital" not in values and {"capital_ratio", "rwa"} <= values.keys():
            capital = values["capital_ratio"] / 100 * values["rwa"]
            give("capital", capital, "Capital is '{capital_ratio}' times '{rwa}'.")
        if "capital" not in values and {"leverage_ratio", "assets"} <= values.keys():
            capital = values["leverage_ratio"] / 100 * values["assets"]
            give("capital", capital, "Capital is taken as '{leverage_ratio}' times '{assets}'.")
        if "rwa" not in values and {"capital", "capital_ratio"} <= values.keys():
            ratio = np.where(values["capital_ratio"] != 0, values["capital_ratio"], np.nan)
            text = "Risk-weighted assets are capital over '{capital_ratio}'."
            give("rwa", 100 * values["capital"] / ratio, text)
        if "pre_provision_profit" not in values and values.keys() >= set(PROFIT_PARTS):
            income, expense, fees, costs = (values[key] for key in PROFIT_PARTS)
            text = (
                "Pre-provision profit is '{interest_income}' and '{other_income}', less "
                "'{interest_expense}' and '{other_expense}'."
            )
            give("pre_provision_profit", income - expense + fees - costs, text)

    def _size(self, key: str) -> float:
        """The median bank's mean, without sign."""
        return patterns.typical_share(self.values[key])

    def _say(self, key: str, did: str, table: str = "", ways: Mapping[str, Any] = {}) -> None:
        text = f"The column '{self.headings[key]}' {did}."
        self.treatments.append(Treatment(text, table and f"{table}.{key}", ways))


def _measure(key: str) -> str:
    return key.partition(":")[0]

"""What a tape's headings say beyond the columns that are priced."""

import re
from collections.abc import Iterable

_SCHEDULE = re.compile(
    r"\b(balloon|residual value|grace|interest only|io (months|period)|moratorium|"
    r"payment holiday|defer\w*|teaser|step up)\b"
)
_OTHER_TERMS = re.compile(
    r"^fees?\b|\b((origination|upfront|arrangement|commitment|loan) fees?|prepay\w*|"
    r"(rate|interest) (cap|floor)|undrawn|collateral|guarantee\w*)\b"
)
_IDENTIFIER = re.compile(
    r"\b(id|identifier|ref|reference|lei|(loan|account|contract) (no|number))$"
)
_CODES = "AUD BRL CAD CHF CNY DKK EUR GBP HKD INR JPY KRW MXN NOK NZD PLN SEK SGD USD ZAR"
_SYMBOLS = "$€£¥₹"


def schedule_terms(headings: Iterable[str]) -> list[str]:
    """Those that seem to change when a loan is repaid, or its rate over time."""
    return [x for x in headings if _SCHEDULE.search(_words(x))]


def other_terms(headings: Iterable[str]) -> list[str]:
    """Those that seem to bear on a loan's return in some other way."""
    return [x for x in headings if _OTHER_TERMS.search(_words(x))]


def identifiers(headings: Iterable[str]) -> list[str]:
    return [x for x in headings if _IDENTIFIER.search(_words(x))]


def currency_in(*texts: str) -> str:
    """A code or a symbol in a heading or a cell, such as 'Amount (EUR)' or '£5,000'."""
    codes = [x for text in texts for x in _words(text).upper().split() if x in _CODES.split()]
    return next(iter([*codes, *(x for text in texts for x in text if x in _SYMBOLS)]), "")


def says_per_cent(heading: str) -> bool:
    return "%" in heading or bool(re.search(r"\b(pct|per ?cent\w*|share)\b", _words(heading)))


def _words(heading: str) -> str:
    """balloonAmount and Balloon_Amount both give 'balloon amount'."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()))

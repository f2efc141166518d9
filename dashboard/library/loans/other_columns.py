"""What a tape's headings say beyond the columns that are priced."""

import re
from collections.abc import Iterable

_SCHEDULE = re.compile(
    r"\b(ball?oon\w*|residual( value| amount)?$|residual value|grace\w*|interest ?only\w*|io|"
    r"morator\w*|holiday|defer\w*|teaser|step ?(up|down)|(bullet|final|lump sum) (re)?payment$|"
    r"amorti[sz]ation (term|period|months|years)|(rate|interest) reset|fixation)\b"
)
_OTHER_TERMS = re.compile(
    r"^fees?\b|\b((origination|upfront|arrangement|commitment|loan) fees?|prepay\w*|"
    r"(rate|interest) (cap|floor)|undrawn|collateral|guarantee\w*)\b"
)
_IDENTIFIER = re.compile(
    r"\b(id|identifier|ref|reference|lei|(loan|account|contract) (no|number))$"
)
_CODES = (
    "aed|ars|aud|bgn|brl|cad|chf|clp|cny|cop|czk|dkk|egp|eur|gbp|hkd|huf|idr|ils|inr|isk|jpy|kes|"
    "krw|mxn|myr|ngn|nok|nzd|php|pkr|pln|rmb|ron|rub|sar|sek|sgd|thb|try|twd|uah|usd|vnd|zar"
)
_CODE = re.compile(rf"\b[kmt]?({_CODES})(?:k|mn?|bn|000s?)?\b")
_SYMBOL = re.compile(r"(?:\b[A-Z]{1,2})?\$|[€£¥₹₩₺₦₱]")
_MULTIPLES = {
    size: re.compile(
        rf"\b({word}|{before}({_CODES})|({_CODES}) ?{after}|{after} ({_CODES}))\b|\w {after}$"
    )
    for size, word, before, after in (
        (1e6, "millions?|mio|mln|000 000s?", "m", "(m|mn|mm)"),
        (1e3, "thousands?|1?000s?|tsd", "[kt]", "(k|000s?)"),
        (1e9, "billions?|bn", "bn", "bn"),
    )
}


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
    codes = [x.upper() for text in texts for x in _CODE.findall(_words(text))]
    return next(iter([*codes, *(x for text in texts for x in _SYMBOL.findall(text))]), "")


def multiple_in(heading: str) -> float:
    """1,000 for 'Amount (EUR thousands)' or 'Amount, £k'; 1 if the heading names no multiple."""
    return next((size for size, x in _MULTIPLES.items() if x.search(_words(heading))), 1)


def says_per_cent(heading: str) -> bool:
    return "%" in heading or bool(re.search(r"\b(pct|per ?cent\w*|share)\b", _words(heading)))


def _words(heading: str) -> str:
    """balloonAmount and Balloon_Amount both give 'balloon amount'."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()))

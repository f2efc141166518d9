"""From a table's headings and cells: what kind of table it is, and which column holds what."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from dashboard.compute.errors import InputError
from dashboard.library import panels
from dashboard.library.intake.doubts import OpenChoice
from dashboard.library.intake.returns import is_returns, proposed_columns
from dashboard.library.loans import columns as tape_columns
from dashboard.library.read import Sheet
from dashboard.library.read import vocabulary as says
from dashboard.library.read.layout.axis import is_dated
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.spellings import Style, is_date, stamp

_SIDE_FILES = ({"years", "rate"}, {"sector", "loading"}, {"borrower", "pool"})
_SAMPLE_ROWS = 5_000
_MAX_OFFERED = 8
_FEWEST_LOANS = 8
_REFERENCE = re.compile(r"\b(id|no|nr|ref(erence)?|number)$")
# For a tape's main keys, the words of a heading that suggest it, the most telling first.
_TAPE_WORDS = {
    "loan_id": (r"\b(loan|credit|contract|facility|account|deal) ?(id|no|nr|num(ber)?|ref\w*)\b",),
    "origination": (
        r"originat|signing|signed|inception|\b(start|open(ing|ed)?|issued?|booking|booked)\b",
        r"agreement|approv|grant|funded|disburse|draw ?down|\b(contract|loan|note|effective) date",
    ),
    "maturity": (r"matur|\b(last|final) (re)?payment", r"expir|\b(end|due)\b"),
    "term_months": (r"\b(term|tenor|maturity|duration)\b.*\b(months?|mths?|m)\b",),
    "amount": (
        r"\b(orig\w*|initial)\b.*\b(principal|amount|balance|upb)\b"
        r"|\b(loan|principal) (amo?u?nt|size)",
        r"\b(principal|amount|amt|approval|commitment|notional)\b",
    ),
    "rate": (
        r"\b(interest|int|note|loan|contract\w*|nominal) rate\b|\bapr\b",
        r"\b(rate|coupon)\b",
    ),
}
_FLOW = re.compile(r"interest (income|expense|paid|received|earned)")
_NOT_A_PRICE = re.compile(r"default|recovery|exchange|fx|prepay|loss|tax|type|undisbursed|repaid")


@dataclass(frozen=True)
class Proposal:
    columns: dict[str, str] = field(default_factory=dict)
    open: dict[str, tuple[str, list[str]]] = field(default_factory=dict)
    """For a key that is left to the user: why, and the headings that it could mean."""


def kind_of(sheet: Sheet) -> str:
    """series, panel, returns, tape or table. It asks about one that is somewhat like a tape."""
    headings = list(sheet.text.columns)
    is_side_file = any(needed <= {x.casefold() for x in headings} for needed in _SIDE_FILES)
    if is_side_file and not _lists_contracts(sheet):
        return "table"
    loans = tape_columns.propose_columns(headings)
    if len(tape_columns.missing_columns(loans)) <= ("amount" in loans and len(loans) > 5):
        return "tape"
    likely, rows = _tape(sheet), min(len(sheet.text), _SAMPLE_ROWS)
    missing = tape_columns.missing_columns([*likely.columns, *likely.open])
    numbers = _fitting(sheet, "loan_id", _TAPE_WORDS["loan_id"][0], headings)
    is_numbered = any(2 * sheet.text[x].iloc[:_SAMPLE_ROWS].nunique() > rows > 1 for x in numbers)
    if is_numbered and not missing:
        return "tape"
    if is_returns(sheet) and not is_numbered:
        return "returns"
    if _is_panel(sheet) and not is_numbered:
        return "panel"
    # Series about loans have the same headings, but one row for each date.
    start = likely.columns.get("origination")
    has_repeats = not missing and not (start and sheet.column(start).is_unique)
    if has_repeats or (is_numbered and len(missing) <= 2):
        found = ", ".join(f"'{heading}'" for heading in list(likely.columns.values())[:5])
        raise ask_kind(f"{sheet.name} has columns like a loan tape's ({found}).")
    if _is_panel(sheet):
        return "panel"
    if own := _lists_contracts(sheet):
        raise ask_kind(f"Each row of {sheet.name} has its own '{own}', as in a list of loans.")
    return "series"


def _lists_contracts(sheet: Sheet) -> str:
    """The heading of the rows' own references, if their dates are in no order or run for years.

    This needs no known heading, and so holds in any language.
    """
    text = sheet.text.iloc[:200, :60]
    if len(text) < _FEWEST_LOANS or any(is_dated(str(heading)) for heading in text):
        return ""
    days = [
        [x.day for x in found if x]
        for heading in text
        if is_date(text[heading].iloc[0]) and not says.is_a(says.PUBLICATION, heading)
        for found in [[stamp(x) or stamp(x, Style("mdy")) for x in text[heading]]]
        if all(x and x.frequency in ("daily", "monthly") for x in found)
    ]
    if not days or not any(_is_mostly(is_number, sheet, heading) for heading in text):
        return ""
    rises = sum(a < b for a, b in pairwise(days[0]))
    falls = sum(a > b for a, b in pairwise(days[0]))
    is_unordered = min(rises, falls) > len(text) / 4 and len(set(days[0])) > len(text) / 2
    have_terms = any(
        median(abs(b - a).days for a, b in zip(days[0], x, strict=True)) > 400 for x in days[1:]
    )
    references = (
        heading
        for heading, cells in text.items()
        if cells.is_unique and not is_date(cells.iloc[-1])
        if not is_number(cells.iloc[-1]) or says.is_a(_REFERENCE, str(heading))
    )
    return str(next(references, "")) if is_unordered or have_terms else ""


def ask_kind(reason: str) -> OpenChoice:
    kinds = {"Loan tape": "tape", "Lender panel": "panel", "Time series": "series"}
    return OpenChoice(
        f"{reason} What does it hold?",
        "--as tape, --as panel or --as series",
        {label: ("kind", kind) for label, kind in kinds.items()},
    )


def propose(kind: str, sheet: Sheet) -> Proposal:
    if kind == "returns":
        return Proposal(proposed_columns(sheet.headings))
    return _panel(sheet) if kind == "panel" else _tape(sheet) if kind == "tape" else Proposal()


def _is_panel(sheet: Sheet) -> bool:
    quotes = panels.propose_columns(sheet.headings)
    if "date" not in quotes or "lender" not in quotes:
        return False
    lenders, dates = (sheet.column(quotes[key]).iloc[:_SAMPLE_ROWS] for key in ("lender", "date"))
    named = (
        lenders.str.contains(r"[^\W\d_]{2}").mean() > 0.9 or "lender" in quotes["lender"].lower()
    )
    # A long file of series can also have a column of names beside one of values.
    generic = "name" in quotes["lender"].lower() and "value" in quotes.get("rate", "").lower()
    return bool(named and lenders.nunique() > 1 and dates.duplicated().any() and not generic)


def _panel(sheet: Sheet) -> Proposal:
    headings, common = [x for x in sheet.headings if not says.is_a(_FLOW, x)], list[str]()
    first = panels.propose_columns(headings)
    others = [x for x in headings if x != first.get("lender")]
    other = panels.propose_columns(others)
    if "lender" in first and _is_common(sheet, other, first["lender"], 0.8):
        headings = others  # It names each date's survey or exercise, and not its lenders.
    while (rate := (columns := panels.propose_columns(headings)).get("rate")) and (
        not _is_mostly(is_number, sheet, rate) or _is_common(sheet, columns, rate)
    ):
        common += [rate] * _is_mostly(is_number, sheet, rate)
        headings = [x for x in headings if x != rate]
    # The order of the headings decides only between equals.
    rival = panels.propose_columns(headings[::-1]).get("rate")
    if rate and rival and rival != rate and _is_mostly(is_number, sheet, rival):
        why = "More than one column could be the lenders' rate."
        if _is_common(sheet, columns, rival):
            return Proposal(columns)
        del columns["rate"]
        return Proposal(columns, {"rate": (why, [rate, rival])})
    if rate or "credit_spread" in columns:
        return Proposal(columns)
    why = "No heading says which column is the lenders' rate."
    if common:
        why = f"'{common[0]}' is the same for every lender at each date, so it is no lender's own."
    free = [x for x in sheet.text if x not in columns.values() and _is_mostly(is_number, sheet, x)]
    free = [x for x in free if not says.is_a(says.IDENTIFIER, x)]
    return Proposal(columns, {"rate": (why, free[:_MAX_OFFERED] * (len(free) <= _MAX_OFFERED))})


def _is_common(
    sheet: Sheet, columns: Mapping[str, str], heading: str, usually: float = 0.95
) -> bool:
    """Whether a column changes with the date alone, as an economy's rate does."""
    if "date" not in columns or "lender" not in columns:
        return False
    dates = sheet.column(columns["date"])
    rows = dates.isin(dates.drop_duplicates().iloc[:100]) & (sheet.column(heading) != "")
    values, lenders = (
        sheet.column(x)[rows].groupby(dates[rows]).nunique() for x in (heading, columns["lender"])
    )
    shared = values[lenders > 1]
    return bool(lenders[lenders > 1].sum() >= 6 and (shared == 1).mean() >= usually)


def _tape(sheet: Sheet) -> Proposal:
    """The registers' usual headings, and for the main keys any others with the right words."""
    columns, doubts = tape_columns.propose_columns(sheet.headings), {}
    for key, patterns in _TAPE_WORDS.items():
        group = next((x for x in tape_columns.REQUIRED if key in x), (key,))
        if not columns.keys().isdisjoint(group):
            continue
        free = [x for x in sheet.text if x not in columns.values()]
        ranks = (_fitting(sheet, key, pattern, free) for pattern in patterns)
        found = next(filter(None, ranks), [])
        if len(found) > 1 and key != "loan_id":
            label = tape_columns.COLUMNS[key].label
            doubts[key] = (f"More than one column could hold '{label}'.", found[:_MAX_OFFERED])
        elif found:
            columns[key] = found[0]
    return Proposal(columns, doubts)


def _fitting(sheet: Sheet, key: str, pattern: str, headings: Iterable[str]) -> list[str]:
    worded = [x for x in headings if re.search(pattern, says.words(x))]
    if key in ("origination", "maturity"):
        return [x for x in worded if _is_mostly(is_dated, sheet, x) and not _is_amount(x)]
    if key == "loan_id":
        return worded
    priced = [x for x in worded if not says.is_a(_NOT_A_PRICE, x) and not says.names_dates(x)]
    return [
        x for x in (worded if key == "term_months" else priced) if _is_mostly(is_number, sheet, x)
    ]


def _is_amount(heading: str) -> bool:
    """An amount of five digits would pass for a count of days."""
    return bool(re.search(r"amount|amt|balance|principal|gross|fee|year", says.words(heading)))


def _is_mostly(test: Callable[[str], bool], sheet: Sheet, heading: str) -> bool:
    with suppress(InputError):
        cells = sheet.column(heading).iloc[:_SAMPLE_ROWS].drop_duplicates().iloc[:50]
        texts = [text for text in cells if not is_missing(text)]
        return 2 * sum(map(test, texts)) >= len(texts)
    return False

"""A first guess at what each column of returns holds, from its heading."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from dashboard.library.returns.columns import LABELS, MEASURES, PROFIT_PARTS, ROW_KEYS, LoanKind

RATIO = r"%|\b(ratios?|rat|rates?|pct|percent|per cent|share|density|roaa?|return on|to)\b"
FDIC_LOANS = ("LNLSGR", "LNLSNET")
FDIC_YEAR_TO_DATE = ("NTLNLS", "INTINC", "EINTEXP", "NONII", "NONIX", "NETINC", "ELNATR")
_FDIC = {
    "date": ("REPDTE",),
    "bank": ("NAMEFULL",),
    "id": ("CERT",),
    "loans": FDIC_LOANS,
    "write_offs": ("NTLNLSQ", "NTLNLS"),
    "capital": ("RBCT1C", "RBCT1J", "RBCT1"),
    "rwa": ("RWAJ", "RWAJT"),
    "interest_income": ("INTINC",),
    "interest_expense": ("EINTEXP",),
    "other_income": ("NONII",),
    "other_expense": ("NONIX",),
    "net_income": ("NETINC",),
    "provisions": ("ELNATR",),
    "capital_ratio": ("RBCT1CER", "IDT1CER", "RBC1RWAJ", "RBCRWAJ"),
    "leverage_ratio": ("RBC1AAJ",),
}
_CORE = "cet ?1|common equity tier 1"
_LOSSES = "writ(e|ten) ?offs?|charge ?offs?|ncos?"
_LOANS = "loans|advances|lending|loan book"
_EQUITY = "equity|eq|eqtot"
_NO_ACTUAL = r"\b(min|end|projected|stressed|growth|change)\b"
_NO_CAPITAL = r"\b(aoci|tier 2|additional|required|buffer|charge|cost|loans?|home)\b"
_NO_LOANS = (
    r"\b(non ?current|non ?performing|npls?|impaired|past due|loss(es)?|new|interest|"
    rf"provisions?|allowance|{_LOSSES})\b"
)
# In the order in which they are settled: the words that suggest each key, the most telling
# first, and those that rule it out.
_WORDS: dict[str, tuple[tuple[str, ...], str]] = {
    "date": (("date", "quarter|period|as of|fecha|datum", "year"), rf"{RATIO}|\bytd\b"),
    "id": (("rssd|lei|cert", "(bank|firm|entity|institution) (id|code|number)", "^(id|code)$"), ""),
    "bank": (
        (
            "(bank|lender|firm|institution|entity|legal|company) name",
            "^(bank|lender|institution|firm|entity|company|banco|banque)s?$",
            "^name$",
        ),
        "",
    ),
    "item": (("^(line )?(item|indicator|variable|measure|metric|concept|series)( name)?$",), ""),
    "value": (("^(obs )?(value|amount)$",), ""),
    "income_beta": (("(income|asset) beta",), ""),
    "expense_beta": (("(expense|deposit|funding) beta",), ""),
    "relative_risk": (("relative risk",), ""),
    "hurdle": (("hurdle", "capital requirement|required ratio|minimum ratio"), ""),
    "leverage_ratio": (("leverage",), rf"{_NO_ACTUAL}|exposure"),
    "capital_ratio": (
        (
            *(rf"({x})\b.*(ratio|rat|pct|%)" for x in (_CORE, "tier 1(?! common)", "capital")),
            "car|solvency ratio",
        ),
        _NO_ACTUAL,
    ),
    "rwa": (
        ("rwas? standardi[sz]ed", "rwas?|risk weighted( assets| exposures?)?|risk exposure amount"),
        _NO_ACTUAL,
    ),
    "write_offs": ((f"net ({_LOSSES})", _LOSSES, "(credit|loan) losses"), "provision|allowance"),
    "pre_provision_profit": (
        ("pre ?(provision|impairment)|ppnr|ppop?|before (provisions?|impairments?)",),
        _NO_ACTUAL,
    ),
    "other_income": (("non ?interest income|other (operating )?income",), ""),
    "other_expense": (("non ?interest expenses?|operating (expenses?|costs?)|opex",), ""),
    "interest_income": (("interest (income|received|receivable|revenue)",), r"\bnet\b"),
    "interest_expense": (("interest (expenses?|paid|payable)",), r"\bnet\b"),
    "net_income": (("net (income|profit)|profit after tax", "roaa?|return on assets"), ""),
    "provisions": (("provisions?|impairment charges?",), "stock|allowance|coverage"),
    "capital": (
        (_CORE, "tier 1", "capital|own funds", _EQUITY),
        rf"{RATIO}|{_NO_ACTUAL}|{_NO_CAPITAL}",
    ),
    "assets": (("total assets", "assets?"), rf"{RATIO}|\b(liquid|earning|intangible|risk)\b"),
    "loans": ((f"(total|gross) ({_LOANS})", _LOANS), rf"{RATIO}|{_NO_LOANS}"),
}
_KINDS = {
    "mortgages": "mortgages?|residential|housing",
    "cards": "cards?",
    "consumer": "consumer|personal|unsecured",
    "household": "households?|retail",
    "property": "cre|commercial (property|real estate)",
    "sme": "smes?",
    "corporate": "corporates?|business|commercial|c and i",
}


def words_of(heading: str) -> str:
    """'Tier1Capital (%)' gives 'tier 1 capital %'."""
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).replace("&", " and ").lower()
    return " ".join(re.findall(r"[a-z]+|\d+|%", spaced))


def propose_columns(headings: Iterable[str], named: Mapping[str, str] = {}) -> dict[str, str]:
    """The heading that each key probably means, given those already `named`."""
    taken = {x.casefold() for x in named.values()}
    free = {x: words_of(x) for x in headings if x.casefold() not in taken}
    found = dict(named)
    for key in LABELS:
        spellings = (key, *(x.casefold() for x in _FDIC.get(key, ())))
        exact = (x for name in spellings for x in free if x.casefold().replace(" ", "_") == name)
        if key not in (*found, "id") and (heading := next(exact, None)):
            found[key] = heading
            del free[heading]
    if all(found.get(key) for key in PROFIT_PARTS):  # A joined file's profit could be anything.
        found.setdefault("pre_provision_profit", "")
    for key, (patterns, never) in _WORDS.items():
        allowed = {
            heading: words
            for heading, words in free.items()
            if not (never and re.search(never, re.sub("year to date", "ytd", words)))
            and not (key in ("loans", "write_offs") and _kind_in(words))
        }
        for pattern in patterns if key not in found else ():
            if fits := [x for x in allowed if re.search(rf"(?<!\w)({pattern})(?!\w)", allowed[x])]:
                found[key] = min(fits, key=lambda x: allowed[x].count(" "))
                del free[found[key]]
                break
    found = {key: x for key, x in found.items() if x}
    idle = _idle(found) - named.keys()
    return {key: found[key] for key in LABELS if key in found and key not in idle}


def propose_kinds(headings: Iterable[str]) -> dict[str, LoanKind]:
    """Columns such as 'Card loans', each with its write-offs if there are any."""
    loans: dict[str, str] = {}
    losses: dict[str, str] = {}
    for heading in headings:
        if kind := _kind_in(words := words_of(heading)):
            if re.search(rf"\b({_LOSSES})\b", words):
                losses.setdefault(kind, heading)
            elif re.search(rf"\b({_LOANS})\b|^(mortgages|cards)$", words) and not re.search(
                f"{RATIO}|{_NO_LOANS}", words
            ):
                loans.setdefault(kind, heading)
    return {kind: LoanKind(loans=x, write_offs=losses.get(kind, "")) for kind, x in loans.items()}


def holds_returns(headings: Sequence[str], items: Iterable[str] = ()) -> bool:
    """Whether a table has banks, and enough of a balance sheet. `items` are a long one's."""
    found, has_rates = propose_columns(headings), "rate" in map(words_of, headings)
    measures = (found.keys() | propose_columns(items).keys()) & MEASURES.keys()
    telling = {"write_offs", "pre_provision_profit", "capital", "capital_ratio", "rwa", "hurdle"}
    enough = len(measures & telling) >= 1 + 2 * has_rates or measures >= {"loans", "net_income"}
    return enough and not {"bank", "id"}.isdisjoint(found)


def row_keys(found: Mapping[str, str]) -> dict[str, str]:
    return {key: x for key, x in found.items() if key in ROW_KEYS and x}


def _idle(found: Mapping[str, str]) -> set[str]:
    """Keys that stand in for others which are there, or that are of no use alone."""
    keys, idle = set(found), set()
    by_ratio = "capital_ratio" in keys and ("rwa" in keys or {"leverage_ratio", "assets"} <= keys)
    book_equity = re.search(rf"\b({_EQUITY})\b(?! tier)", words_of(found.get("capital", "")))
    if by_ratio and book_equity:
        idle.add("capital")
        keys.remove("capital")
    if {"capital", "rwa"} <= keys:
        idle.add("capital_ratio")
    if "capital" in keys or {"capital_ratio", "rwa"} <= keys:
        idle.add("leverage_ratio")
    if "pre_provision_profit" in keys or not keys >= set(PROFIT_PARTS):
        idle |= {"other_income", "other_expense"}
    if "pre_provision_profit" in keys or keys >= set(PROFIT_PARTS):
        idle |= {"net_income", "provisions"}
    if "item" not in keys:
        idle.add("value")
    return idle


def _kind_in(words: str) -> str:
    return next((kind for kind, x in _KINDS.items() if re.search(rf"\b({x})\b", words)), "")

"""One cell as a date or a period. What only its column can settle is passed in as a `Style`."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from dashboard.library.periods import FIRST_YEAR, LAST_YEAR, MONTHS_IN
from dashboard.library.read import eras
from dashboard.library.read.numbers import narrow

# English, French, German, Spanish, Portuguese, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january janvier januar janner enero janeiro gennaio januari",
    "february fevrier februar febrero fevereiro febbraio februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juin juni junio junho giugno",
    "july juillet juli julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october octobre oktober octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro dicembre",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"
}
TIME = (
    r"(?i)(,? |T| at )\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AP]\.?M\.?)?"
    r"( ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?))?$"
    r"|(:\d\d){3}(\.\d+)?$"  # SAS writes 31JAN2020:00:00:00
)

NUMBERED_PART = re.compile(r"((?:19|20)\d\d)[-/.:_ ]?0?([1-4])|0?([1-4])[-/. ](\d{4})", re.ASCII)

_MARK = re.compile(r"( ?(\*+|[†‡#]|[⁰¹²³⁴-⁹]+|\([a-z]{1,2}\)|\(\d\)|\[\w{1,2}\])|(?<=\d) ?[efpr])$")
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_WORDS = (
    (r"^'|^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]* ", ""),
    (r"^(end([- ]of)?|as (at|of)|w/e|week end(ing|ed))[- ]", ""),
    (r"\bfirst\b|第?一(?=季)", "1"),
    (r"\bsecond\b|第?二(?=季)", "2"),
    (r"\bthird\b|第?三(?=季)", "3"),
    (r"\bfourth\b|第?四(?=季)", "4"),
    (r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|第", " "),
    (r"(quarter|quartal|qtr|trimestre|trim|季度?)\.?|(?<![a-z])t(?![a-z])", "q"),
    (r"half([- ]year)?|semester|semestre|(?<![a-z])s(?![a-z])", "h"),
    (r"(?<=[年月q])[末底]$|(?<=年度)末$|(?<=月)期$", ""),
    *((rf"年 ?{3 * n - 2}月?[-~〜]{3 * n}月$", f"q{n}") for n in range(1, 5)),
    ("上半年", "h1"),
    ("下半年", "h2"),
    (r"^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日号일]?$", r"\1-\2-\3"),
    (r"^(\d{4}) ?[年년] ?(\d\d?) ?[月월]份?$", r"\1m\2"),
    (r"^(\d{4}) ?年度$", r"fy\1"),
    ("[年년]", " "),
    ("[–—−‐]", "-"),
    (r"^(\d{4}) \[yr\d{4}\]$|^(?:yr|cy) ?(\d{4})$", r"\1\2"),
)
_YEAR, _GAP = r"(?P<y>\d{4}|\d\d)", r"[-/.,:_ ']*"
_PARTS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"{_YEAR}{_GAP}(?P<kind>[qh]) ?0?(?P<n>[1-4])",
        rf"(?P<kind>[qh]) ?0?(?P<n>[1-4]){_GAP}{_YEAR}",
        rf"(?P<n>[1-4])[. ]*(?P<kind>[qh]){_GAP}{_YEAR}",
        rf"(?P<y>\d{{4}}){_GAP}(?P<n>[1-4])[. ]*(?P<kind>[qh])",
        rf"(?P<y>\d{{4}}){_GAP}(?P<kind>m)(?P<n>\d\d?)",
        rf"(?P<kind>m)(?P<n>\d\d?){_GAP}(?P<y>\d{{4}})",
    )
]
_FISCAL = re.compile(r"(fy ?)?(\d{4}|(?<=[y ])\d\d)(?: ?[-/] ?(\d{4}|\d\d))?", re.ASCII)
_THREE = re.compile(r"(\d{1,4}) ?([-/._ ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?", re.ASCII)
_DIGIT, _BARE = re.compile(r"\d"), re.compile("[0-9/.-]+")
_YEAR_MONTH_DAY = {"ymd": (1, 3, 4), "dmy": (4, 3, 1), "mdy": (4, 1, 3)}
_FRACTION = re.compile(r"-?\d{1,3}\.(\d{1,3}|\d{5,})|-?(\d{4}|\d{6,})\.\d{3,}")
_EXCEL_EPOCH = dt.date(1899, 12, 30)


class Style(NamedTuple):
    order: str = "dmy"
    """Of 01/02/03: dmy, mdy or ymd."""
    first_year: int = 1950
    """The earliest year that two digits can mean."""
    fiscal: bool = False
    """Whether 2004-05 is a fiscal year and not May."""
    quarters: bool = False
    """Whether 2004-2, 2004.2, 2/2004 and 20042 are the second quarter."""
    counts: bool = False
    """Whether plain numbers may be Excel's serial days, Unix times or 200406."""


class Stamp(NamedTuple):
    day: dt.date
    """The period's first day."""
    frequency: str


def is_date(text: str) -> bool:
    return bool(stamp(text) or stamp(text, Style("mdy")) or stamp(text, Style("ymd")))


@lru_cache(maxsize=2**15)
def stamp(text: str, style: Style = Style()) -> Stamp | None:  # noqa: B008
    if len(text) <= 60:
        text = eras.western(text)
    if not 4 <= len(text) <= 60 or not _DIGIT.search(text) or _FRACTION.fullmatch(text):
        return None
    try:
        found = _read(text if _BARE.fullmatch(text) else _simplified(text), style)
    except (ValueError, OverflowError):
        return None
    return found if found and FIRST_YEAR <= found.day.year <= LAST_YEAR else None


@lru_cache(maxsize=2**15)
def _simplified(text: str) -> str:
    text = _MARK.sub("", re.sub(TIME, "", narrow(text)).lower())
    if re.fullmatch(r"\d\d?[ /-][a-z]{3}[ /-]\d+|\d{4} ?[qm]\d+", text) and "qtr" not in text:
        return text
    for pattern, replacement in _WORDS:
        text = re.sub(pattern, replacement, text)
    text = "".join(x for x in unicodedata.normalize("NFKD", text) if not unicodedata.combining(x))
    text = re.sub(r"\b(q ?)?(iv|i{1,3})\b( ?q)?", lambda found: f"q{_ROMAN[found[2]]}", text)
    return " ".join(text.split())


def _read(text: str, style: Style) -> Stamp | None:
    def at(year: str, month: int | str = 1, day: int | str = 1, kind: str = "daily") -> Stamp:
        if len(year) not in (2, 4):
            raise ValueError(year)
        full = style.first_year + (int(year) - style.first_year) % 100
        return Stamp(dt.date(int(year) if len(year) == 4 else full, int(month), int(day)), kind)

    if found := _THREE.fullmatch(text):
        order = "ymd" if len(found[1]) == 4 else style.order
        order = "dmy" if order == "ymd" and len(found[4]) == 4 else order
        return at(*found.group(*_YEAR_MONTH_DAY[order]))
    if re.fullmatch(r"\d{4}(\.0)?", text, re.ASCII):
        return at(text[:4], kind="annual")
    if re.fullmatch(r"(19|20)\d{6}(\.0)?", text, re.ASCII):
        return at(text[:4], text[4:6], text[6:8])
    if style.quarters and (found := NUMBERED_PART.fullmatch(text)):
        return at(found[1] or found[4], 3 * int(found[2] or found[3]) - 2, kind="quarterly")
    if style.counts and (counted := _counted(text)):
        return counted
    if found := _FISCAL.fullmatch(text):
        follows = found[3] and (int(found[3]) - int(found[2])) % 100 == 1
        could_be_month = not found[1] and 1 <= int(found[3] or 0) <= 12
        if (found[1] and not found[3]) or (follows and (style.fiscal or not could_be_month)):
            return at(found[2], kind="fiscal")
    if found := re.fullmatch(r"(\d{4}) ?[-/_: ] ?(\d\d?)", text, re.ASCII):
        return at(found[1], found[2], kind="monthly")
    if found := re.fullmatch(r"(\d\d?)[-/ ](\d{4})", text, re.ASCII):
        return at(found[2], found[1], kind="monthly")
    if found := re.fullmatch(r"(\d{4})-?w(\d\d)", text, re.ASCII):
        return Stamp(dt.date.fromisocalendar(int(found[1]), int(found[2]), 4), "daily")
    if found := next(filter(None, (pattern.fullmatch(text) for pattern in _PARTS)), None):
        kind = {"m": "monthly", "q": "quarterly", "h": "half-yearly"}[found["kind"]]
        return at(found["y"], (int(found["n"]) - 1) * MONTHS_IN[kind] + 1, kind=kind)

    words, digits = re.findall(r"[^\W\d_]+", text), re.findall(r"[0-9]+", text)
    if len(words) == 2 and len(digits) == 1 and all(word in MONTHS for word in words):
        first, last = (MONTHS[word] for word in words)
        is_quarter = first % 3 == 1 and last == first + 2
        return at(digits[0], first, kind="quarterly") if is_quarter else None
    if len(words) != 1 or words[0] not in MONTHS or re.search(r"[^\w\s.,/'’-]", text):
        return None
    if len(digits) == 1:
        return at(digits[0], MONTHS[words[0]], kind="monthly")
    # In '2022-23 Apr', 23 ends a fiscal year and is no day.
    if len(digits) == 2 and not re.search(r"\d{4} ?[-/] ?\d", text):
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        return at(year, MONTHS[words[0]], day)
    return None


def _counted(text: str) -> Stamp | None:
    """Dates that look like plain numbers."""
    found = re.fullmatch(r"(\d{4})[.,]?(\d\d)|(\d\d?)\.(\d{4})", text, re.ASCII)
    if found:
        year, month = int(found[1] or found[4]), int(found[2] or found[3])
        return Stamp(dt.date(year, month, 1), "monthly")
    if found := re.fullmatch(r"(\d{5})([.,]\d+)?", text, re.ASCII):
        return Stamp(_EXCEL_EPOCH + dt.timedelta(int(found[1])), "daily")
    if re.fullmatch(r"-?\d{9,13}", text, re.ASCII):
        seconds = int(text) // (1000 if len(text.lstrip("-")) > 10 else 1)
        return Stamp(dt.date(1970, 1, 1) + dt.timedelta(seconds // 86400), "daily")
    return None

"""Years of the Japanese eras and of Taiwan's Minguo calendar, as Western years."""

import re
from collections.abc import Sequence

from dashboard.library.read import vocabulary as says
from dashboard.library.read.numbers import narrow

_MINGUO = 1911
# Each era's names, and the year before its first.
_ERAS = {
    name: before
    for names, before in (
        ("明治 明 ㍾ m", 1867),
        ("大正 大 ㍽ t", 1911),
        ("昭和 昭 ㍼ s", 1925),
        ("平成 平 ㍻ h", 1988),
        ("令和 令 ㋿ r", 2018),
        ("中華民國 中华民国 民國 民国 民", _MINGUO),
    )
    for name in names.split()
}
_NAMED = re.compile(rf"({'|'.join(_ERAS)})[. ]?(元|\d{{1,3}})(?!\d)(.*)", re.I)
_WITH_DAY = re.compile(r"([./-]) ?\d\d?\1 ?\d\d?\.?")
_MINGUO_DATE = re.compile(r"(1[0-3]\d)( ?年.*|/\d\d?/\d\d?|([.-])\d\d\3\d\d)")
_MINGUO_DIGITS = re.compile(
    r"0?(1[0-2]\d|[4-9]\d)((?:0[1-9]|1[0-2])(?:[0-3]\d)?|[./-]\d\d?| ?[QM]\d\d?|)", re.I
)
_UNNAMED = re.compile(r"(元|\d{1,3})((?: ?[年QM]|[./-]\d).*|)", re.I)
_GLOSS = re.compile(r" ?\((\d{4}|(明治|大正|昭和|平成|令和|民國)(元|\d+))年?度?\)")
_IN_HEADING = re.compile(r"昭和|平成|令和|民[國国]|\b(roc|minguo)\b", re.I)
_COULD_BE = re.compile(r"[mtshr][. ]?\d|1[0-3]\d(/|.\d\d[.-])", re.I)
_HINT = re.compile(r"[年民平令昭㍻㍼㋿]|^[SHRＳＨＲ]\.?\d|^1[0-2]\d", re.M)


def western(text: str) -> str:
    """A date that can only be of an era, such as R1.5.7 or 112年1月, with its Western year.

    Any other text comes back as it is. H1.20 is left alone, since it may be a half-year.
    """
    if text.isascii() and not _COULD_BE.match(text):
        return text
    plain = _GLOSS.sub("", narrow(text))
    found = _NAMED.fullmatch(plain)
    if found and (not found[1].isascii() or "年" in found[3] or _WITH_DAY.fullmatch(found[3])):
        return _joined(_ERAS[found[1].lower()], found[2], found[3])
    if found := _MINGUO_DATE.fullmatch(plain):
        return _joined(_MINGUO, found[1], found[2])
    return plain if plain != narrow(text) else text


def written_out(cells: Sequence[str], heading: str) -> Sequence[str]:
    """The line with Western years, where its other cells or its heading show the era."""
    named = _IN_HEADING.search(heading)
    if not named and not _HINT.search("\n".join(cells)):
        return cells
    era = _ERAS.get(named[0], _MINGUO) if named else 0
    texts = [_GLOSS.sub("", narrow(cell)) for cell in cells]
    numbered = [x for x in texts if re.match(r"\D?\.?\d", x)]
    if _are_minguo(numbered, heading, era == _MINGUO):
        found = map(_MINGUO_DIGITS.fullmatch, texts)
        return [
            _joined(_MINGUO, x[1], x[2], exact=False) if x else cell
            for x, cell in zip(found, cells, strict=True)
        ]
    if _are_lettered(numbered, heading):
        texts = [_spelt(text) for text in texts]
    if not era and all(western(text) == text for text in texts):
        return cells
    # The era is often written once, and the Minguo years before 100 have only two digits.
    return _carried(_carried(texts, era)[::-1], 0, texts[::-1])[::-1]


def _joined(before: int, year: str, rest: str, *, exact: bool = True) -> str:
    """`exact`: the text is as it was typed, so that .1 is January and no rounded .10."""
    if exact and re.fullmatch(r"\.\d\d?", rest):
        rest = f"-{rest[1:]}"
    return f"{before + (1 if year == '元' else int(year))}{rest}"


def _are_minguo(texts: Sequence[str], heading: str, is_named: bool) -> bool:
    """Whether digits such as 11201, 1120105, 112/01 or 112M01 are Taiwan's dates."""
    found = [x for text in dict.fromkeys(texts) if (x := _MINGUO_DIGITS.fullmatch(text))]
    if not found or len(found) < 0.9 * len(set(texts)):
        return False
    if is_named:
        return True
    if not any(len(x[1]) == 3 for x in found):
        return False
    if all(re.match(r"/| ?[QM]", x[2], re.I) for x in found):
        return True
    is_compact = len(found) > 2 and all(x[2].isdigit() for x in found)
    return is_compact or (says.names_dates(heading) and not heading.isascii())


def _are_lettered(texts: Sequence[str], heading: str) -> bool:
    """Whether H30 and R1.5 are years and months, and not half-years, grades or rounds."""
    found = [x for text in texts if (x := re.fullmatch(r"([SHR])\.?(\d\d?)([./]\d\d?)?", text))]
    if not any(int(x[2]) > 4 or x[1] == "R" for x in found):
        return False
    return says.names_dates(heading) or (len(found) > 2 and all(x[3] for x in found))


def _spelt(text: str) -> str:
    names = {"S": "昭和", "H": "平成", "R": "令和"}
    return re.sub(r"^([SHR])(?=\.?\d)", lambda found: names[found[1]], text)


def _carried(texts: Sequence[str], era: int, written: Sequence[str] = ()) -> list[str]:
    """Each date in Western years. One without an era takes that of a like date just before it.

    `written` has the cells as they were, if `texts` has been through this once.
    """
    dates, last, shape, is_fiscal = [], 0, 0, False
    for text, original in zip(texts, written or texts, strict=True):
        if (full := western(original)) != original:
            own = _NAMED.fullmatch(original)
            era, text = _ERAS[own[1].lower()] if own else _MINGUO, full
        elif era and text == original and (found := _UNNAMED.fullmatch(text)):
            full = _joined(era, found[1], found[2] or "年度" * is_fiscal)
            follows = abs(int(full[:4]) - last) in (0, 1, 5) and _shape(full) == shape
            text = full if follows or not last else text
        if text != original and text[:4].isdigit():
            last, shape, is_fiscal = int(text[:4]), _shape(text), text.endswith("年度")
        dates.append(text)
    return dates


def _shape(date: str) -> int:
    return len(re.findall(r"\d+", date))

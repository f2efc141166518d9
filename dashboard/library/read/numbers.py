"""Columns of text as numbers. The decimal mark is decided from the whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.library.read.grid import HEAD, TEXT, Cells, distinct, flags, matching
from dashboard.library.read.options import Question

_MISSING = (
    r"(?i)^(|\.+|…|[-‐‑‒–—―−－_]+|:( ?[a-z]{1,2})?|\?|\*+|\[[a-z]{1,2}\]|\((na|d|x)\)"
    r"|n[./ ]?[adc]\.?"
    r"|#n/?[adv]( n/a)?|<na>|na[nt]|null|none|\\n|missing|not available|not applicable|no data"
    r"|#(value!|div/0!|ref!|num!|name\?|null!)|k\.a\.|s\.o\.|不适用|不適用|无|無|缺失)$"
)
_CURRENCY = (
    r"(?:(?:HK|US|NZ|AU?|CA?|R|S|NT)?\$|[£€¥₹₩]|USD|EUR|GBP|HKD|CNY|RMB|CHF|JPY|NZD|AUD|BRL)"
)
_FOOTNOTE = r" ?(\*+|[†‡#]|[⁰¹²³⁴-⁹]+|\([A-Za-z]{1,2}\)|\[\w{1,2}\]|[pPrR]| [bdeEfsu]{1,2})$"
# Applied in order, these leave a sign, digits and marks.
_SPELLINGS = (
    ("[−–‐‑‒—]", "-"),
    ("[’ʼ]", "'"),
    ("^'", ""),
    (f" ?(%|{_CURRENCY}) ?", ""),
    (r"^\( ?([^-+()]+?) ?\)$", r"-\1"),
    (r"^([^-+]*\d) ?-$", r"-\1"),
    (r"^([-+]) ", r"\1"),
    (r"^\+([^-+])", r"\1"),
)
_IN_THREES = r"[1-9]\d{0,2}(( \d{3})+|('\d{3})+|(MARK\d{3})+)"
_IN_LAKHS = r"[1-9]\d?(,\d\d)+,\d{3}"
_EXPONENT = r"([eE][+-]?\d{1,3})?"
_FORMS = {
    ".": rf"^-?((\d+|{_IN_THREES.replace('MARK', ',')}|{_IN_LAKHS})(\.\d*)?|\.\d+){_EXPONENT}$",
    ",": rf"^-?((\d+|{_IN_THREES.replace('MARK', '[.]')})(,\d+)?|,\d+){_EXPONENT}$",
}
_EITHER = r"^-?[1-9]\d{0,2}[.,]\d{3}$"
_WIDE = str.maketrans({x: x - 0xFEE0 for x in range(0xFF01, 0xFF5F)} | {0xFFE5: 0xA5})
_ARABIC = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹٫٬", "01234567890123456789.,")


def narrow(text: str) -> str:
    """Full-width and Arabic digits and signs as their ASCII twins."""
    return text if text.isascii() else text.translate(_WIDE).translate(_ARABIC)


def is_missing(text: str) -> bool:
    return len(text) < 20 and not text[:1].isdigit() and bool(re.match(_MISSING, narrow(text)))


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    """With either decimal mark. For single cells, while the table is being found."""
    if text.isascii() and text.removeprefix("-").replace(".", "", 1).isdigit():
        return True
    if len(text) > 60 or not re.search(r"\d", text):
        return False
    text = re.sub(_FOOTNOTE, "", narrow(text))
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return any(re.match(form, text, re.ASCII) for form in _FORMS.values())


@dataclass(frozen=True)
class Numbers:
    values: Any
    """NaN where the cell is missing or unread."""
    unread: Any
    notes: tuple[str, ...] = ()
    per_cent: bool = False


@dataclass(frozen=True, eq=False)
class DecimalMark:
    """What settles a column such as 1.234, 5.678, which does not show its own decimal mark."""

    chosen: str | None
    separator: str
    table: Sequence[Cells]

    @cached_property
    def of_table(self) -> str | None:
        """The mark that the other columns prove, if they agree."""
        cells = [text for column in self.table[:200] for text in column[:HEAD].to_pylist()]
        fits = _fits(_plain(pa.array(cells, TEXT)))
        proven = [mark for mark, count in _proofs(fits).items() if count]
        return proven[0] if len(proven) == 1 else None

    def settle(self, texts: Cells, example: str, place: str) -> tuple[str, tuple[str, ...]]:
        mark = "," if "," in example else "."
        other = "." if mark == "," else ","
        if self.chosen:
            return self.chosen, ()
        if self.of_table == mark or (mark == "." and self.separator == "," and not self.of_table):
            return mark, ()
        hundreds = matching(texts, r"^-?\d{3}$").any() and matching(texts, r"^-?\d[.,]").any()
        if mark == "," and self.separator == ";" and not (self.of_table or hundreds):
            why = "as is usual with semicolons"
            return mark, (f"{place}: the comma in '{example}' is read as a decimal mark, {why}.",)
        if self.of_table or hundreds:
            why = "the table's other numbers" if self.of_table else "the column's other numbers"
            whole = example.replace(mark, "")
            return other, (f"{place}: '{example}' is read as {whole}, to agree with {why}.",)
        readings = {mark: example.replace(",", "."), other: example.replace(mark, "")}
        raise Question(
            f"{place}: '{example}' could hold a decimal mark or a thousands separator, and no "
            "other number settles it.",
            "decimal",
            {f"{example} means {readings[x]}": x for x in ".,"},
        )


def read_numbers(cells: Cells, decimal: DecimalMark, place: str) -> Numbers:
    """`place` names the column in a question or a note."""
    if (values := _ordinary(cells)) is not None:
        return Numbers(values, np.zeros(len(cells), bool), _sentinel(values, place))

    written, which = distinct(cells)
    texts = _plain(written)
    missing = matching(written, _MISSING) | matching(texts, r"^(-|)$") & ~matching(written, r"\d")
    fits = _fits(texts)
    proofs, counts = _proofs(fits), np.bincount(which, minlength=len(texts))
    notes: tuple[str, ...] = ()
    doubtful = matching(texts, _EITHER)
    if any(proofs.values()):
        mark = max(".,", key=lambda x: counts[fits[x]].sum())
        # Among 1.25 and 1.5, a lone 1,375 is more likely a slip than a thousand times as much.
        odd = doubtful & ~matching(texts, re.escape(mark))
        large = matching(texts, r"^-?(\d{3}|\d+[^\d]\d{3}[^\d])") & fits[mark] & ~odd
        fits[mark] &= ~odd | large.any() | (decimal.chosen == mark)
    elif doubtful.any():
        if len({"," in text for text in texts.filter(doubtful).to_pylist()}) > 1:
            decimal = DecimalMark(decimal.chosen, "", ())
        mark, notes = decimal.settle(texts, texts[int(doubtful.argmax())].as_py(), place)
    else:
        mark = "."
    digits = pc.replace_substring_regex(texts, "[, ']" if mark == "." else "[. ']", "")
    values = flags(pc.if_else(fits[mark], pc.replace_substring(digits, ",", "."), None).cast("f8"))
    read = np.isfinite(values)

    signed = matching(written, "[%％]")
    if (signed & read).any() and (bare := read & ~signed & (values != 0)).any():
        both = [written[int(x.argmax())].as_py() for x in (signed & read, bare)]
        notes += (
            f"{place}: some cells have a per cent sign ('{both[0]}') and some do not "
            f"('{both[1]}'). All are read as per cent.",
        )
    if (marked := matching(written, _FOOTNOTE) & read).any():
        example = written[int(marked.argmax())].as_py()
        notes += (f"{place}: footnote marks, as in '{example}', are left off the numbers.",)
    values = np.where(read, values, np.nan)
    notes += _sentinel(values, place)
    return Numbers(values[which], (~read & ~missing)[which], notes, bool((signed & read).any()))


def _sentinel(values: Any, place: str) -> tuple[str, ...]:
    """Some systems write -999 for missing. It may also be a value, so it is only pointed out."""
    lowest = np.fmin.reduce(values, initial=0)
    if (
        re.fullmatch(r"-99+(\.9+)?", f"{lowest:g}")
        and not (values[values > lowest] < lowest / 5).any()
    ):
        return (f"{place}: {lowest:g} is read as a number. If it means missing, empty the cells.",)
    return ()


def _ordinary(cells: Cells) -> Any:
    """The quick way, for a column of plain numbers that proves its decimal mark or has none."""
    if matching(cells[:50], ",").any() and not flags(pc.match_substring(cells, ".")).any():
        cells = pc.replace_substring(cells, ",", ".")
    try:
        pc.if_else(pc.equal(cells[:50], ""), None, cells[:50]).cast("f8")  # a failure is slow
        empty = pc.equal(cells, "")
        given = pc.if_else(empty, None, cells) if pc.any(empty).as_py() else cells
        values = flags(given.cast("f8"))
    except pa.ArrowInvalid:
        return None
    if matching(cells[:200], r"\.(\d\d?|\d{4,})$").any():  # No thousands are grouped so.
        return None if np.isinf(values).any() else values
    point = flags(pc.find_substring(cells, "."))
    three_places = flags(pc.binary_length(cells)) - point == 4
    doubtful = (point >= 0) & three_places & (np.abs(values) >= 1) & (np.abs(values) < 1000)
    if np.isinf(values).any() or (doubtful.any() and not ((point >= 0) & ~doubtful).any()):
        return None
    return values


def _plain(texts: Cells) -> Cells:
    if not pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
        texts = pa.array([narrow(text) for text in texts.to_pylist()], TEXT)
    if matching(texts, r"[^\d.,-]|.-").any():
        for pattern, replacement in ((_FOOTNOTE, ""), *_SPELLINGS):
            texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def _fits(texts: Cells) -> dict[str, Any]:
    return {mark: matching(texts, form) for mark, form in _FORMS.items()}


def _proofs(fits: dict[str, Any]) -> dict[str, int]:
    """How many texts are numbers with one decimal mark only."""
    return {".": int((fits["."] & ~fits[","]).sum()), ",": int((fits[","] & ~fits["."]).sum())}

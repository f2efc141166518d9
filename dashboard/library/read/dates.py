"""Columns of text as dates. Order, century and fiscal years are decided from the whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.compute.errors import InputError
from dashboard.library.read import day_counts, eras, fiscal, short_dates
from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import TEXT, Cells, distinct, flags, matching
from dashboard.library.read.midnights import as_local_days
from dashboard.library.read.numbers import is_missing
from dashboard.library.read.options import Question, ReadOptions
from dashboard.library.read.spellings import NUMBERED_PART, TIME, Stamp, Style, stamp

FREQUENCIES = ("daily", "monthly", "quarterly", "half-yearly", "annual", "fiscal")
_MAX_DATES = 200_000  # more days than there are in five centuries


@dataclass(frozen=True)
class Dates:
    days: Any
    """Each period's first day, and NaT where the cell is missing or unread."""
    kinds: Any
    """Positions in FREQUENCIES, and -1 where there is no date."""
    unread: Any
    notes: tuple[str, ...] = ()

    def __getitem__(self, positions: Any) -> "Dates":
        return Dates(
            self.days[positions], self.kinds[positions], self.unread[positions], self.notes
        )


def read_dates(
    cells: Cells,
    options: ReadOptions,
    place: str,
    heading: str = "",
    first_year: int = 1950,
    beside: day_counts.Beside = tuple,
) -> Dates:
    """`place` names the column in a question or a note. Two-digit years start at `first_year`."""
    cells, notes = as_local_days(cells, place)
    if matching(cells[:1000], TIME).any():
        cells = pc.replace_substring_regex(cells, TIME, "")
    unique, which = distinct(cells)
    if len(unique) > _MAX_DATES:
        raise InputError(f"{place}: {len(unique):,} different values are too many to be dates.")
    if (dates := _all_iso(unique, tuple(notes))) is not None:
        return dates[which]
    written = unique.to_pylist()
    if (plain := in_western_form(written, heading)) != written:
        example = next((x, y) for x, y in zip(written, plain, strict=True) if x != y)
        if len(cells) <= _MAX_DATES:  # The same text may stand for two dates, in two places.
            unique, which = distinct(pa.array(in_western_form(cells.to_pylist(), heading), TEXT))
            plain = unique.to_pylist()
        if found := stamp(example[1], Style(counts=True)):
            notes.append(f"{place}: '{example[0]}' is read as {_in_words(found)}.")
        written = plain
    in_full = short_dates.written_out(written, heading, first_year)
    texts = [in_full.get(text, text) for text in written]
    converted = fiscal.written_out(texts, options, place, heading, notes)
    quarter = None if converted else _numbered_quarter(texts, heading)
    if not quarter:
        converted |= day_counts.written_out(texts, options, place, heading, beside, notes)
    texts = [converted.get(text, text) for text in texts]
    style = Style(first_year=first_year, counts=_are_counts(texts), fiscal=_are_fiscal(texts))
    if quarter:
        style = Style(first_year=first_year, quarters=True)
        shown = written[texts.index(quarter)]
        notes.append(f"{place}: '{shown}' is read as a quarter, since no year goes past 4.")
    _check_days_have_years(texts, place)
    _check_not_half_converted(texts, place)
    style = style._replace(order=_order(texts, style, options, place, notes))
    style = _century(texts, style, place, notes)
    stamps = [stamp(text, style) for text in texts]
    _drop_stray_years(texts, stamps)

    rewritten = ((x, y) for x, y in zip(written, stamps, strict=True) if y and x in in_full)
    if short := next(rewritten, None):
        notes.append(
            f"{place}: '{short[0]}' is read as {_in_words(short[1])}. If that is wrong, write "
            "the dates as 2004-06, or head a column of years 'Year'."
        )
    elif short_dates.may_be_months(written, heading):
        notes.append(
            f"{place}: 2001 to 2012 are read as years. If they are the months of 2020, head the "
            "column 'Month'."
        )
    serials = (x for x in texts if re.fullmatch(r"\d{5}([.,]\d+)?", x) and stamp(x, style))
    if style.counts and (first := next(serials, None)):
        notes.append(f"{place}: the dates are Excel's serial numbers. {_says(first, style)}")
    days = pa.array([x.day if x else None for x in stamps], pa.date32()).to_numpy(False)
    kinds = np.array([FREQUENCIES.index(x.frequency) if x else -1 for x in stamps], np.int8)
    unread = np.array([not (x or is_missing(y)) for x, y in zip(stamps, texts, strict=True)], bool)
    dates = Dates(days, kinds, unread, tuple(notes))[which]
    if not style.fiscal and FREQUENCIES.index("fiscal") in kinds:
        _mark_fiscal_runs(dates, [stamp(x, style._replace(fiscal=True)) for x in texts], which)
    return dates


def in_western_form(cells: Sequence[str], heading: str) -> list[str]:
    """A line of dates, without the eras and the lost zeros that only the whole line explains."""
    cells = eras.written_out(short_dates.stata_periods(cells, heading), heading)
    return list(short_dates.dotted_months(short_dates.days_under_years(cells)))


def _all_iso(texts: Cells, notes: tuple[str, ...]) -> Dates | None:
    """The quick way, for a column with nothing but days such as 2004-06-30 and empty cells."""
    if not matching(texts, r"^((19|20)\d\d-\d\d-\d\d)?$").all():
        return None
    try:
        days = flags(pc.if_else(pc.equal(texts, ""), None, texts).cast(pa.date32()))
    except pa.ArrowInvalid:
        return None
    kinds = np.where(np.isnat(days), -1, FREQUENCIES.index("daily")).astype(np.int8)
    return Dates(days, kinds, np.zeros(len(days), bool), notes)


def _says(text: str, style: Style) -> str:
    return f"'{text}' is read as {_in_words(stamp(text, style))}."


def _in_words(found: Stamp | None) -> str:
    if not found:
        return "no date"
    day = found.day
    words = {
        "daily": f"{day.day} {day:%B %Y}",
        "monthly": f"{day:%B %Y}",
        "quarterly": f"{day.year}Q{(day.month + 2) // 3}",
    }
    return words.get(found.frequency, f"a period in {day.year}")


def _are_counts(texts: Sequence[str]) -> bool:
    """Numbers may be dates if they are most of the column, or fall among its other dates."""
    plain = [text for text in texts if re.fullmatch(r"-?\d+([.,]\d+)?", text) and not stamp(text)]
    counted = [x for text in plain if (x := stamp(text, Style(counts=True)))]
    years = [x.day.year for text in texts if (x := stamp(text))] if counted else []
    if len(counted) >= len(years):
        return True
    return all(min(years) - 1 <= x.day.year <= max(years) + 1 for x in counted)


def _numbered_quarter(texts: Sequence[str], heading: str) -> str | None:
    """One of them, if the years' parts run to 4 and start again, or are headed as quarters."""
    found = {}
    for text in texts:
        if x := NUMBERED_PART.fullmatch(text):
            found[int(x[1] or x[4]), x[2] or x[3]] = text
        elif stamp(text, Style(counts=True)):
            return None
    # No quarter starts or ends in February, so a part 2 is not the month that names one.
    if says.is_a(says.QUARTER, heading) and (second := [x for x in found if x[1] == "2"]):
        return found[second[0]]
    # Months are written 01 and 04 too, so it takes all four parts to show that these are not.
    is_padded = any(re.fullmatch(r"0.*|\d{4}\D?0\d", text) for text in found.values())
    if is_padded and len({n for _, n in found}) < 4:
        return None
    return next(
        (x for (year, n), x in found.items() if n == "4" and (year + 1, "1") in found), None
    )


def _check_days_have_years(texts: Sequence[str], place: str) -> None:
    """'02-Jan' is January 2002, unless the numbers run to each month's end and start again."""
    pairs = [x for text in texts if (x := re.fullmatch(r"(\d\d?)\W(\w{3})|(\w{3})\W(\d\d?)", text))]
    days = [(x[2] or x[3], int(x[1] or x[4])) for x in pairs if (x[2] or x[3]).isalpha()]
    turns = [sorted((a[1], b[1])) for a, b in pairwise(days) if a[0] != b[0]]
    if 0 < len(turns) < 0.4 * len(days) and all(low <= 7 < 24 <= high <= 31 for low, high in turns):
        raise InputError(f"{place}: dates such as '{pairs[0][0]}' have no year. Write it in.")


def _check_not_half_converted(texts: Sequence[str], place: str) -> None:
    """A spreadsheet set to another country swaps the dates it can, and leaves the rest as text."""
    left = [x for text in texts if (x := re.fullmatch(r"(\d\d?)[/.-](\d\d?)[/.-]\d+", text))]
    if not left or not all(max(int(x[1]), int(x[2])) > 12 for x in left):
        return
    converted = [
        found.day
        for text in texts
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d{5}", text)
        and (found := stamp(text, Style(counts=True)))
    ]
    if min(len(left), len(converted)) >= 3 and all(day.day <= 12 for day in converted):
        raise InputError(
            f"{place}: dates up to the 12th are true dates, such as {converted[0]}, and later ones "
            f"are text, such as '{left[0][0]}'. A spreadsheet has probably swapped the days and "
            "months of the first kind. Use the file as it was before it was opened and saved."
        )


def _are_fiscal(texts: Sequence[str]) -> bool:
    """2004-05 is a fiscal year if every cell of that shape names two years running."""
    shaped = [text for text in texts if re.match(r"\d{4} ?[-/–] ?\d\d($|[^\d/–-])", text)]
    kinds = [x.frequency for text in shaped if (x := stamp(text, Style(fiscal=True)))]
    return len(kinds) > 1 and set(kinds) == {"fiscal"}


def _mark_fiscal_runs(dates: Dates, as_fiscal: Sequence[Stamp | None], which: Any) -> None:
    """Where months and fiscal years share a column, 2004-05 is what its neighbours are."""
    years = np.array([x.day.year if x and x.frequency == "fiscal" else 0 for x in as_fiscal])[which]
    next_to = np.abs(np.diff(years)) == 1
    run = np.r_[next_to, False] | np.r_[False, next_to]
    dates.kinds[run] = FREQUENCIES.index("fiscal")
    dates.days[run] = (years[run] - 1970).astype("datetime64[Y]")


def _drop_stray_years(texts: Sequence[str], stamps: list[Stamp | None]) -> None:
    """Among serial dates, 2004 is a slip and not a year."""
    plain = [i for i, text in enumerate(texts) if stamps[i] and text.isdigit()]
    years = [i for i in plain if len(texts[i]) == 4]
    if 2 * len(years) < sum(len(texts[i]) == 5 for i in plain):
        for i in years:
            stamps[i] = None


def _order(
    texts: Sequence[str], style: Style, options: ReadOptions, place: str, notes: list[str]
) -> str:
    """Whether 01/02/03 has the day, the month or the year first."""
    open_to_doubt = [x for x in texts if re.match(r"\W?(\w+,? )?\d\d?\W+\d\d?\W+\d", x)]
    all_short = not any(re.search(r"\d{4}", text) for text in open_to_doubt)
    styles = [style._replace(order=order) for order in ("dmy", "mdy", "ymd")[: 2 + all_short]]
    read = {x.order: [stamp(text, x) for text in open_to_doubt] for x in styles}
    if all_short and _is_year_first(open_to_doubt, read, options, place):
        return "ymd"
    both = list(zip(open_to_doubt, read["dmy"], read["mdy"], strict=True))
    day_proofs = [text for text, dmy, mdy in both if dmy and not mdy]
    month_proofs = [text for text, dmy, mdy in both if mdy and not dmy]
    doubtful = [(text, dmy, mdy) for text, dmy, mdy in both if dmy and mdy and dmy != mdy]
    if day_proofs and month_proofs:
        clash = f"{place}: '{day_proofs[0]}' has the day first, but '{month_proofs[0]}' the month."
        notes.append(f"{clash} Check the dates that could be either.")
        if options.day_first is not None:
            return "dmy" if options.day_first else "mdy"
        if doubtful and 20 * min(len(day_proofs), len(month_proofs)) > max(len(both), 40):
            raise Question(clash, "day_first", {"Day first": True, "Month first": False})
    if day_proofs or month_proofs:
        # With proofs of both, the rarer kind is left unread and so is reported with its rows.
        day_first = len(day_proofs) >= len(month_proofs)
        proofs = day_proofs if day_first else month_proofs
        overruled = options.day_first == (not day_first)
        if doubtful and (overruled or len(doubtful) > 20 * len(proofs)):
            first = "day" if day_first else "month"
            notes.append(f"{place}: the {first} is read first, because of '{proofs[0]}'.")
        return "dmy" if day_first else "mdy"
    if doubtful and options.day_first is None:
        text, dmy, mdy = doubtful[0]
        raise Question(
            f"{place}: '{text}' could have the day or the month first, and no other date settles "
            "it.",
            "day_first",
            {f"Day first: {_in_words(dmy)}": True, f"Month first: {_in_words(mdy)}": False},
        )
    return "mdy" if options.day_first is False else "dmy"


def _is_year_first(
    texts: Sequence[str], read: dict[str, list[Stamp | None]], options: ReadOptions, place: str
) -> bool:
    """Two-digit years come last, unless only the other reading is valid or keeps time in order."""
    days = {order: [x.day for x in stamps if x] for order, stamps in read.items()}
    most = max(len(days["dmy"]), len(days["mdy"]))
    if len(days["ymd"]) < most or not most:
        return len(days["ymd"]) > most
    if options.year_first is not None:
        return options.year_first
    rivals = [days[order] for order in ("dmy", "mdy") if len(days[order]) == most]

    def in_order(dates: list[Any]) -> bool:
        return sum(a < b for a, b in pairwise(dates)) in (0, len(dates) - 1)

    # One mistyped date, such as 31/02/20, is no reason to turn the whole column round.
    are_rivals_valid = most >= 0.75 * len(days["ymd"])
    if days["ymd"] in rivals or (are_rivals_valid and any(map(in_order, rivals))):
        return False
    if in_order(days["ymd"]) and len(texts) > 2:
        return True
    span = max(days["ymd"]) - min(days["ymd"])
    if are_rivals_valid and 2 * span > min(max(x) - min(x) for x in rivals):
        return False
    raise Question(
        f"{place}: '{texts[0]}' could have the year first or last.",
        "year_first",
        {f"Year first: {_in_words(read['ymd'][0])}": True, "Year last": False},
    )


def _century(texts: Sequence[str], style: Style, place: str, notes: list[str]) -> Style:
    """Two-digit years fill the style's century, unless that would cut a run of years in two."""
    later = style._replace(first_year=style.first_year + 100)
    short = {
        text: found.day.year % 100
        for text in texts
        if not re.search(r"\d{4}", text)
        and (found := stamp(text, style))
        and found != stamp(text, later)
    }
    years = sorted(set(short.values()))
    if not years:
        return style
    cut = style.first_year % 100
    if any(cut - 5 <= x < cut for x in years) and any(cut <= x < cut + 5 for x in years):
        gaps = {b: (b - a) % 100 for a, b in pairwise([years[-1], *years])}
        start = max(gaps, key=lambda year: gaps[year])
        middle = start + (100 - gaps[start]) / 2
        style = style._replace(first_year=start + (1900 if middle > cut - 5 else 2000))
    earliest = min(short, key=lambda text: stamp(text, style) or ())
    last = style.first_year + max((year - style.first_year) % 100 for year in years)
    notes.append(
        f"{place}: the years have two digits. {_says(earliest, style)} The last year is {last}."
    )
    return style

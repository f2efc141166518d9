"""Long tables, in which text columns say which series each row belongs to."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.library.read import limits
from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Cells, Positions, distinct, filled, matching
from dashboard.library.read.layout.table import Heading, Line, Table
from dashboard.library.read.numbers import narrow

ASIDES = (says.UNIT, says.MULTIPLIER, says.SOURCE, says.REMARK, says.PUBLICATION)
"""Columns that describe a value, and are no part of its series' name."""

_TYPESET = str.maketrans("–—‘’", "--''")


def find_keys(table: Table, texts: list[Line], numeric: list[Line]) -> list[Line]:
    """The columns that name the series, or none if the table is wide."""
    if table.across or not numeric or not len(table.positions):
        return []
    dates = _groups([pd.factorize(table.when.days.view("i8"))[0], table.when.kinds])
    unresolved = len(dates) - int(dates.max()) - 1
    is_headed_long = any(line.is_a(says.VALUE) for line in numeric) or any(
        line.is_a(says.ENTITY, says.CODE) and len(distinct(line.cells)[0]) > 1 for line in texts
    )
    # A few dates that come twice are a wide table's mistakes, unless many names go with them.
    keys = [line for line in texts if not line.is_a(*ASIDES)]
    is_sparse = unresolved and any(len(distinct(line.cells)[0]) > 3 for line in keys)
    if not (is_headed_long or is_sparse or 4 * unresolved >= len(dates)):
        return []

    if keys and unresolved:
        _fill_down(table, keys[0])
    codes: dict[Line, Positions] = {}

    def repeats(lines: list[Line]) -> int:
        codes.update({line: _codes(line.cells) for line in lines if line not in codes})
        return len(dates) - int(_groups([dates, *map(codes.get, lines)]).max()) - 1

    for line in keys:
        is_code = line.is_a(says.CODE) and not matching(line.cells, "^$| ").any()
        # A code for each row, such as a bank's number with the date, names no series.
        is_serial = dates.any() and len(keys) > 1 and len(distinct(line.cells)[0]) == len(dates)
        if is_code and repeats([line]) == repeats(keys) and not (is_serial and len(dates) > 20):
            return [line]
    # These join the name only if it takes them to tell the rows apart.
    spare = [Line(Heading(), table.sections, -1)] if table.sections is not None else []
    spare += [line for line in texts if line.is_a(says.UNIT, says.SOURCE)]
    spare += [line for line in numeric if _numbers_things(line) and len(numeric) > 1]
    for line in spare:
        if (left := repeats(keys)) and repeats([*keys, line]) < left:
            keys.append(line)
    if not is_headed_long and repeats(keys) == unresolved:
        return []
    return sorted(keys, key=lambda line: line.position)


def _numbers_things(line: Line) -> bool:
    """Stata and SAS panels give a bank or a country as a whole number."""
    return line.is_a(says.IDENTIFIER) or (
        line.is_a(says.ENTITY) and bool(matching(line.cells, r"^\d+(\.0)?$").all())
    )


def passing(table: Table, keys: list[Line]) -> list[Line]:
    """The keys that change within a series, as a regime or a status does, and so name none.

    Such a column is not needed to tell any two rows of one date apart.
    """
    if all(line.is_a(says.ENTITY) or line.position < 0 for line in keys) or (
        len(keys) == 1 and keys[0].is_a(says.CODE)
    ):
        return []
    dates = _groups([pd.factorize(table.when.days.view("i8"))[0], table.when.kinds])
    codes = {line: _codes(line.cells) for line in keys}

    def count(lines: Sequence[Line], *more: Positions) -> int:
        return int(_groups([np.zeros_like(dates), *more, *map(codes.get, lines)]).max()) + 1

    kept, cells = list(keys), count(keys, dates)
    for line in sorted(keys, key=_claim_to_name):
        rest = [x for x in kept if x is not line]
        if line.is_a(says.ENTITY) or line.position < 0 or count(rest, dates) < cells:
            continue
        follows_date = count(rest) > 1 and count([line], dates) == count([], dates)
        is_serial = bool(rest) and count([line]) == len(dates)
        is_name = line.is_a(says.NAMES_A_SERIES) or (
            line.is_a(says.NAMES_SOMETHING) and not any(x.is_a(says.ENTITY) for x in rest)
        )
        if count(rest) < count(kept) and (follows_date or is_serial or not is_name):
            kept = rest
    return [line for line in keys if line not in kept]


def _claim_to_name(line: Line) -> tuple[bool, bool, int]:
    is_name = line.is_a(says.NAMES_A_SERIES, says.NAMES_SOMETHING)
    return is_name, not line.is_a(says.STATE), -line.position


def split(
    table: Table, every_key: list[Line], passed: list[Line], texts: list[Line], measures: list[Line]
) -> Iterator[tuple[Line, Heading, Positions]]:
    """Each series' column of values, its heading and its rows."""
    keys = [line for line in every_key if line not in passed]
    codes = [_codes(line.cells) for line in keys]
    groups = _groups(codes)
    count = int(groups.max()) + 1
    limits.check_series(table.grid.place, count * len(measures))
    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    firsts = np.array([rows[0] for rows in members])
    names = [_usual_spellings(table, *key, firsts) for key in zip(keys, codes, strict=True)]
    varying = [cells for cells in names if len(set(cells)) > 1]

    def described(kind: re.Pattern[str]) -> list[str]:
        line = next((x for x in texts if x.is_a(kind) and x not in keys), None)
        return line.cells.take(firsts).to_pylist() if line else [""] * count

    labels, units, sources = described(says.LABEL), described(says.UNIT), described(says.SOURCE)
    scales = described(says.MULTIPLIER)
    for line in texts:
        if line.is_a(says.UNIT, says.MULTIPLIER) and line not in keys:
            _note_changes(table, line, groups)
    has_code = len(keys) == 1 and keys[0].is_a(says.CODE)
    # Where a code names the series, the other columns say in words what it is.
    wording = [
        line.cells.take(firsts).to_pylist()
        for line in texts
        if has_code and line not in every_key and not line.is_a(*ASIDES, says.IDENTIFIER)
        if int(_groups([groups, distinct(line.cells)[1]]).max()) < count
    ]
    called = _measure_names(measures)
    for i, rows in enumerate(members):
        label = _label(labels[i], [cells[i] for cells in wording])
        own = [cells[i] for cells in names]
        earlier = own
        if passed and all(len(pc.unique(x.cells.take(rows))) == 1 for x in passed):
            earlier = [x.cells[int(rows[0])].as_py() for x in every_key]
        for line, measure in zip(measures, called, strict=True):
            name, short = _joined(*own, measure), _joined(*(x[i] for x in varying), measure)
            was = line.heading.earlier_name or line.heading.own
            heading = Heading(
                (name or line.heading.own,),
                code=name if has_code and not measure else "",
                label=_joined(label, line.heading.label),
                unit=says.scaled(units[i] or line.heading.unit, scales[i]),
                source=sources[i],
                aliases=(short,) if measure else (short, f"{name} / {line.heading.own}"),
                earlier_name=_joined(*earlier, was * bool(measure)),
            )
            yield line, heading, rows


def _joined(*parts: str) -> str:
    return " / ".join(filter(None, parts))


def _measure_names(measures: list[Line]) -> list[str]:
    """Each column's own heading, with those above it if it repeats. A lone column needs none."""
    if len(measures) == 1:
        return [""]
    counts = Counter(line.heading.own for line in measures)
    headings = (line.heading for line in measures)
    return [_joined(*x.path) if counts[x.own] > 1 else x.own for x in headings]


def _label(title: str, others: Sequence[str]) -> str:
    """The title, after any words that it lacks. Beside a title, codes and essays add nothing."""
    wanted = r"(?=.*[a-z]{2}).{3,60}|.*[^\x00-\x7f].*" if title else r".*[^\W\d]{2}.*"
    words = [
        x for x in others if re.fullmatch(wanted, x) and not re.fullmatch(r"[\dA-Z]*\d[\dA-Z]*", x)
    ]
    new = [x for x in dict.fromkeys(words) if x.casefold() not in title.casefold()]
    return _joined(*new, title)


def describe_all(texts: list[Line], measures: list[Line]) -> list[Line]:
    """In a wide table, gives the values the unit and scale in columns of their own, if constant.

    Returns the columns that were used.
    """
    constant = [x for x in texts if len(distinct(x.cells)[0]) == 1]
    units, scales = ([x for x in constant if x.is_a(y)][:1] for y in (says.UNIT, says.MULTIPLIER))
    unit, scale = ("".join(x.cells[0].as_py() for x in lines) for lines in (units, scales))
    for line in measures:
        if len(measures) == 1 or not (line.heading.unit or line.is_a(says.NOT_AN_AMOUNT)):
            line.heading.unit = says.scaled(line.heading.unit or unit, scale)
    return units + scales


def _note_changes(table: Table, line: Line, groups: Positions) -> None:
    """A unit that changes within a series leaves its values on two scales."""
    rows = np.flatnonzero(filled(line.cells))
    rows = rows[np.argsort(groups[rows], kind="stable")]
    if not rows.size:
        return
    changes = (np.diff(groups[rows]) == 0) & (np.diff(_codes(line.cells)[rows]) != 0)
    if changes.any():
        pair = rows[changes.argmax() :][:2]
        old, new = line.cells.take(pair).to_pylist()
        table.notes.append(
            f"{table.grid.place}, row {table.positions[pair[1]]}, {table.place_of(line)}: a series "
            f"changes from '{old[:60]}' to '{new[:60]}'. Its values are not rescaled."
        )


def _codes(cells: Cells) -> Positions:
    """A number for each name, whatever its letter case, width, dashes or final full stop."""
    texts, which = distinct(cells)
    folded = [narrow(text).translate(_TYPESET).casefold().rstrip(".") for text in texts.to_pylist()]
    return distinct(pa.array(folded))[1][which]


def _groups(columns: Sequence[Positions]) -> Positions:
    groups = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        groups = pd.factorize(groups * (int(codes.max(initial=0)) + 1) + codes)[0]
    return groups


def _usual_spellings(table: Table, line: Line, codes: Positions, rows: Positions) -> list[str]:
    texts, which = distinct(line.cells)
    code_of = np.zeros(len(texts), int)
    code_of[which] = codes
    rarest_first = np.argsort(-np.bincount(which), kind="stable")[::-1]
    usual = {code_of[i]: i for i in rarest_first.tolist()}
    if odd := sorted(set(range(len(texts))) - set(usual.values())):
        table.notes.append(
            f"{table.grid.place}, {table.place_of(line)}: other spellings of a name ({len(odd):,}) "
            f"are merged, such as '{texts[odd[0]]}' into '{texts[usual[code_of[odd[0]]]]}'."
        )
    return texts.take([usual[code] for code in codes[rows]]).to_pylist()


def _fill_down(table: Table, line: Line) -> None:
    """A name that is written once, on the first row of its group."""
    written = filled(line.cells)
    names = line.cells.filter(written)
    if written[0] and written.mean() <= 0.5 and len(distinct(names)[0]) == len(names) > 1:
        line.cells = names.take(np.cumsum(written) - 1)
        place = f"{table.grid.place}, {table.place_of(line)}"
        table.notes.append(f"{place}: an empty name is taken from the row above.")

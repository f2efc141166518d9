"""A tab's results with another set beside them: in its key figures, its charts and its tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import pandas as pd

from dashboard.charts.overlay import overlaid, paired
from dashboard.compute.disclosure import Footprint, Rules
from dashboard.reports.deferred import mapped_later
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import format_number

CURRENCY = r"[A-Z]{0,2}[$£€¥]|[A-Z]{3} "
_FIGURE = re.compile(rf"(×|{CURRENCY}|)([−+]?)(\d[\d,]*(?:\.(\d+))?)(%|\s?[^\d%]*)")
_UNIT = re.compile(r"per cent|basis points|points|currency|\b(?:bp|pp|[bt]n)\b", re.I)
_SPAN = re.compile(r"\ba (?:year|quarter|month)\b")
_SAME_UNITS = {"bp": "basis points", "pp": "points"}
_MONEY = ("currency", "bn", "tn")
_MAX_ROWS, _MAX_ADDED_COLUMNS = 40, 4


@dataclass(frozen=True)
class Comparison:
    """One tab's results, to set beside the same tab's on screen."""

    section: Section
    word: str
    """What follows each of its figures and lines: 'held', 'Hong Kong' or '3 Jun 2026'."""
    description: str
    """What it is, after 'Compared with': 'the result held at loan to value 75%'."""
    credit: str = ""
    """Its source and date, as under its own charts."""
    synthetic: bool = False
    rules: Mapping[str, Rules] | None = None
    """Its `Disclosure.rules`, if it is confidential."""
    economy: str = ""
    """Sums of money are not subtracted from those of another economy."""
    footprint: Footprint | None = None
    """What its figures are made of, if it is confidential and has just been computed."""
    absent: str = "there is no such result"
    """What is said under a chart that it lacks."""


def compared(
    section: Section, other: Comparison, credit: str, economy: str, tabled: Collection[str] = ()
) -> Section:
    """`credit` and `economy` are those of `section`. `tabled` cards show no chart but a table."""
    theirs = {
        x.key: x if x.chart is None or x.key in tabled else replace(x, table=None)
        for x in other.section.cards
    }
    source = other.credit if other.credit != credit else ""
    money = economy == other.economy
    own = {notice.text for notice in section.notices}
    warnings = [
        Notice(f"{_capital(other.word)}: {x.caveat}", "note")
        for x in other.section.notices
        if x.level == "warning" and x.caveat and x.text not in own
    ]
    return replace(
        section,
        key_figures=_key_figures(section.key_figures or (), other, money),
        cards=mapped_later(
            lambda x: x if x.credit else _card(x, theirs.get(x.key), other, source, money),
            section.cards,
        ),
        notices=[*section.notices, *warnings],
        synthetic=other.synthetic,
    )


def difference(now: str, then: str, money: bool = True) -> str:
    """Between two figures as they are printed, so that the three agree. Empty if there is none
    to give: for ranges, dates, unlike units and, without `money`, all but rates and times."""
    first, second = _FIGURE.fullmatch(now), _FIGURE.fullmatch(then)
    if not (first and second):
        return ""
    unit, other = first[5].strip(), second[5].strip()
    if unit.rstrip("s") != other.rstrip("s") or first[1] != second[1]:
        return ""
    counted = unit.startswith(("quarter", "month", "year", "lag"))
    if "or more" in unit or not (money or counted or unit in ("%", "pp", "bp")):
        return ""
    a, b = (Decimal(x[2].replace("−", "-") + x[3].replace(",", "")) for x in (first, second))
    places = max(len(x[4] or "") for x in (first, second))
    if counted:
        unit = unit.rstrip("s") + "s" * (abs(a - b) != 1)
    change = format_number(float(a - b), places, signed=True)
    return f"{change} {'pp' if unit == '%' else unit}".strip().replace(" ×", "×")


def _key_figures(figures: Sequence[KeyFigure], other: Comparison, money: bool) -> list[KeyFigure]:
    theirs = list(other.section.key_figures or ())
    partners = paired([x.label for x in figures], [x.label for x in theirs])
    word, shown = _capital(other.word), []
    for position, (figure, at) in enumerate(zip(figures, partners, strict=True)):
        text = ""
        if at is not None:
            then = theirs[at]
            change = difference(figure.value, then.value, money)
            where = _differing_part(then.label, figure.label)
            text = f"{word}: {then.value}{where}" + (
                " (same)" if then.value == figure.value else f" ({change})" * bool(change)
            )
        elif position < len(theirs) and position not in partners:
            # It may measure something else, so it keeps its own label and nothing is subtracted.
            text = f"{word}: {theirs[position].value} {theirs[position].label}"
        shown.append(replace(figure, comparison=text))
    return shown


def _differing_part(label: str, own: str) -> str:
    """Of 'lending rate, Jun 2026' beside 'lending rate, Sep 2026', ', Jun 2026'."""
    parts, known = (re.sub(r" \(.*?\)", "", x).split(", ") for x in (label, own))
    return "".join(f", {part}" for part in parts if part not in known)


def _card(card: Card, then: Card | None, other: Comparison, source: str, money: bool) -> Card:
    word = _capital(other.word)
    if then is None:
        return replace(card, note=_joined(card.note, f"{word}: {other.absent}"))
    chart, table, fault = card.chart, card.table, ""
    units = units_of(card)
    if units != units_of(then) or (units[0] in _MONEY and not money):
        fault = f"{word} is in other units, so it is not drawn"
    else:
        if chart is not None and then.chart is not None:
            drawn = overlaid(chart, then.chart, other.word)
            chart = drawn or chart
            fault = "" if drawn else f"{word} cannot be drawn on these axes"
        if table is not None and then.table is not None:
            table = _table(table, then.table, other.word)
    changed = chart is not card.chart
    if not (changed or fault or table is not card.table or then.title != card.title):
        return card
    lead = "Pale" if changed else "Compared with"
    finding = f"{word}: {then.title}" if then.title != card.title else ""
    return replace(
        card,
        chart=chart,
        table=table,
        subtitle=_joined(card.subtitle, f"{lead}{':' * changed} {other.description}").rstrip("."),
        # Last, or the card's own note would read as the comparison's.
        note=_joined(card.note, finding, fault, source and f"({source.rstrip('.')}.)"),
    )


def units_of(card: Card) -> tuple[str, ...]:
    """A subtitle opens with the unit, which the chart itself does not state."""
    opening = card.subtitle.partition(";")[0]
    unit, span = _UNIT.search(opening), _SPAN.search(opening)
    name = unit[0].lower() if unit else ""
    return _SAME_UNITS.get(name, name), span[0] if span else ""


def _table(table: Table, other: Table, word: str) -> Table:
    """A short table whose rows have names gains the first few columns that differ."""
    own, theirs = table.frame, other.frame
    if not (len(own.columns) > 1 and 0 < len(own) <= _MAX_ROWS and 0 < len(theirs) <= _MAX_ROWS):
        return table
    if not (own.columns.is_unique and theirs.columns.is_unique):
        return table
    cells, others = ({name: x.tolist() for name, x in y.items()} for y in (own, theirs))
    keys = _naming_columns(own, cells)
    if not keys or not set(keys) <= others.keys():
        return table
    names, other_names = (list(zip(*(x[k] for k in keys), strict=True)) for x in (cells, others))
    rows = {name: row for row, name in enumerate(other_names)}
    if len(rows) < len(other_names) or rows.keys().isdisjoint(names):
        return table
    columns: dict[str, Any] = {}
    labels, places = dict(table.labels), {}
    for name, values in cells.items():
        columns[name], places[name] = own[name].array, table.places(name)
        if name in keys or name not in others:
            continue
        added = sum(key not in cells for key in columns)
        held = [others[name][rows[x]] if x in rows else None for x in names]
        if added < _MAX_ADDED_COLUMNS and _printed(held, places[name]) != _printed(
            values, places[name]
        ):
            twin = f"{name}, {word}"
            columns[twin], places[twin] = held, places[name]
            labels[twin] = f"{other.label(name)}, {word}"
    if len(columns) == len(cells):
        return table
    return replace(table, frame=pd.DataFrame(columns), labels=labels, decimals=places)


def _naming_columns(frame: pd.DataFrame, cells: Mapping[str, list[object]]) -> list[str]:
    """The fewest leading columns that tell the rows apart. A rank or a measurement does not."""
    for count in range(1, min(3, len(cells) - 1) + 1):
        keys = list(cells)[:count]
        if pd.api.types.is_float_dtype(frame[keys[-1]]) or str(keys[-1]).lower() == "rank":
            break
        if len(set(zip(*(cells[key] for key in keys), strict=True))) == len(frame):
            return keys
    return []


def _printed(values: Sequence[object], places: int) -> list[str]:
    return [
        "" if pd.isna(x) else f"{x:.{places}f}" if isinstance(x, float) else str(x) for x in values
    ]


def _joined(*sentences: str) -> str:
    return " ".join(x if x.endswith((".", ".)")) else f"{x}." for x in sentences if x)


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]

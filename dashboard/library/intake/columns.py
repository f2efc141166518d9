"""Which column of a panel or a tape holds what: checking the choice, and changing it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import Field, TypeAdapter

from dashboard.compute.errors import InputError
from dashboard.library import panels, returns
from dashboard.library.intake.doubts import OpenChoice
from dashboard.library.intake.proposals import Proposal
from dashboard.library.intake.returns import check_returns, proposed_columns
from dashboard.library.loans import columns as tape_columns
from dashboard.library.panels.columns import as_list
from dashboard.library.sources import Source
from dashboard.library.units import Doubt, doubt_about

LABELS: dict[str, dict[str, str]] = {
    "panel": {
        "date": "Date",
        "lender": "Lender",
        "rate": "Rate, %",
        "credit_spread": "Credit spread, %",
        "weight": "Weight or market share",
        "product": "Product",
        "term": "Term",
        "segment": "Segment",
    },
    "returns": returns.LABELS,
    "tape": {key: column.label for key, column in tape_columns.COLUMNS.items()},
}
_PER_CENT = ("rate", "credit_spread", "spread", "pd", "lgd")
_SAMPLE_ROWS = 20_000
_SCALE: TypeAdapter[Any] = TypeAdapter(Annotated[float, Field(gt=0, le=1e9)] | None)
_TEXT: TypeAdapter[Any] = TypeAdapter(str | None)
_NAMES: TypeAdapter[Any] = TypeAdapter(Annotated[list[str], Field(min_length=2)])


def check_columns(
    kind: str, source: Source, columns: Mapping[str, Any], proposal: Proposal | None = None
) -> None:
    """`proposal` has the reasons for which any column was left to the user."""
    if kind == "returns":
        check_returns(source, columns)
    if kind not in ("panel", "tape"):
        return
    chosen = {key: columns[key] for key in LABELS[kind] if columns.get(key)}
    needed = (
        tape_columns.REQUIRED
        if kind == "tape"
        else (("date",), ("lender",), ("rate", "credit_spread"))
    )
    for group in needed:
        if chosen.keys().isdisjoint(group):
            wanted = " or ".join(f"'{LABELS[kind][key]}'" for key in group)
            doubts = proposal.open if proposal else {}
            key = next((x for x in group if x in doubts), group[0])
            why, headings = doubts.get(key, ("", []))
            doubt = f"{why} Choose the column of {source.credit} that holds {wanted}.".strip()
            if proposal is None:
                raise InputError(doubt, key)
            answers = {heading: (f"table.{key}", heading) for heading in headings}
            flag = f"--column {key}=HEADING" + f" ({', '.join(headings)})" * bool(headings)
            raise OpenChoice(
                doubt,
                f"{flag}, or add the file with --as series",
                answers | {"Read it as time series": ("kind", "series")},
            )
    for heading in chosen.values():
        source.sheet.column(heading)
    if kind == "panel":
        lenders_of(source, columns)


def lenders_of(source: Source, columns: Mapping[str, Any]) -> panels.Catalogue:
    return panels.catalogue(source, panels.PanelColumns.of({"file": "", **columns}))


def column_doubts(source: Source, columns: Mapping[str, Any]) -> dict[str, Doubt]:
    """The columns that look as if they are not in per cent, unless a scale is given for them."""
    doubts = {}
    for key in _PER_CENT:
        if columns.get(key) and key not in columns.get("scale", {}):
            with suppress(InputError):
                cells = source.sheet.column(columns[key])
                sample = cells.iloc[:: 1 + len(cells) // _SAMPLE_ROWS]
                doubt = doubt_about(key, source.sheet.try_numbers(sample).values)
                if doubt and doubt.factor:
                    doubts[key] = doubt
    return doubts


def propose_columns(kind: str, headings: list[str]) -> dict[str, str]:
    if kind == "scenario":
        return {"scenario": ""}
    if kind == "returns":
        return proposed_columns(headings)
    if kind == "panel":
        return panels.propose_columns(headings)
    return tape_columns.propose_columns(headings) if kind == "tape" else {}


def changed(kind: str, columns: Mapping[str, Any], field: str, value: Any) -> dict[str, Any]:
    """The columns after one change: to a key, `scale.KEY`, `where.HEADING`, `merge` or `part`.

    `merge` takes a name to keep and its other names; `part` undoes that.
    """
    if kind == "returns":
        return returns.changed(columns, field, value)
    keys = dict(columns)
    table, _, key = field.partition(".")
    merges = dict(keys.get("merge", {}))
    if field in LABELS.get(kind, ()):
        keys[field] = str(value or "")
        keys["scale"] = {x: by for x, by in keys.get("scale", {}).items() if x != field}
        if field == "lender":
            keys["merge"] = {}
    elif table in ("scale", "where"):
        value = (_SCALE if table == "scale" else _TEXT).validate_python(value)
        keys[table] = {name: x for name, x in (keys.get(table, {}) | {key: value}).items() if x}
    elif table == "merge":
        kept, *others = _NAMES.validate_python(value)
        moved = [x for name in others for x in (name, *as_list(merges.pop(name, [])))]
        keys["merge"] = merges | {kept: [*as_list(merges.get(kept, [])), *moved]}
    elif table == "part":
        keys["merge"] = {kept: others for kept, others in merges.items() if kept != value}
    else:
        raise InputError(f"A file read as {kind} has no column for '{field}'.")
    return {key: x for key, x in keys.items() if x != {}}

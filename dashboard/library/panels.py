"""A long table of lenders' quotes, as a view's `[panel]` describes it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.periods import CODES, MONTHS_IN
from dashboard.library.sources import Source
from dashboard.library.validation import explain


class PanelColumns(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    file: str
    date: str = "date"
    lender: str = "lender"
    rate: str = "rate"
    credit_spread: str | None = None
    weight: str | None = None
    where: dict[str, str | list[str]] = {}

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    @classmethod
    def of(cls, keys: dict[str, Any]) -> "PanelColumns":
        if not keys:
            raise InputError("This view needs a [panel] table that names a file of lenders' rates.")
        try:
            return cls.model_validate(keys)
        except ValidationError as error:
            raise explain(error, cls.model_fields, "[panel] key") from None


@dataclass(frozen=True, eq=False)
class Panel:
    """For `rate`, and `credit_spread` and `weight` if given: periods by lenders, never filled."""

    tables: dict[str, pd.DataFrame]
    notes: tuple[str, ...]


@lru_cache(maxsize=8)
def read_panel(source: Source, columns: PanelColumns, frequency: str) -> Panel:
    """A lender's value for a period is the mean of its quotes."""
    sheet, notes = source.sheet, list(source.sheet.notes)
    kept = pd.Series(True, index=sheet.text.index)
    for heading, wanted in columns.where.items():
        cells = sheet.column(heading)
        for value in [wanted] if isinstance(wanted, str) else wanted:
            if not (cells.str.casefold() == value.casefold()).any():
                near = suggestion(value, cells.unique())
                raise InputError(f"No row of {sheet.name} has {heading} = '{value}'.{near}")
        values = [wanted] if isinstance(wanted, str) else wanted
        kept &= cells.str.casefold().isin([value.casefold() for value in values])

    named = {role: getattr(columns, role) for role in ("rate", "credit_spread", "weight")}
    quotes = pd.DataFrame(
        {role: sheet.numbers(sheet.column(name)[kept]) for role, name in named.items() if name}
    )
    if blank := int(quotes["rate"].isna().sum()):
        notes.append(f"{sheet.name}: {blank:,} row(s) have no rate and are left out.")
    quotes = quotes[quotes["rate"].notna()]
    if quotes.empty:
        raise InputError(f"No row of {sheet.name} has a rate and meets all of [panel.where].")
    if "weight" in quotes and (negative := quotes["weight"] < 0).any():
        raise InputError(f"{sheet.name}, row {negative.idxmax()}: a weight cannot be negative.")

    names = sheet.column(columns.lender)[quotes.index]
    if (names == "").any():
        raise InputError(f"{sheet.name}, row {(names == '').idxmax()}: the lender is not named.")
    lenders = names.groupby(names.str.casefold()).transform("first")
    if merged := names.nunique() - lenders.nunique():
        notes.append(f"{merged} lender name(s) differ from another only in case, and are merged.")

    when = sheet.periods(sheet.column(columns.date)).loc[quotes.index]
    if any(MONTHS_IN.get(own, 0) > MONTHS_IN[frequency] for own in when["frequency"].unique()):
        raise InputError(
            f"{sheet.name} is coarser than this {frequency} view. Change the view's frequency."
        )
    periods = when["date"].dt.to_period(CODES[frequency])
    means = quotes.groupby([periods, lenders]).mean()
    span = pd.period_range(periods.min(), periods.max())
    return Panel({role: means[role].unstack().reindex(span) for role in means}, tuple(notes))

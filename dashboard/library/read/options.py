"""What a user can tell the reader, and how the reader asks."""

import calendar
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from dashboard.compute.errors import InputError

Progress = Callable[[float], object]
"""Called with the share of the work done. It may raise, to cancel."""

_MONTHS = {name.lower(): n for n, name in enumerate(calendar.month_abbr) if n}


def _as_number(value: Any) -> Any:
    """A form or a command line gives a number as text, and may give a month by its name."""
    if not isinstance(value, str):
        return value
    return int(value) if value.isdecimal() else _MONTHS.get(value[:3].lower(), value)


class ReadOptions(BaseModel):
    """A view's `[read]` table.

    One table serves all of a view's files, so `day_first`, `year_first`, `decimal` and `encoding`
    settle only what a file leaves open: they never overrule what it proves.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    day_first: bool | None = None
    year_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = Field(default=None, max_length=40)
    sheet: str | None = None
    header_row: int | None = Field(default=None, ge=1)
    date_column: str | None = None
    layout: Literal["down", "across"] | None = None
    changes: bool | None = None
    days_since: Annotated[Literal[1900, 1904, 1960, 1970] | None, BeforeValidator(_as_number)] = (
        None
    )
    fiscal_start: Annotated[int | None, BeforeValidator(_as_number)] = Field(
        default=None, ge=1, le=12
    )
    fiscal_year_named_by: Literal["start", "end"] | None = None
    months_from: Literal["january", "fiscal"] | None = None


def how_to_give(field: str, value: bool | int | str) -> str:
    """An option as a view and as the command line write it."""
    flag = f"--{field.replace('_', '-')}"
    if isinstance(value, bool):
        key = f"{field} = true (or false)"
        flag += " or --month-first" if field == "day_first" else f" or --no-{flag[2:]}"
    else:
        written = value if isinstance(value, int) else f'"{value}"'
        key, flag = f"{field} = {written}", f"{flag} {written}"
    return f"in a view, [read] {key}; on the command line, {flag}"


class Question(InputError):
    """The file can be read in several ways. `choices` gives each one's value for `field`."""

    def __init__(self, doubt: str, field: str, choices: Mapping[str, bool | int | str]) -> None:
        ways = how_to_give(field, next(iter(choices.values())))
        if field not in ("day_first", "year_first", "decimal", "encoding", "sheet"):
            few = list(choices.items())[:3]
            ways += f" ({'; '.join(f'{value} = {label}' for label, value in few)})"
        super().__init__(f"{doubt} Say which: {ways}.", field)
        self.doubt = doubt
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Question, (self.doubt, self.field, self.choices)


DEFAULTS = ReadOptions()


def silent(_fraction: float) -> None:
    """The progress of work that nobody is watching."""

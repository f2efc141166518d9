"""What a user can tell the reader, and how the reader asks."""

import calendar
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from dashboard.compute.errors import InputError
from dashboard.library.read.grid import column_of, letter

Progress = Callable[[float], object]
"""Called with the share of the work done. It may raise, to cancel."""

_MONTHS = {name.lower(): n for n, name in enumerate(calendar.month_abbr) if n}


def _as_number(value: Any) -> Any:
    """A form or a command line gives a number as text, and may give a month by its name."""
    if not isinstance(value, str):
        return value
    return int(value) if value.isdecimal() else _MONTHS.get(value[:3].lower(), value)


class Block(NamedTuple):
    """A rectangle of cells. Rows are numbered from 1 and columns from 0. An end may be open."""

    top: int
    left: int
    bottom: int | None = None
    right: int | None = None

    @classmethod
    def of(cls, text: str) -> "Block":
        """From B5:F40; or B5:F, B5:40 or B5, which run on as far as the table does."""
        plain = re.sub(r"[ $]", "", text.upper())
        found = re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,8})(?::([A-Z]{0,3})([1-9]\d{0,8})?)?", plain)
        if not found:
            raise InputError(f"'{text[:40]}' is not a block of cells, such as B5:F40.", "values")
        rows = sorted(int(x) for x in found.group(2, 4) if x)
        columns = sorted(column_of(x) for x in found.group(1, 3) if x)
        return cls(rows[0], columns[0], *(x[1] if x[1:] else None for x in (rows, columns)))

    def __str__(self) -> str:
        end = f"{'' if self.right is None else letter(self.right)}{self.bottom or ''}"
        return f"{letter(self.left)}{self.top}:{end}".rstrip(":")

    def columns(self, width: int) -> range:
        return range(self.left, width if self.right is None else min(self.right + 1, width))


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
    date_row: int | None = Field(default=None, ge=1)
    values: str | None = None

    @field_validator("values")
    @classmethod
    def _is_a_block(cls, text: str | None) -> str | None:
        return text and str(Block.of(text))

    @property
    def block(self) -> Block | None:
        return Block.of(self.values) if self.values else None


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


_WHAT_TO_SAY: dict[str, tuple[str, int | str]] = {
    "values": ("where the numbers are", "B5:F40"),
    "date_column": ("which column holds the dates", "A"),
    "date_row": ("which row holds the dates", 4),
    "header_row": ("which row holds the headings", 4),
}
_HOW = re.compile(r": in a view, \[read\] .*?; on the command line, \S+ \S+\.")


def refusal(cause: str, field: str, condition: str = "") -> InputError:
    """An error that names the option which would help, under `condition` if there is one."""
    what, example = _WHAT_TO_SAY[field]
    opening = f"{condition}, say" if condition else "Say"
    return InputError(f"{cause} {opening} {what}: {how_to_give(field, example)}.", field)


def for_the_preview(message: str) -> str:
    """A refusal for one who can point at the sheet, and so needs no key or flag."""
    return _HOW.sub(" by pointing at the sheet below.", message)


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

"""A setting is declared once; its control, URL form, validation and reference entry follow.

    class Settings(BaseSettings):
        ltv: float = slider("Loan to value", 75, 10, 120, unit="%", help="...")
        product: Literal["secured", "unsecured"] = choice("Product", "secured", {...})

A default of None means "whatever suits the data": the report then gives the value in force
as a `Hint`, as it does for options that depend on the data.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dashboard.compute.errors import InputError
from dashboard.library.carrying import Carrying
from dashboard.library.validation import explain
from dashboard.library.views import View

Kind = Literal[
    "slider", "number", "choice", "choices", "switch", "text", "texts", "period", "table", "file"
]


@dataclass(frozen=True)
class Column:
    """A column of an editable table."""

    name: str
    label: str
    kind: Literal["number", "text"] = "number"
    options: Sequence[str] = ()


@dataclass(frozen=True)
class Control:
    kind: Kind
    label: str
    help: str = ""
    unit: str = ""
    span: tuple[float, float] | None = None
    limits: tuple[float, float] | None = None
    step: float = 1
    options: Mapping[str, str] | None = None
    columns: Sequence[Column] = ()
    shape: Literal["records", "rows", "columns"] = "records"
    ordered: bool = False
    one_way: bool = False
    locks: Sequence[str] = ()

    def __call__(self, schema: dict[str, Any]) -> None:
        """Add the unit to the field's JSON schema: pydantic's hook, which also carries us."""
        schema["unit"] = self.unit


class BaseSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {}
    """By view format: the defaults that it had and the next format changed."""
    borrowed: ClassVar[Mapping[str, str]] = {}
    """Settings whose default is from another country or decade, or is a placeholder, each with
    its origin in words that follow 'borrowed from'."""
    not_inputs: ClassVar[Collection[str]] = ("seed", "draws", "trials", "level")
    """Numbers that say how to compute or show a result, and assume nothing about the world."""

    def carrying(self) -> Carrying | None:
        """Which series these settings carry forward, for `Dataset.carry`."""
        return None

    @classmethod
    def still_borrowed(cls, view: View) -> list[str]:
        """The borrowed settings that the view neither gives nor confirms."""
        return [name for name in cls.borrowed if not view.states(name)]

    @classmethod
    def of(cls, view: View, changes: Mapping[str, Any] | None = None) -> Any:
        """A view's settings. One saved in an earlier format keeps that format's defaults."""
        return cls.checked({**cls.kept_defaults(view), **view.settings, **(changes or {})})

    @classmethod
    def kept_defaults(cls, view: View) -> dict[str, Any]:
        """The earlier defaults that are in force in this view."""
        return {
            name: value
            for version, defaults in sorted(cls.earlier_defaults.items(), reverse=True)
            for name, value in defaults.items()
            if view.format <= version and name not in view.settings
        }

    @classmethod
    @cache
    def controls(cls) -> Mapping[str, Control]:
        extras = {name: field.json_schema_extra for name, field in cls.model_fields.items()}
        return {name: extra for name, extra in extras.items() if isinstance(extra, Control)}

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Any:
        """The settings, or an InputError that names the one at fault."""
        numeric = {name for name, x in cls.controls().items() if x.kind in ("slider", "number")}
        values = {
            name: _typed_number(x, name) if name in numeric and isinstance(x, str) else x
            for name, x in values.items()
        }
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            labels = {name: control.label for name, control in cls.controls().items()}
            raise explain(error, cls.model_fields, "setting", labels) from None


def slider(
    label: str,
    default: float | None,
    low: float,
    high: float,
    step: float = 1,
    *,
    unit: str = "",
    help: str = "",
    limits: tuple[float, float] | None = None,
) -> Any:
    """A slider from `low` to `high` with a number box, which accepts all of `limits` if given."""
    limits = limits or (low, high)
    control = Control("slider", label, help, unit, (low, high), limits, step)
    return _field(default, control, ge=limits[0], le=limits[1])


def number(
    label: str,
    default: float | None,
    low: float,
    high: float,
    step: float = 1,
    *,
    unit: str = "",
    help: str = "",
) -> Any:
    """A number box alone, for amounts and seeds."""
    control = Control("number", label, help, unit, limits=(low, high), step=step)
    return _field(default, control, ge=low, le=high)


def choice(
    label: str, default: Any, options: Mapping[str, str] | None = None, *, help: str = ""
) -> Any:
    """One of several values. The field's type (a Literal) or the report validates it."""
    return _field(default, Control("choice", label, help, options=options))


def choices(
    label: str,
    default: Any = (),
    options: Mapping[str, str] | None = None,
    *,
    help: str = "",
    ordered: bool = False,
) -> Any:
    """Any of several values. If they are `ordered`, the control can move each up and down."""
    control = Control("choices", label, help, options=options, ordered=ordered)
    return _field(default, control, max_length=1000)


def switch(
    label: str,
    default: bool = False,
    *,
    help: str = "",
    one_way: bool = False,
    locks: Sequence[str] = (),
) -> Any:
    """On or off. If it is `one_way` and the view has it on, no URL can turn it off.

    Nor can a URL then change the keys that it `locks`; one that ends in a dot is a prefix.
    """
    return _field(default, Control("switch", label, help, one_way=one_way, locks=locks))


def text(label: str, default: str | None = "", *, help: str = "") -> Any:
    return _field(default, Control("text", label, help), max_length=2000)


def texts(label: str, default: Any = (), *, help: str = "") -> Any:
    """A list of short values typed one by one, such as the periods of dummies."""
    return _field(default, Control("texts", label, help), max_length=200)


def period(label: str, default: str | None = None, *, help: str = "") -> Any:
    """A period as text. With options in its Hint it is picked from a list, else typed."""
    return _field(default, Control("period", label, help))


def table(
    label: str,
    default: Any,
    columns: Sequence[Column] = (),
    shape: Literal["records", "rows", "columns"] = "records",
    *,
    help: str = "",
) -> Any:
    """An editable table.

    Its value is a list of `records` keyed by column name, a list of `rows` in column order, or
    a mapping of `columns` to lists, whose names and labels may come from the Hint's options.
    """
    return _field(default, Control("table", label, help, columns=columns, shape=shape))


def file(label: str, default: Any = None, *, help: str = "") -> Any:
    """A reference for `Dataset.open`. The control offers the options of its Hint."""
    return _field(default, Control("file", label, help))


def _typed_number(typed: str, setting: str) -> str:
    """In plain form, from any country's. What is no number is left for validation to refuse."""
    text = re.sub(r"[\s'’]|%$", "", typed).replace("−", "-").replace("–", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise InputError(f"'{typed}' could mean {readings}. Type one of those.", setting)
    for group, mark in (",.", ".,"):
        if text.count(",") and re.fullmatch(
            rf"[+-]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{mark}\d*)?", text
        ):
            return text.replace(group, "").replace(mark, ".")
    return text.replace(",", ".") if re.fullmatch(r"[+-]?\d*[,.]?\d*", text) else typed


def _field(default: Any, control: Control, **bounds: Any) -> Any:
    return Field(default, title=control.label, json_schema_extra=control, **bounds)

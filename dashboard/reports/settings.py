"""A setting is declared once; its control, URL form and validation follow.

    class Settings(BaseSettings):
        ltv: float = slider("Loan to value", 75, 10, 120, unit="%", help="...")
        product: Literal["secured", "unsecured"] = choice("Product", "secured", {...})

A default of None means "whatever suits the data": the report then gives the value in force
as a `Hint`, as it does for options that depend on the data.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dashboard.library.validation import explain

Kind = Literal["slider", "number", "choice", "text", "texts", "period"]


@dataclass(frozen=True)
class Control:
    kind: Kind
    label: str
    help: str = ""
    unit: str = ""
    span: tuple[float, float] | None = None
    step: float = 1
    options: Mapping[str, str] | None = None

    def __call__(self, schema: dict[str, Any]) -> None:
        """Add the unit to the field's JSON schema: pydantic's hook, which also carries us."""
        schema["unit"] = self.unit


class BaseSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def controls(cls) -> dict[str, Control]:
        extras = {name: field.json_schema_extra for name, field in cls.model_fields.items()}
        return {name: extra for name, extra in extras.items() if isinstance(extra, Control)}

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Any:
        """The settings, or an InputError that names the one at fault."""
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
    control = Control("slider", label, help, unit, (low, high), step)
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
    control = Control("number", label, help, unit, step=step)
    return _field(default, control, ge=low, le=high)


def choice(
    label: str, default: Any, options: Mapping[str, str] | None = None, *, help: str = ""
) -> Any:
    """One of several values. The field's type (a Literal) or the report validates it."""
    return _field(default, Control("choice", label, help, options=options))


def texts(label: str, default: Any = (), *, help: str = "") -> Any:
    """A list of short values typed one by one, such as the periods of dummies."""
    return _field(default, Control("texts", label, help), max_length=200)


def period(label: str, default: str | None = None, *, help: str = "") -> Any:
    """A period as text."""
    return _field(default, Control("period", label, help))


def _field(default: Any, control: Control, **bounds: Any) -> Any:
    return Field(default, title=control.label, json_schema_extra=control, **bounds)

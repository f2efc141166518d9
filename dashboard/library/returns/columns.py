"""The keys of a `[panel]` of returns."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.validation import explain

ROW_KEYS = {
    "date": "Date",
    "bank": "Bank",
    "id": "Bank's code",
    "item": "Item, in a long file",
    "value": "Value, in a long file",
}
MEASURES = {
    "loans": "Loans",
    "write_offs": "Write-offs",
    "pre_provision_profit": "Pre-provision profit",
    "capital": "Capital",
    "rwa": "Risk-weighted assets",
    "assets": "Total assets",
    "interest_income": "Interest income",
    "interest_expense": "Interest expense",
    "other_income": "Non-interest income",
    "other_expense": "Non-interest expense",
    "net_income": "Net income",
    "provisions": "Provisions",
    "capital_ratio": "Capital ratio, %",
    "leverage_ratio": "Leverage ratio, %",
    "income_beta": "Income beta",
    "expense_beta": "Expense beta",
    "relative_risk": "Relative risk",
    "hurdle": "Hurdle, %",
}
LABELS = ROW_KEYS | MEASURES
PROFIT_PARTS = ("interest_income", "interest_expense", "other_income", "other_expense")
FLOWS = ("write_offs", "pre_provision_profit", *PROFIT_PARTS, "net_income", "provisions")

Form = Literal[
    "amount", "per cent a quarter", "per cent a year", "fraction a quarter", "fraction a year"
]
KindName = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
_BY_KEY = ("scale", "form", "year_to_date")


class LoanKind(BaseModel):
    """The columns of one kind of loan, which is a part of all loans."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    loans: str
    write_offs: str = ""


class ReturnColumns(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    file: str
    join: Annotated[list[str], Field(max_length=200)] = []
    """Further files, joined on bank and date."""
    named: dict[str, str] = {}
    """Under `LABELS`, the headings that are given. The rest are proposed, and empty means none."""
    kinds: dict[KindName, LoanKind] | None = None
    scale: dict[str, Annotated[float, Field(gt=0, le=1e12)]] = {}
    form: dict[str, Form] = {}
    year_to_date: dict[str, bool] = {}
    """With `scale` and `form`, by key: what a column is, in place of what it looks like."""
    where: dict[str, str | list[str]] = {}
    merge: dict[str, str | list[str]] = {}
    """The name to keep, and the earlier names of the same bank."""

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys([self.file, *self.join]))

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> "ReturnColumns":
        if not keys:
            raise InputError("This view needs a [panel] table that names a file of banks' returns.")
        known = [*LABELS, *(key for key in cls.model_fields if key != "named")]
        for key in keys.keys() - set(known):
            raise InputError(f"There is no [panel] key '{key}'.{suggestion(key, known)}")
        rest = {key: x for key, x in keys.items() if key not in LABELS}
        if isinstance(rest.get("join"), str):
            rest["join"] = [rest["join"]]
        named = {key: keys[key] for key in LABELS if keys.get(key) is not None}
        try:
            columns = cls.model_validate(rest | {"named": named})
        except ValidationError as error:
            raise explain(error, known, "[panel] key") from None
        for table in _BY_KEY:
            for key in getattr(columns, table):
                if key.partition(":")[0] not in MEASURES:
                    raise InputError(
                        f"[panel.{table}] has no key '{key}'.{suggestion(key, MEASURES)}"
                    )
        return columns


def changed(columns: Mapping[str, Any], field: str, value: Any) -> dict[str, Any]:
    """The keys after one change: to a column, to `scale.KEY` and the like, or to the files joined.

    `join` adds a file, and `unjoin` takes one away.
    """
    keys = dict(columns)
    table, _, key = field.partition(".")
    if field in LABELS:
        keys[field] = str(value or "")
        for name in _BY_KEY:
            keys[name] = {x: told for x, told in keys.get(name, {}).items() if x != field}
    elif table in (*_BY_KEY, "where"):
        told = keys.get(table, {}) | {key: value}
        keys[table] = {name: x for name, x in told.items() if x not in (None, "")}
    elif field in ("join", "unjoin"):
        others = [x for x in ReturnColumns.of({"file": "", **keys}).join if x != value]
        keys["join"] = others + [value] * bool(field == "join" and value)
    else:
        raise InputError(f"A file of returns has no column for '{field}'.")
    keys = {key: x for key, x in keys.items() if x not in ({}, []) or key == "kinds"}
    ReturnColumns.of({"file": "", **keys})
    return keys

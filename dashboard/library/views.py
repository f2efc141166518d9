"""A view: a page's name, the series it uses and its settings, kept as TOML."""

import datetime
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, ValidationError, field_validator

from dashboard.compute.errors import InputError
from dashboard.library.validation import explain

FORMAT = 2
"""The formats differ only in their defaults. A view that names none takes today's."""
MAX_BYTES = 1_000_000
HASH_LENGTH = 12
"""Of a data hash, as exports print it."""
_RECORDED = re.compile(rf"^\s*# Data hash: ([0-9a-f]{{{HASH_LENGTH}}})\s*$", re.M)

FILE_KEYS = ("file", "join")
"""The keys of [panel] and [tape] that name files."""

Origin = Literal["bundled", "saved", "served"]


class View(BaseModel):
    """The contents of a view file, and where it came from."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    format: int = FORMAT
    page: str
    title: str = ""
    economy: str = ""
    """Whose data this is, so that a scenario can warn when its views disagree."""
    source: str = ""
    """The credit under each chart, in place of the names of the files."""
    synthetic: bool = False
    """Marks a view of made-up files, which then carries the badge as demo data does."""
    notes: tuple[str, ...] = ()
    """Caveats to show beside every result."""
    files: tuple[str, ...] = ()
    frequency: Literal["monthly", "quarterly", "annual"] | None = None
    start: str | None = None
    end: str | None = None
    read: dict[str, Any] = {}
    series: dict[str, str] = {}
    labels: dict[str, str] = {}
    units: dict[str, str] = {}
    panel: dict[str, Any] = {}
    tape: dict[str, Any] = {}
    views: dict[str, str] = {}
    """For a scenario: the name of each page's view."""
    path: dict[str, list[FiniteFloat]] = {}
    """Levels at which to hold series for the first periods after the sample."""
    settings: dict[str, Any] = {}
    confirmed: tuple[str, ...] = ()
    """Settings whose borrowed defaults the user has accepted as her own."""

    name: str = Field(default="", exclude=True)
    origin: Origin = Field(default="served", exclude=True)
    folder: Path | None = Field(default=None, exclude=True)
    written: frozenset[str] = Field(default=frozenset(), exclude=True)
    """Every text in the file on disk: the only paths that this view may open."""
    recorded_data: str = Field(default="", exclude=True)
    """The data hash in the comments at its head, if an export recorded it."""

    @field_validator("start", "end", mode="before")
    @classmethod
    def _period_as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int | datetime.date) else value

    @field_validator("series", mode="before")
    @classmethod
    def _numbers_as_formulas(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {role: str(x) if type(x) in (int, float) else x for role, x in value.items()}

    def states(self, setting: str) -> bool:
        """Whether the user has given this setting, or confirmed its default."""
        return setting in self.settings or setting in self.confirmed

    def locate(self, reference: str) -> Path:
        """The file that a relative reference means.

        Only a path written in a view file on disk is followed, so neither a URL nor an uploaded
        view can lead the server to a file.
        """
        if self.folder is None or reference not in self.written:
            raise InputError(
                f"'{reference}' is a path, which only a view file on disk may hold. Add the file "
                "on the Data page, and refer to it as library:NAME."
            )
        return self.folder / reference

    def references(self) -> list[str]:
        """Every text that names a file, or might: a setting can hold a side file's name."""
        tables = [keys.get(key) for keys in (self.panel, self.tape) for key in FILE_KEYS]
        return list(dict.fromkeys(texts_in([*self.files, *tables, *self.settings.values()])))

    def to_toml(self) -> str:
        keys = self.model_dump(mode="json", exclude_defaults=True, exclude={"format"})
        return tomli_w.dumps({"format": self.format} | _without_none(keys))


KEYS = tuple(name for name, field in View.model_fields.items() if not field.exclude)


def parse_view(text: str | bytes, name: str = "view") -> View:
    """A view from its TOML. It can refer to the library and the demo data, but to no file."""
    content = text.encode(errors="replace") if isinstance(text, str) else text
    keys, recorded = _parse_toml(content, name)
    return _validate(keys, name, {"name": name, "origin": "saved", "recorded_data": recorded})


def load_view(file: Path, origin: Origin = "served") -> View:
    """A view from a file, whose paths are relative to that file."""
    try:
        with file.open("rb") as stream:
            keys, recorded = _parse_toml(stream.read(MAX_BYTES + 1), file.name)
    except OSError as error:
        raise InputError(f"The view file {file} cannot be opened: {error.strerror}.") from None
    folder = file.resolve().parent
    whence = {
        "name": folder.name if file.stem == "view" else file.stem,
        "origin": origin,
        "folder": folder,
        "written": frozenset(texts_in(keys)),
        "recorded_data": recorded,
    }
    return _validate(keys, file.name, whence)


def _parse_toml(content: bytes, name: str) -> tuple[dict[str, Any], str]:
    """Its keys, and the data hash that it was recorded with."""
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is over 1 MB, which is too large for a view.")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
        recorded = _RECORDED.search(text := text.removeprefix("\ufeff"))
        return tomllib.loads(text), recorded[1] if recorded else ""
    except UnicodeDecodeError:
        raise InputError(f"{name} is not UTF-8 text. Save it again as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None


def _validate(keys: dict[str, Any], label: str, whence: dict[str, Any]) -> View:
    version = keys.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{label} is in view format {version}, from a newer Spreadscope. Upgrade to open it."
        )
    if internal := keys.keys() & (View.model_fields.keys() - set(KEYS)):
        raise InputError(f"{label}: '{min(internal)}' is not a key of a view.")
    try:
        return View.model_validate(keys | whence)
    except ValidationError as error:
        raise InputError(f"{label}: {explain(error, KEYS, 'key')}") from None


def _without_none(value: Any) -> Any:
    """TOML has no null: a key without a value is left out, and a cell without one is empty."""
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return ["" if item is None else _without_none(item) for item in value]
    return value


def texts_in(value: Any) -> Iterator[str]:
    """Every string in a value, at any depth. Keys are not among them."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)

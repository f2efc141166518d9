"""The bundled data. `demo:NAME` is the `table()` of the module of that name.

`demo:NAME.PART` is one of that module's `SIDE_TABLES`.
A table is synthetic unless its module gives a `CREDIT` for real data.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from types import ModuleType

import pandas as pd

from dashboard.compute.errors import InputError, suggestion

_PARTS = ("drawing", "economy")


def names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if module.name not in _PARTS]


def credit(name: str) -> tuple[str, bool]:
    """Whom `demo:NAME` credits, and whether it is synthetic."""
    real = getattr(_find(name)[0], "CREDIT", "")
    return real or "Spreadscope's synthetic banking system", not real


def table(name: str) -> pd.DataFrame:
    """The table that `demo:NAME` means."""
    return _find(name)[1]()


def _find(reference: str) -> tuple[ModuleType, Callable[[], pd.DataFrame]]:
    name, _, part = reference.partition(".")
    if name not in names():
        raise InputError(f"There is no demo data called '{name}'.{suggestion(name, names())}")
    module = import_module(f"{__name__}.{name}")
    tables = {"": module.table, **getattr(module, "SIDE_TABLES", {})}
    if part not in tables:
        raise InputError(f"There is no demo data called '{reference}'.")
    return module, tables[part]

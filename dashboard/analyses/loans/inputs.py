"""Everything that a view's loans are priced from, opened but not yet read."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from dashboard.analyses.loans.settings import Settings
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.loans.side_files import CurveFile, blaming, read_curves
from dashboard.library.loans.tape import tape_file
from dashboard.library.read import Sheet
from dashboard.library.sources import Source
from dashboard.library.views import View
from dashboard.reports.subject import subject_of
from dashboard.work.cache import digest

T = TypeVar("T")

SIDE_FILES = (
    "curve_file",
    "deposit_rates",
    "ratios",
    "transitions",
    "stock",
    "loading_file",
    "factor_correlation_file",
)
PLACEHOLDER_CURVE = [(1.0, 2.0)]
# The settings that decide which loans can be priced, and on what terms.
_TERMS = {
    "funding",
    "curve",
    "assumptions_by",
    "assumptions",
    "repayment",
    "payments_per_year",
    "zero_rates",
    "rating_scale",
    "capital_method",
    "loading",
    "factor_correlation",
}


def tape_key(source: Source, columns: Mapping[str, Any]) -> str:
    return digest(source.digest, json.dumps(columns, sort_keys=True))


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    source: Source
    columns: Mapping[str, Any]
    files: Mapping[str, Source]
    """By the name of their setting."""
    transfer_prices: CurveFile | None = None
    notes: tuple[str, ...] = ()
    synthetic: bool = False
    subject: str = ""
    """What titles call these loans: the view's own title, or else its economy."""
    confirmed: tuple[str, ...] = ()

    @property
    def terms_key(self) -> str:
        return digest(
            tape_key(self.source, self.columns),
            [(name, source.digest) for name, source in self.files.items()],
            self.settings.model_dump_json(include=_TERMS),
            self.transfer_prices and self.transfer_prices.curves,
        )

    def read(self, setting: str, reader: Callable[[Sheet], T]) -> T | None:
        with blaming(setting):
            return reader(self.files[setting].sheet) if setting in self.files else None

    def curves(self) -> tuple[CurveFile, CurveFile]:
        """The market's, and that of the cost of funds."""
        years, rates = zip(*(self.settings.curve or PLACEHOLDER_CURVE), strict=True)
        market = self.read("curve_file", read_curves) or CurveFile.single(years, rates)
        return market, self.transfer_prices or self.read("deposit_rates", read_curves) or market


def open_inputs(view: View, settings: Settings, data: Dataset) -> Inputs:
    source, files = data.open(tape_file(view.tape)), {}
    for name in SIDE_FILES:
        if getattr(settings, name) and (name != "deposit_rates" or settings.funding == "deposits"):
            with blaming(name):
                files[name] = data.open(getattr(settings, name))
    subject = subject_of(view)
    inputs = Inputs(settings, source, view.tape, files, subject=subject, confirmed=view.confirmed)
    if settings.funding != "ftp":
        return inputs

    from dashboard.analyses.ftp.curve import transfer_curve

    try:
        found = transfer_curve(settings.ftp_view)
    except InputError as error:
        raise InputError(f"The transfer prices cannot be used. {error}", "ftp_view") from None
    prices = CurveFile.single(list(found.frame.index), list(found.frame["zero_rate"]))
    return replace(inputs, transfer_prices=prices, notes=found.notes, synthetic=found.synthetic)

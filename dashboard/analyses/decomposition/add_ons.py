"""The liquidity add-ons of a transfer-pricing view, as a cost of funding."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from dashboard.analyses.decomposition.settings import Settings
from dashboard.compute.errors import InputError
from dashboard.library.view_registry import views_for
from dashboard.reports.model import Hint, Notice
from dashboard.reports.wording import bp


@dataclass(frozen=True)
class AddOns:
    basis_points: float = 0.0
    notices: Sequence[Notice] = ()
    synthetic: bool = False


def add_ons(settings: Settings) -> AddOns:
    """All but the bank's own credit spread, which funding already holds."""
    if not settings.transfer_view:
        return AddOns()
    from dashboard.analyses.ftp.curve import transfer_curve

    try:
        curve = transfer_curve(settings.transfer_view, [settings.transfer_years])
    except InputError as error:
        raise InputError(f"Transfer-price add-ons: {error}", "transfer_view") from None
    size = 100 * float(curve.frame["liquidity"].iloc[0])
    text = (
        f"Funding includes {bp(size)} of liquidity add-ons at every date, from '{curve.title}' "
        f"for a {settings.transfer_years:g}-year loan."
    )
    level: Literal["warning", "note"] = "warning" if curve.illustrative else "note"
    notices = [Notice(" ".join([text, *curve.notes]), level)]
    return AddOns(size, notices, curve.synthetic)


def add_on_hints(settings: Settings) -> dict[str, Hint]:
    options = {view.name: view.title or view.name for view in views_for("ftp")}
    return {
        "transfer_view": Hint(options={"": "None"} | options, hidden=not options),
        "transfer_years": Hint(hidden=not settings.transfer_view),
    }

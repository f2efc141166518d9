"""What goes with a low excess return, other things equal (Table 2)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.loans.disclosure import Publishable
from dashboard.analyses.loans.groups import grouped
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, Study
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.errors import InputError
from dashboard.compute.loans.weighted_fit import WeightedDesign, WeightedFit
from dashboard.compute.statistics import significance_stars
from dashboard.reports.deferred import Deferred
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted, format_number, listed
from dashboard.work.cache import memoize

TERMS = {
    "log_assets": "Log of assets",
    "pd": "PD, %",
    "log_maturity": "Log of average life, months",
    "constant": "Constant (mean bank effect)",
}
# A change in each that people can picture, and its size in the term's own unit.
_CHANGES = {
    "pd": ("A PD one point higher", 1.0),
    "log_maturity": ("Twice the average life", np.log(2)),
    "log_assets": ("A borrower twice the size", np.log(2)),
}
_SECTOR = "sector:"
_MAX_SECTORS = 25
_MAX_KEPT_LOANS = 300_000
"""A design takes about 60 bytes a loan, for each weighting."""


@dataclass(frozen=True)
class Regressions:
    fits: dict[str, WeightedFit]
    base: str
    """The sector against which the others are measured."""
    left_out: int


def regressions(study: Study, weightings: Iterable[str] = WEIGHTINGS) -> Regressions:
    excess, fits = study.returns.excess_return, {}
    design_of = _kept_design if len(excess) <= _MAX_KEPT_LOANS else _design
    for weighting in weightings:
        design, usable, base = design_of(study.selection, weighting)
        fits[weighting] = design.fit(excess[usable])
    return Regressions(fits, base, int((~usable).sum()))


def _design(selection: Selection, weighting: str) -> tuple[WeightedDesign, np.ndarray, str]:
    """With which loans it uses, and the sector against which the others are measured."""
    loans, numbers = selection.loans, selection.numbers
    terms = {"pd": numbers["pd"], "log_maturity": np.log(12 * numbers["average_maturity"])}
    usable = np.ones(len(loans), bool)
    if "assets" in numbers and (given := ~np.isnan(numbers["assets"])).mean() > 0.5:
        terms, usable = {"log_assets": np.log(numbers["assets"]), **terms}, given
    used = loans if usable.all() else loans[usable]
    shown = None
    if allowed := selection.publishable:
        shown = allowed.groups["sector"]
        if not (usable.all() or _allowed_by_sector(allowed)):
            raise InputError(
                "Confidential mode withholds the regression: in some sector, too few loans give "
                "the borrower's assets, or too few lack them."
            )
    group, names = grouped(used, used["sector"], shown, _MAX_SECTORS)
    base = next((x for x in names if x.casefold() == "construction"), names[0])
    sectors = {_SECTOR + name: group == n for n, name in enumerate(names) if name != base}
    design = {key: x[usable] for key, x in terms.items()} | sectors
    weights, bank = selection.weights[weighting][usable], used["bank"].array.codes
    return WeightedDesign(design, weights, bank), usable, base


_kept_design = memoize(len(WEIGHTINGS))(_design)


def _allowed_by_sector(allowed: Publishable) -> bool:
    """Whether the loans with assets, and those without, meet the rules in each sector shown."""
    codes, shown = allowed.codes("sector"), allowed.groups["sector"]
    given = allowed.priced.loans["assets"].notna().to_numpy()
    cells = (2 * np.where(shown[codes], codes, len(shown)) + given)[allowed.strata >= 0]
    return bool(allowed.rules.met_or_empty(allowed.described, cells, 2 * len(shown) + 2).all())


def regression_table(study: Study) -> pd.DataFrame:
    """With no rows if there are too few loans, which the tab and the command both say."""
    try:
        fits = regressions(study).fits
    except InputError:
        return pd.DataFrame(columns=["weighting", "term", "estimate", "std_error"])
    frames = {
        key: fit.terms.assign(observations=fit.observations, r_squared=fit.r_squared)
        for key, fit in fits.items()
    }
    return pd.concat(frames, names=["weighting", "term"]).reset_index()


def drivers(study: Study) -> Section:
    found = regressions(study)
    near, remarks = found.fits["exposure"], []
    if near.dropped:
        names = listed([_label(term) for term in near.dropped])
        remarks.append(f"Left out, as constant or set by the other terms: {names}.")
    if found.left_out:
        remarks.append(
            f"The regression leaves out {counted(found.left_out, 'loan')} with no assets."
        )
    notices = [Notice(text, "note") for text in remarks]
    if study.priced.terms.assumed.risks:
        text = "PDs or LGDs are assumed, so the regression partly returns the assumption."
        notices.append(Notice(text))
    return Section(Deferred([*_effects(study, found), partial(_table, study, found)]), notices)


def _effects(study: Study, found: Regressions) -> list[Card]:
    near = found.fits["exposure"].terms
    if not (terms := [term for term in _CHANGES if term in near.index]):
        return []
    changes = [_CHANGES[term][0] for term in terms]
    sizes_bp = 100 * np.array([_CHANGES[term][1] for term in terms])
    effects = {
        key: sizes_bp * [fit.terms["estimate"].get(term, np.nan) for term in terms]
        for key, fit in found.fits.items()
    }
    bars = [Bars(WEIGHTINGS[k], changes, x, COLOURS[k], labelled=True) for k, x in effects.items()]
    largest = int(np.abs(effects["exposure"]).argmax())
    effect, (estimate, error) = effects["exposure"][largest], near.loc[terms[largest]]
    ending = (
        "other things equal"
        if significance_stars(estimate, error) > 1
        else "but that could be chance"
    )
    cause = changes[largest][0].lower() + changes[largest][1:]
    card = Card(
        "effects",
        f"{changes[largest]} goes with a short-run excess return {bp(abs(effect))} "
        f"{'lower' if effect < 0 else 'higher'}, {ending}",
        f"Basis points, within a bank and sector; {study.sample}",
        Plot(bars, decimals=0, stacked=False, horizontal=True),
        figure=KeyFigure(bp(effect, signed=True), f"change in excess return with {cause}"),
    )
    return [card]


def _table(study: Study, found: Regressions) -> Card:
    columns = {}
    for key, fit in found.fits.items():
        cells = {_label(term): _starred(x, error) for term, x, error in fit.terms.itertuples()}
        columns[WEIGHTINGS[key]] = cells | {
            "Bank effects": "Yes",
            "Loans": format_number(fit.observations),
            "R²": format_number(fit.r_squared, 2),
            "Adjusted R²": format_number(fit.adjusted_r_squared, 2),
            "BIC": format_number(fit.bic),
        }
    near = found.fits["exposure"]
    sectors = any(term.startswith(_SECTOR) for term in near.terms.index)
    title = "The loans have the same excess return, so there is nothing to explain"
    figure = None
    if np.isfinite(near.r_squared):
        share = format_number(100 * near.r_squared)
        title = f"Bank, borrower and loan explain {share}% of how short-run excess returns vary"
        figure = KeyFigure(f"{share}%", "share of variation in excess returns explained")
    return Card(
        "regression",
        title,
        f"Excess return in per cent, by weighted least squares; {study.sample}",
        table=Table(pd.DataFrame(columns).rename_axis("Term").reset_index()),
        note=f"Sectors are measured against {found.base}. " * sectors
        + "Robust errors are in brackets; *, ** and *** mark significance at 10%, 5% and 1%.",
        figure=figure,
    )


def _starred(estimate: float, error: float) -> str:
    stars = "*" * significance_stars(estimate, error)
    return f"{format_number(estimate, 3)}{stars} ({format_number(error, 3)})"


def _label(term: str) -> str:
    return TERMS.get(term) or f"Sector: {term.removeprefix(_SECTOR)}"

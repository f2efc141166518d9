"""What to beware of before quoting a margin: a weak or broken model, a splice, a negative rate."""

from typing import Literal

import numpy as np

from dashboard.analyses.margins.market import Market, rolling
from dashboard.analyses.margins.settings import DEPOSIT_RATES, Settings
from dashboard.analyses.margins.study import Outlook
from dashboard.compute.pass_through.estimate import broken_down, strong_pass_through
from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import bp, counted, listed, per_cent, when
from dashboard.work.cache import memoize

_LARGE_STEP_BP = 50
_FEWEST_BROKEN_WINDOWS = 12
_SHORT_SAMPLE_MONTHS = 60


def notices(view: View, outlook: Outlook) -> list[Notice]:
    market, settings = outlook.market, outlook.settings
    found = [*market.rates.notices, *_below_zero(outlook)]
    if market.published:
        unused = Notice("This is the HKMA's published model: the view's series are not used.")
        return found + [unused] * bool(view.series)
    if settings.crisis and "crisis" not in market.models["lending_rate"].estimates:
        found.append(Notice("The crisis is outside the fitted months, so it has no dummy.", "note"))
    weak = _weak_models(market, settings.window_months)
    return [*found, *weak, *_splice(market, settings), *_terms(market, settings)]


def breakdown(market: Market, window: int) -> str:
    """A sentence on how pass-through to the lending rate has failed, if it has."""
    shares = rolling(market, "lending_rate", window)
    if shares.empty:
        return ""
    broken = broken_down(shares)
    if not broken.iloc[-1] and broken.sum() < _FEWEST_BROKEN_WINDOWS:
        return ""
    subject = f"Pass-through to {market.names.the('lending_rate')}"
    year = 100 * shares["first_year"]
    if not shares["moved"].iloc[-1]:
        return f"{subject} has broken down: it has not moved in the last {window} months"
    if np.isnan(year.iloc[-1]):
        return f"{subject} has broken down: the last {window} months give no stable model"
    if broken.iloc[-1]:
        return (
            f"{subject} has broken down: {per_cent(year.iloc[-1], 0)} in a year, against "
            f"{per_cent(100 * strong_pass_through(shares), 0)} in its stronger periods"
        )
    months = broken.index[broken]
    return (
        f"{subject} broke down in {counted(len(months), 'window')} ending between "
        f"{when(months[0])} and {when(months[-1])}"
    )


@memoize()
def _weak_models(market: Market, window: int) -> list[Notice]:
    """One warning, since the way out of each weakness is the same."""
    weak = [market.names.the(role) for role, model in market.models.items() if not model.settles]
    sentences, ways = [], []
    if (months := len(market.history)) < _SHORT_SAMPLE_MONTHS:
        sentences.append(
            f"The models rest on only {months} months, which seldom hold a whole cycle of rates, "
            "so the margins are a rough guide and the band is too narrow."
        )
    if broken := breakdown(market, window):
        sentences.append(f"{broken}, so this model mixes regimes and its band is too narrow.")
        ways.append(Remedy("See it", {"tab": "stability"}))
        if rolling(market, "lending_rate", window)["moved"].iloc[-1]:
            first = market.month - window
            ways.append(Remedy(f"Start in {when(first)}", {"start": str(first)}))
    if weak:
        sentences.append(
            f"There is no reliable pull back towards {market.names.the('hibor')} in "
            f"{listed(weak)}, so the long run is not pinned down."
        )
    if not sentences:
        return []
    return [Notice(" ".join(sentences) + ("" if ways else " Try another period."), remedies=ways)]


def _splice(market: Market, settings: Settings) -> list[Notice]:
    splice, names = market.rates.splice, market.names
    if splice is None:
        return []
    spread = bp(settings.fallback_spread_bp, 1, signed=True)
    text = (
        f"{names.opening('libor')} is {names.the('libor_before')} until {when(splice.month - 1)}, "
        f"then {names.the('sofr')} {spread}. "
    )
    if splice.month <= market.history.index[0]:
        return [Notice(text + "The sample lies wholly after the join.", "note")]
    if np.isnan(splice.step_bp):
        text += (
            f"It moves by {bp(splice.change_bp, signed=True)} across the join; the two do not "
            "overlap before it, so a step cannot be told from a market move."
        )
    else:
        text += (
            f"The step at the join, new less old in {when(splice.month - 1)}, is "
            f"{bp(splice.step_bp, signed=True)}."
        )
    if abs(splice.step_bp) > _LARGE_STEP_BP:
        return [Notice(f"{text} The model reads it as a market move. Try another splice date.")]
    return [Notice(text, "note")]


def _terms(market: Market, settings: Settings) -> list[Notice]:
    """The user's own rates can meet discounts that she never chose."""
    in_use = {
        "new_discount_bp": ("new loans", settings.product == "prime"),
        "portfolio_discount_bp": ("the whole book", settings.capped_share < 100),
    }
    borrowed = [
        f"{bp(getattr(settings, name))} on {book}"
        for name, (book, used) in in_use.items()
        if used and name not in settings.model_fields_set
    ]
    text = (
        f"The discount of {listed(borrowed)} is Hong Kong's in 2005, and sets the level of the "
        "margin. Give your own under Pricing."
    )
    # Far from the paper's date they are sure to be wrong, and the headline with them.
    level: Literal["note", "warning"] = "note" if market.month.year in (2004, 2005) else "warning"
    return [Notice(text, level)] if borrowed else []


def _below_zero(outlook: Outlook) -> list[Notice]:
    names, paths = outlook.market.names, outlook.paths
    below = [role for role in outlook.market.models if paths[role].min() < 0 <= paths[role][0]]
    if outlook.settings.deposit_floor is not None:
        below = [role for role in below if role not in DEPOSIT_RATES]
    if not below:
        return []
    floor = [Remedy("Floor deposit rates at zero", {"deposit_floor": 0})]
    return [
        Notice(
            f"The model takes {listed([names.the(role) for role in below])} below zero.",
            remedies=floor if set(below) & set(DEPOSIT_RATES) else (),
        )
    ]

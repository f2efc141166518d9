"""What to ask for or beware of before quoting a margin: pricing, a posted rate, a weak model."""

from dataclasses import replace

import numpy as np

from dashboard.analyses.margins.market import Market, rolling
from dashboard.analyses.margins.settings import BOOKS, COSTS, Settings
from dashboard.analyses.margins.stability import breakdown
from dashboard.analyses.margins.study import Outlook
from dashboard.compute.pass_through import latest_regime, looks_posted
from dashboard.library.views import View
from dashboard.reports.asking import ask_for
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import bp, listed, per_cent, when
from dashboard.work.cache import memoize

_LARGE_STEP_BP = 50
_SHORT_SAMPLE_MONTHS = 60


def notices(view: View, outlook: Outlook) -> list[Notice]:
    outlook = outlook if outlook.view else replace(outlook, view=view)
    market, settings = outlook.market, outlook.settings
    found = [*market.rates.notices, *_below_zero(outlook), *_pricing(view, outlook)]
    if market.published:
        unused = Notice("This is the HKMA's published model: the view's series are not used.")
        return found + [unused] * bool(view.series)
    if settings.crisis and not market.rates.crisis.any():
        found.append(Notice("The crisis is outside the period, so it has no dummy.", "reading"))
    weak = _weak_models(market, settings.window_months, outlook.posted)
    return [
        *found,
        *_posted(outlook),
        *_low_composite(outlook),
        *weak,
        *_regime(market),
        *_splice(market, settings),
    ]


def _regime(market: Market) -> list[Notice]:
    if market.regime is None:
        return []
    rate, start = market.names.the("lending_rate"), when(market.regime.start)
    why = f"Pass-through to {rate} changed in {start}"
    if market.regime.cause == "standstill":
        why = f"Until {start}, {rate} had stood still for over five years"
    text = f"{why}, so the models are fitted on the months since."
    return [Notice(text, "note", [Remedy("Fit the whole period", {"regime": "all"})])]


@memoize()
def _weak_models(market: Market, window: int, unused: list[str]) -> list[Notice]:
    """One warning, since the way out of each weakness is the same."""
    models = {role: model for role, model in market.models.items() if role not in unused}
    weak = [market.names.the(role) for role, model in models.items() if not model.settles]
    sentences, ways = [], []
    if (months := len(market.sample)) < _SHORT_SAMPLE_MONTHS:
        sentences.append(
            f"The models rest on only {months} months, which seldom hold a whole cycle of rates, "
            "so the margins are a rough guide and the band is too narrow."
        )
    if broken := breakdown(market, window, fitted=True):
        sentences.append(f"{broken}, so this model mixes regimes and its band is too narrow.")
        ways.append(Remedy("See it", {"tab": "stability"}))
        series = market.arguments("lending_rate", market.history)[:-1]
        if not market.by_regime and (regime := latest_regime(*series)):
            ways.append(Remedy(f"Fit from {when(regime.start)}", {"regime": "latest"}))
        elif rolling(market, "lending_rate", window)["moved"].iloc[-1]:
            first = market.month - window
            ways.append(Remedy(f"Start in {when(first)}", {"start": str(first)}))
    if weak:
        sentences.append(
            f"There is no reliable pull back towards {market.names.the('hibor')} in "
            f"{listed(weak)}, so the long run is not pinned down."
        )
    if not sentences:
        return []
    caveat = " ".join(sentences)
    return [Notice(caveat + ("" if ways else " Try another period."), "warning", ways, caveat)]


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
    if abs(splice.step_bp) > _LARGE_STEP_BP and splice.month > market.sample.index[0]:
        text += " The model reads it as a market move."
        return [Notice(f"{text} Try another splice date.", audience=text)]
    return [Notice(text, "note")]


def _pricing(view: View, outlook: Outlook) -> list[Notice]:
    """Today's pricing first, then the costs, which matter less."""
    names, levels = outlook.market.names, outlook.market.levels
    unpriced = [book for book in BOOKS if book not in outlook.priced]
    terms = [x for book in unpriced for x in outlook.pricing_of(book) if x in outlook.borrowed]
    if (unpriced and unpriced[0] == outlook.focus[0]) or not outlook.priced:
        text = (
            f"What do mortgages pay today, with {names.the('lending_rate')} at "
            f"{per_cent(levels['lending_rate'][-1])}? These borrowed terms would mean "
            f"{per_cent(outlook.mortgage_rate(outlook.focus[0], outlook.paths)[0])}. Type today's, "
            "or add a series of actual mortgage rates. Until then only changes are shown."
        )
        return ask_for(view, dict.fromkeys(terms), text)
    costs = [x for x in COSTS[: 2 + (len(outlook.sources) > 1)] if x in outlook.borrowed]
    text = "These are still borrowed defaults. Type your own, or confirm them."
    return ask_for(view, dict.fromkeys([*terms, *costs]), text)


def _posted(outlook: Outlook) -> list[Notice]:
    if not outlook.posted:
        return []
    names, levels = outlook.market.names, outlook.market.telling
    rates = listed([f"{names.the(x)} ({per_cent(levels[x])})" for x in outlook.posted])
    then = "" if levels.name == outlook.market.month else f" in {when(levels.name)}"
    finding = (
        f"Beside {names.the('hibor')} at {per_cent(levels['hibor'])}{then}, {rates} must be posted "
        "rather than paid"
    )
    undo = [Remedy("Keep the deposit rate", {"deposits_paid": True})]
    if "composite" in outlook.mixes:
        return [Notice(f"{finding}, so the composite rate takes its place.", "note", undo)]
    caveat = f"{finding}, so it is no cost of funds."
    text = f"{caveat} For margins on deposits, give a composite rate."
    return [Notice(text, "warning", undo, caveat, asks=["composite_rate"])]


def _low_composite(outlook: Outlook) -> list[Notice]:
    if "composite" not in outlook.mixes:
        return []
    composite, hibor = (outlook.paths[role][0] for role in ("composite_rate", "hibor"))
    if not looks_posted(composite, hibor, all_deposits=True):
        return []
    caveat = (
        f"Beside {outlook.market.names.the('hibor')} at {per_cent(hibor)}, a composite rate of "
        f"{per_cent(composite)} is too low to be the cost of all funds."
    )
    text = f"{caveat} Check that it is in per cent, and is no posted rate."
    return [Notice(text, audience=caveat)]


def _below_zero(outlook: Outlook) -> list[Notice]:
    names, paths = outlook.market.names, outlook.paths
    below = [role for role in outlook.market.models if paths[role].min() < 0 <= paths[role][0]]
    deposits = [role for role in below if role != "lending_rate" and role not in outlook.posted]
    deposits *= outlook.settings.deposit_floor is None
    below = ["lending_rate"] * ("lending_rate" in below) + deposits
    if not below:
        return []
    floor = [Remedy("Floor deposit rates at zero", {"deposit_floor": 0})]
    return [
        Notice(
            f"The model takes {listed([names.the(role) for role in below])} below zero.",
            remedies=floor if deposits else (),
        )
    ]

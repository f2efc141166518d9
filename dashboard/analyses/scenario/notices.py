"""What the scenario page has to say, in as few notices as will hold it, the most pressing first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dashboard.analyses.margins.notices import notices as margin_notices
from dashboard.analyses.scenario.models import (
    GIVES,
    LENDING,
    Models,
    economy_of_view,
    page_title,
)
from dashboard.analyses.scenario.settings import PATHS
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.stress.guards import faults_of_fit
from dashboard.library.economies import DEMO_ECONOMY
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.library.view_registry import all_views
from dashboard.reports.asking import confirm
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import listed, per_cent, when

_MAX_OFFERED = 2
_STEPS_SHOWN = {"result": ("stress", "margins"), "lending": LENDING, "book": ("margins",)}
"""By tab, the steps whose own faults stand open there."""


def general(chain: Chain) -> list[Notice]:
    """At most two warnings: one about the views, and one about the scenario."""
    models, shocks = chain.models, chain.shocks.notices
    of_views = [
        *_partly_confidential(models),
        *_mismatches(models),
        *(models.left_out(page, reason) for page, reason in models.reasons.items()),
    ]
    of_scenario = [
        *_no_spread(chain),
        *(x for x in shocks if x.level == "warning"),
        *_unlinked_paths(chain),
        *_below_zero(chain),
    ]
    return [
        *_merged(of_views),
        *_merged(of_scenario),
        *(x for x in shocks if x.level != "warning"),
        *_unchosen(models),
        *_unstated_economies(models),
    ]


def on_a_tab(chain: Chain, tab: str, own: Sequence[Notice], general: list[Notice]) -> list[Notice]:
    """A tab's own come first, as they are about the very figure that it shows.

    What concerns the whole scenario stands open on the first tab, and is folded on the others.
    """
    pages = _STEPS_SHOWN.get(tab, ())
    of_steps = [
        *(x for step, x in chain.problems.items() if step in pages or step not in GIVES),
        *_own_warnings(chain, pages),
    ]
    elsewhere = [x for step, x in chain.problems.items() if step in GIVES and step not in pages]
    if tab != "result":
        general = [
            x if x.level in ("reading", "prompt") else replace(x, repeated=True) for x in general
        ]
    found = [*own, *general, *_merged(of_steps), *(replace(x, level="note") for x in elsewhere)]
    warnings = [x for x in found if x.level == "warning" and not x.repeated]
    return [*warnings[:1], *_merged(warnings[1:]), *(x for x in found if x not in warnings)]


def _no_spread(chain: Chain) -> Iterator[Notice]:
    matters = chain.profit is not None or chain.models.present.keys() - {"stress"}
    if chain.shocks.lacks_spread and matters:
        caveat = (
            "The scenario gives no credit spread, so this leaves out any rise in funding costs."
        )
        way = confirm(chain.view, ["credit_spread_bp"], "It does not rise")
        typed = chain.settings.from_file and not chain.settings.scenario_file
        text = (
            f"{caveat} Give the rise" + ", or drop the supervisor's whole file here" * typed + "."
        )
        whole = list(library_scenarios().items())[:_MAX_OFFERED] * typed
        ways = [Remedy(f"Run {name} instead", {"preset": at}) for at, name in whole]
        ways *= not chain.models.redacts
        yield Notice(text, "warning", [*ways, way], caveat, ["credit_spread_bp"])


def _partly_confidential(models: Models) -> Iterator[Notice]:
    if models.redacts and not models.confidential:
        yield Notice(
            "This scenario is not confidential, although one of its views is. For that, its views "
            "of Lender dispersion and Loan pricing must both be, or one be left out.",
            audience="This scenario is not confidential, although one of its views is.",
        )


def _merged(notices: Iterable[Notice]) -> list[Notice]:
    if not (found := list(notices)):
        return []
    remedies = [way for notice in found for way in notice.remedies]
    asks = list(dict.fromkeys(name for notice in found for name in notice.asks))
    caveat = " ".join(filter(None, (notice.caveat for notice in found)))
    return [Notice(" ".join(notice.text for notice in found), "warning", remedies, caveat, asks)]


def _unlinked_paths(chain: Chain) -> Iterator[Notice]:
    if (economy := chain.economy) is None:
        return
    paths = chain.shocks.paths
    lacking = [
        key for key in PATHS if key not in economy.series and np.nan_to_num(paths[key]).any()
    ]
    if lacking:
        names = " or ".join(f"the {PATHS[key].lower()}" for key in lacking)
        caveat = f"The stress model has no series for {names}, so write-offs leave that shock out."
        text = f"{caveat} If it has one under another name, choose it here."
        yield Notice(text, audience=caveat, asks=[f"{key}_series" for key in lacking])


def _below_zero(chain: Chain) -> Iterator[Notice]:
    economy, forecast, floor = chain.economy, chain.forecast, chain.settings.rate_floor
    if economy and forecast is not None:
        rate = economy.series.get("rate")
        if rate and forecast[rate].min() < min(floor or 0, economy.baseline[rate].min()) - 1e-6:
            text = f"The scenario takes the policy rate to {per_cent(forecast[rate].min())}"
            if floor is None and not np.isnan(chain.shocks.paths["rate"]).all():
                way = Remedy("Floor the policy rate at zero", {"rate_floor": 0})
                yield Notice(f"{text}.", remedies=[way])
            else:
                advice = ", in quarters that have no path and so no floor: give it one."
                yield Notice(text + advice, audience=f"{text}.")
        if economy.losses and forecast[economy.first].min() < 0:
            yield Notice("The stress model is linear, and takes write-offs below zero.")
    yield from filter(_offers_a_floor, _margin_notices(chain))


def _margin_notices(chain: Chain) -> list[Notice]:
    if chain.margin_bp is None:
        return []
    return margin_notices(chain.models.present["margins"].view, chain.outlook)


def _offers_a_floor(notice: Notice) -> bool:
    """Any other remedy changes a setting that only the margins page has."""
    return any(list(way.changes) == ["deposit_floor"] for way in notice.remedies)


def _own_warnings(chain: Chain, pages: Sequence[str]) -> Iterator[Notice]:
    """What the models' own pages warn of. A lending page's could name a lender."""
    for page, model in chain.models.present.items():
        secret = chain.models.redacts and page in LENDING
        if page not in pages or page in chain.problems or secret:
            continue
        if page == "stress" and chain.economy:
            own = faults_of_fit(chain.economy.study)
        elif page == "margins":
            own = [x for x in _margin_notices(chain) if not _offers_a_floor(x)]
        else:
            own = list(model.calm.notices)
        if found := _merged(x for x in (*model.unit_warnings, *own) if x.level == "warning"):
            text = f"On its own page, {page_title(page)} warns: {found[0].text}"
            yield Notice(text, audience=found[0].caveat)


def _mismatches(models: Models) -> Iterator[Notice]:
    made_up = [page_title(page) for page, model in models.present.items() if model.synthetic]
    if 0 < len(made_up) < len(models.present):
        yield Notice(f"These views mix real and synthetic data. Synthetic: {listed(made_up)}.")
    stated = {page: name for page, name in _economies(models).items() if name}
    if len({name.casefold() for name in stated.values()}) > 1:
        own = {page: models.present[page].view.economy.strip() or x for page, x in stated.items()}
        each = [f"{name} ({page_title(page)})" for page, name in own.items()]
        yield Notice(f"The views describe different economies: {listed(each)}.")
    ends = {page: x.last_period for page, x in models.present.items() if x.last_period}
    order = sorted(ends, key=lambda page: ends[page].end_time)
    if order and (ends[order[-1]].end_time - ends[order[0]].end_time).days > 366:
        first, last = (f"{when(ends[x])} ({page_title(x)})" for x in (order[0], order[-1]))
        yield Notice(f"The models start from dates over a year apart: {first} and {last}.")


def _unstated_economies(models: Models) -> Iterator[Notice]:
    real = _economies(models)
    if len(real) > 1 and (silent := [page_title(page) for page, x in real.items() if not x]):
        which = listed(silent) if len(silent) < len(real) else "any view"
        text = f"No economy is stated for {which}. Check that they share one."
        yield Notice(text, "note", audience="")


def _economies(models: Models) -> dict[str, str]:
    return {page: x.economy for page, x in models.present.items() if not x.synthetic}


def _unchosen(models: Models) -> Iterator[Notice]:
    if absent := [page for page in GIVES if page not in models.present | models.reasons]:
        caveat = f"The results leave out {listed([GIVES[page] for page in absent])}."
        text = f"No view is chosen for {listed([page_title(page) for page in absent])}. {caveat}"
        yield Notice(text, "note", proposals(models, absent), caveat)


def proposals(models: Models, pages: Sequence[str]) -> list[Remedy]:
    """For each of these steps, the user's latest view of the same economy."""
    first = models.present.get("stress") or next(iter(models.present.values()), None)
    wanted = first.economy if first else ""
    if not wanted or wanted == DEMO_ECONOMY or models.redacts:
        return []
    own = [x for x in all_views() if x.page in pages and x.origin != "bundled"]
    latest = {x.page: x for x in reversed(own) if economy_of_view(x) == wanted}
    return [
        Remedy(f"Add '{x.title or x.name}'", {f"views.{x.page}": x.name}) for x in latest.values()
    ]

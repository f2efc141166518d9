"""What the scenario page has to say, in as few notices as will hold it, the most pressing first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dashboard.analyses.margins.notices import notices as margin_notices
from dashboard.analyses.scenario.models import GIVES, LENDING, Models, page_title
from dashboard.analyses.scenario.settings import PATHS
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.stress.guards import faults_of_fit
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import listed, per_cent, when


def on_every_tab(chain: Chain) -> list[Notice]:
    models = chain.models
    return [
        *_partly_confidential(models),
        *_merged(_mismatches(models)),
        *(models.left_out(page, reason) for page, reason in models.reasons.items()),
        *chain.shocks.notices,
        *_merged(_unlinked_paths(chain)),
        *_merged(_below_zero(chain)),
        *_unchosen(models),
        *_unstated_economies(models),
    ]


def on_a_tab(chain: Chain, pages: Sequence[str]) -> list[Notice]:
    """For a tab that shows these pages' results. A step that it does not show is only a note."""
    unseen = GIVES.keys() - set(pages)
    problems = [
        replace(x, level="note") if step in unseen else x for step, x in chain.problems.items()
    ]
    return [*problems, *_merged(_own_warnings(chain, pages))]


def _partly_confidential(models: Models) -> Iterator[Notice]:
    if models.redacts and not models.confidential:
        yield Notice(
            "This scenario is not confidential, although one of its views is. For that, its views "
            "of Lender dispersion and Loan pricing must both be, or one be left out."
        )


def _merged(notices: Iterable[Notice]) -> list[Notice]:
    if not (found := list(notices)):
        return []
    remedies = [way for notice in found for way in notice.remedies]
    return [Notice(" ".join(notice.text for notice in found), remedies=remedies)]


def _unlinked_paths(chain: Chain) -> Iterator[Notice]:
    if (economy := chain.economy) is None:
        return
    paths = chain.shocks.paths
    lacking = [
        key for key in PATHS if key not in economy.series and np.nan_to_num(paths[key]).any()
    ]
    if lacking:
        names = " or ".join(f"the {PATHS[key].lower()}" for key in lacking)
        yield Notice(
            f"The stress view has no series for {names}, so its results leave that shock out. If "
            "it has one under another name, choose it under Links."
        )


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
                yield Notice(f"{text}, in quarters that have no path and so no floor: give it one.")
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
        if texts := [x.text for x in (*model.unit_warnings, *own) if x.level != "note"]:
            yield Notice(f"On its own page, {page_title(page)} warns: {' '.join(texts)}")


def _mismatches(models: Models) -> Iterator[Notice]:
    made_up = [page_title(page) for page, model in models.present.items() if model.synthetic]
    if 0 < len(made_up) < len(models.present):
        yield Notice(f"These views mix real and synthetic data. Synthetic: {listed(made_up)}.")
    stated = {page: name for page, name in _economies(models).items() if name}
    if len({name.casefold() for name in stated.values()}) > 1:
        each = [f"{name} ({page_title(page)})" for page, name in stated.items()]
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
        yield Notice(f"No economy is stated for {which}. Check that they share one.", "note")


def _economies(models: Models) -> dict[str, str]:
    return {page: x.view.economy.strip() for page, x in models.present.items() if not x.synthetic}


def _unchosen(models: Models) -> Iterator[Notice]:
    if absent := [page for page in GIVES if page not in models.present | models.reasons]:
        yield Notice(
            f"No view is chosen for {listed([page_title(page) for page in absent])}, so the "
            f"results leave out {listed([GIVES[page] for page in absent])}.",
            "note",
        )

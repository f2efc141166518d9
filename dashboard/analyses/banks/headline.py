"""The page's main finding, in words that rest on no placeholder."""

import numpy as np

from dashboard.analyses.banks import published
from dashboard.analyses.banks.study import Study
from dashboard.reports.model import KeyFigure
from dashboard.reports.wording import counted, per_cent


def headline(study: Study, below: KeyFigure) -> tuple[str, KeyFigure | None]:
    """With the figure that it leads up to. `below` is the count of banks that fall short."""
    if doubt := _doubt(study):
        return study.titled(doubt), None
    finding, figure = _room(study) or (_breaches(study) + _without_profit(study), below)
    return study.titled(finding), figure


def _doubt(study: Study) -> str:
    model, filed = study.paths.model, study.sample.few_filed
    if model and not model.unstressed and model.write_offs.sum() < model.baseline.sum():
        return "the scenario lowers write-offs, so doubt the stress model before capital"
    if (times := study.other_loans) and not study.view.states("severity"):
        risk = "riskier" if times > 1 else "safer"
        return f"the stress model is for far {risk} loans than these banks', so doubt it first"
    if filed and not study.view.end:
        return (
            f"with returns for {study.sample.date} from {filed[0]:,} of {filed[1]:,} banks, it is "
            "too early to count those that fall short"
        )
    return ""


def _room(study: Study) -> tuple[str, KeyFigure] | None:
    """Until a scenario is chosen: the loss that the weakest bank can bear, which needs none."""
    view, s = study.view, study.settings
    chosen = study.paths.choice != "example" or view.states("scenario") or view.states("severity")
    if chosen or s.confidential:  # It is one bank's figure.
        return None
    first = study.lost * study.projection.breaking_multiple.min()
    if not 0 < first < np.inf:
        return None
    which = f"the first of {study.count:,} banks" if study.count > 1 else "the bank"
    hurdle = "its hurdle" if np.ptp(study.hurdles) else study.hurdle_words
    finding = f"losses of {per_cent(first, 1)} of loans in nine quarters take {which} to {hurdle}"
    figure = KeyFigure(per_cent(first, 1), f"loan losses that take the first bank to {hurdle}")
    if view.states("profit_haircut"):
        return f"{finding}, if {study.profit_words}", figure
    bare = study.lost * study.without_profit.breaking_multiple.min()
    return f"{finding} if profit holds, and {per_cent(bare, 1)} with no profit", figure


def _breaches(study: Study) -> str:
    s, run = study.settings, study.projection
    given, hurdle, banks = study.premise, study.hurdle_words, counted(study.count, "bank")
    if not study.below and not s.confidential:
        none = f"none of {banks} falls" if study.count > 1 else "the bank does not fall"
        return f"{given}, {none} below {hurdle}"
    words = published.count(study.below, study.count, s.rules)[1]
    finding = f"{given}, {words} of {banks} {'falls' if words == '1' else 'fall'} below {hurdle}"
    if not s.confidential:
        first = int((run.gap > 0).any(axis=1).argmax())
        already = np.count_nonzero(run.gap[0])
        finding += f" from {study.when(first)}" if first else f" ({already:,} already)"
    if not np.isnan(total := published.total_shortfall(run.shortfall, s.rules)) and total:
        finding += f", {study.short_by(published.rounded(study, total))}"
    return finding


def _without_profit(study: Study) -> str:
    """That profit holds is a placeholder, and the kindest one. So the other end is given too."""
    if study.view.states("profit_haircut"):
        return ""
    now, bare = (
        published.count(int(np.count_nonzero(run.shortfall)), study.count, study.settings.rules)[1]
        for run in (study.projection, study.without_profit)
    )
    return f"; with no profit, {bare} {'does' if bare == '1' else 'do'}" * (bare != now)

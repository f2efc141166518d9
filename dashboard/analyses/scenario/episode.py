"""A past episode as a scenario: the changes that followed a quarter, added to today's baseline."""

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.models import Models
from dashboard.analyses.scenario.settings import Settings
from dashboard.analyses.scenario.shocks import Shocks, free_paths, padded
from dashboard.compute.errors import InputError
from dashboard.compute.scenario import deepest_fall
from dashboard.library.periods import to_period
from dashboard.reports.model import Notice
from dashboard.reports.wording import listed
from dashboard.work.cache import memoize


def shocks(settings: Settings, models: Models, economy: Economy | None) -> Shocks:
    if economy is None:
        raise InputError("A past episode needs a stress view. Choose one under Views.", "preset")
    past = _past(economy)
    offered, fitted = past.index[:-1], economy.study.periods.asfreq("Q")
    if not settings.episode:
        by_output = settings.episode_rule == "deepest_fall" and "gap" in economy.series
        start = _deepest(economy) if by_output else _costliest(economy)
    else:
        start = to_period(settings.episode, "Q", "episode")
        if start != to_period(settings.episode, "Q", "episode", last=True):
            text = f"'{settings.episode}' spans several quarters. Name one, such as {start}."
            raise InputError(text, "episode")
    if start not in offered:
        raise InputError(f"An episode can follow {offered[0]} to {offered[-1]}.", "episode")
    paths = _paths(economy, past, start)
    count = int(np.isfinite(list(paths.values())).any(axis=0).sum())
    ahead = pd.period_range(start + 1, periods=count)

    def mean_change_bp(history: pd.Series | None) -> float | None:
        if history is None:
            return None
        levels = history.groupby(history.index.asfreq("Q")).mean().reindex([start, *ahead])
        return 100 * (levels.iloc[1:].mean() - levels.iloc[0]) if levels.notna().all() else None

    spread, premium = mean_change_bp(spread_history(models)), mean_change_bp(_premium(models))
    text = (
        f"The episode replays the changes from {start} to {start + count}, added to the baseline."
    )
    sizes = {"the credit spread": spread, "the premium": premium}
    if lacking := [name for name, size in sizes.items() if size is None]:
        text += f" The views lack those of {listed(lacking)}, which are taken as zero."
    notes = [Notice(text, "note")]
    if not fitted[0] <= start < fitted[-1]:
        text = (
            f"The episode lies outside the sample of the stress view, {fitted[0]} to {fitted[-1]}."
        )
        notes.append(Notice(text))
    name, episodes = f"Replay of {start} onwards", [start, *offered[::-1]]
    return Shocks(name, paths, spread or 0.0, premium or 0.0, notes, episodes, None, spread is None)


def spread_history(models: Models) -> pd.Series | None:
    """The credit spread in per cent, if the decomposition's view has its history."""
    if (model := models.present.get("decomposition")) and model.unshocked.data.has("credit_spread"):
        history = model.unshocked.data.history("credit_spread")
        return history if isinstance(history, pd.Series) else None
    return None


def _premium(models: Models) -> pd.Series | None:
    if (model := models.present.get("margins")) and "history" in model.unshocked.report.tables:
        return model.unshocked.table("history").set_index("period")["premium"]
    return None


@memoize()
def _past(economy: Economy) -> pd.DataFrame:
    """The measure of slack and the policy rate; with no such measure, all of the economy."""
    names = economy.series.values() if "gap" in economy.series else economy.study.names[1:]
    return pd.DataFrame({name: economy.history(name) for name in names}).dropna()


def _paths(economy: Economy, past: pd.DataFrame, start: pd.Period) -> dict[str, np.ndarray]:
    """They end at the first quarter that the data lacks."""
    quarters, at = len(economy.periods), past.index.get_loc(start)
    values = past.to_numpy()[at : at + quarters + 1]
    unbroken = past.index.asi8[at : at + quarters + 1] - start.ordinal == np.arange(len(values))
    moves = (values - values[0])[unbroken][1:]
    return free_paths(quarters) | {
        economy.key_of(name): economy.as_path(name, padded(x, quarters))
        for name, x in zip(past, moves.T, strict=True)
    }


def _deepest(economy: Economy) -> pd.Period:
    """The start, within the sample, of the furthest fall in the gap within two years."""
    fitted, name = economy.study.periods.asfreq("Q"), economy.series["gap"]
    seen = _past(economy)[name].loc[fitted[0] : fitted[-1]]
    sign = -1 if economy.slack.subject == "unemployment" else 1
    return seen.index[deepest_fall(sign * seen.to_numpy(), min(len(economy.periods), 8))]


@memoize()
def _costliest(economy: Economy) -> pd.Period:
    """The start, within the sample, whose replay the model finds to add most to losses.

    It keeps clear of periods that the fit leaves out, of which the model knows nothing.
    """
    study, past, quarters = economy.study, _past(economy), len(economy.periods)
    fitted, unknown = study.periods.asfreq("Q"), [x.asfreq("Q") for x in study.excluded]
    starts = [
        start
        for start in past.loc[fitted[0] : fitted[-1] - min(quarters, 4)].index[:-1]
        if not any(start <= x <= start + quarters for x in unknown)
    ]
    if not starts:
        losses = economy.history(economy.first).loc[fitted[0] : fitted[-1]]
        return losses.index[deepest_fall(-losses.to_numpy(), quarters)]

    def losses_after(start: pd.Period) -> float:
        levels = economy.forecast(_paths(economy, past, start))
        return float(economy.quarterly(levels)[economy.first].sum())

    return max(starts, key=losses_after)

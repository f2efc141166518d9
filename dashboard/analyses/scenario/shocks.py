"""A scenario's shocks: from a preset, a past episode or the user's paths, then the sliders."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.models import Models
from dashboard.analyses.scenario.settings import PATHS, PRESETS, SHOCKS, Settings
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.scenario import deepest_fall, gap_from_growth, with_peak
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import counted, listed, per_cent, when
from dashboard.resources import DATA

_LARGEST_DEVIATION = 50


@dataclass(frozen=True)
class Shocks:
    name: str
    paths: dict[str, np.ndarray]
    """`gap` and `rate`, in points from the baseline by quarter, and NaN where left to the VAR."""
    credit_spread_bp: float = 0.0
    premium_shift_bp: float = 0.0
    notices: Sequence[Notice] = ()
    episodes: Sequence[pd.Period] = field(default=(), repr=False)
    """If this is a past episode: the quarter that it follows, then all those on offer."""


def shocks_of(view: View, settings: Settings, models: Models, economy: Economy | None) -> Shocks:
    if settings.preset == "episode":
        shocks = _episode(settings, models, economy)
    elif settings.preset == "file":
        shocks = _file(view, settings, economy)
    else:
        shocks = _preset(settings, models)
    if view.path:
        typed = _own_paths(view.path, settings, economy, "path.{}")
        kept = {key: typed.paths[key] for key in view.path}
        paths = typed.paths if settings.preset == "none" else shocks.paths | kept
        shocks = replace(shocks, paths=paths, notices=[*shocks.notices, *typed.notices])
    shocks = _adjusted(shocks, settings, typed=bool(view.path))
    if settings.rate_floor is None or economy is None or "rate" not in economy.series:
        return shocks
    # The floor limits the scenario's cuts. It does not lift a baseline that is already below it.
    room = np.minimum(settings.rate_floor - economy.baseline[economy.series["rate"]], 0)
    return replace(shocks, paths=shocks.paths | {"rate": np.maximum(shocks.paths["rate"], room)})


def _adjusted(shocks: Shocks, settings: Settings, typed: bool) -> Shocks:
    paths = dict(shocks.paths)
    if settings.gap_shock is not None:
        paths["gap"] = with_peak(paths["gap"], settings.gap_shock)
    if settings.rate_shock_bp is not None:
        paths["rate"] = with_peak(paths["rate"], settings.rate_shock_bp / 100)
    moved = {name: x for name in SHOCKS if (x := getattr(settings, name)) is not None}
    name, notices = shocks.name, list(shocks.notices)
    if (moved or typed) and settings.preset == "none":
        name = "Your scenario"
    elif moved or typed:
        name += ", adjusted"
    if moved and (typed or settings.preset != "none"):
        labels = listed([Settings.controls()[x].label.split(",")[0].lower() for x in moved])
        text = f"The sliders override the starting scenario's {labels}."
        notices.append(
            Notice(text, "note", [Remedy("Undo the sliders", dict.fromkeys(SHOCKS, ""))])
        )
    return replace(
        shocks,
        name=name,
        paths=paths,
        credit_spread_bp=moved.get("credit_spread_bp", shocks.credit_spread_bp),
        premium_shift_bp=moved.get("premium_shift_bp", shocks.premium_shift_bp),
        notices=notices,
    )


@cache
def _presets() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "scenarios.toml").read_text(encoding="utf-8"))


def _preset(settings: Settings, models: Models) -> Shocks:
    given, notices = _presets().get(settings.preset, {}), []
    quarters = np.arange(settings.quarters)
    paths = {key: np.take(given.get(key, [0]), quarters, mode="clip") * 1.0 for key in PATHS}
    premium = given.get("premium_shift_bp", 0.0)
    if settings.preset == "premium_reverts" and "margins" in models.present:
        signals = models.present["margins"].calm.signals
        premium = signals["mean_premium_bp"] - signals["premium_bp"]
    elif settings.preset == "premium_reverts":
        notices.append(Notice("Without a margins view the premium has no mean to revert to."))
    return Shocks(
        PRESETS[settings.preset], paths, given.get("credit_spread_bp", 0), premium, notices
    )


def _file(view: View, settings: Settings, economy: Economy | None) -> Shocks:
    if settings.file_paths or not view.series:
        loaded = {str(key): values for key, values in settings.file_paths.items() if values}
        stand_ins = _stand_ins(loaded, settings, economy)
        shocks = _own_paths(loaded, settings, economy, "file_paths")
        ask = Notice("Load a file, or paste its columns, under Paths by quarter.", "prompt")
        return replace(shocks, notices=[*stand_ins, *shocks.notices] if loaded else [ask])
    data = Dataset(view.model_copy(update={"frequency": "quarterly"}))
    frame = data.complete(list(view.series))
    shocks = _own_paths(frame.to_dict("list"), settings, economy, "series.{}")
    text = (
        f"The paths come from {listed(data.sources)}, whose {when(frame.index[0])} is taken as the "
        "scenario's first quarter."
    )
    notes = [Notice(x, "note") for x in (text, *data.notes)]
    return replace(shocks, notices=[*notes, *shocks.notices])


def _stand_ins(
    loaded: dict[str, list[float]], settings: Settings, economy: Economy | None
) -> list[Notice]:
    """Turn the table's growth into its `gap` and its Treasury rate into its `rate`, and say so."""
    texts = []
    growth, treasury = loaded.pop("gdp_growth", None), loaded.pop("treasury_rate", None)
    if growth and "gap" in loaded:
        texts.append("Real GDP growth is not used, since the table has the output gap itself.")
    elif growth:
        if not all(-100 < x < 100 for x in growth):
            text = (
                "Real GDP growth must lie between −100 and 100: give annualised rates, in per cent."
            )
            raise InputError(text, "file_paths")
        start = potential = 0.0
        basis = "taken as points from the baseline's growth"
        if settings.path_basis == "level" and economy and "gap" in economy.series:
            start = economy.study.fit.data[economy.series["gap"]].iloc[-1]
            potential = settings.potential_growth
            basis = f"against potential growth of {per_cent(potential, 1)}, from {per_cent(start)}"
        loaded["gap"] = gap_from_growth(np.array(growth), potential, start).tolist()
        texts.append(f"The output gap is built up from annualised real GDP growth, {basis}.")
    if treasury and "rate" in loaded:
        texts.append("The Treasury rate is not used, since the table has the policy rate itself.")
    elif treasury:
        loaded["rate"] = treasury
        texts.append("The Treasury rate is taken as the policy rate.")
    if economy:
        texts.append(f"The first row is taken as {when(economy.periods[0])}.")
    texts.append("The table sets neither the credit spread nor the premium: use their sliders.")
    return [Notice(" ".join(texts), "note")]


def _own_paths(
    given: dict[str, list[float]], settings: Settings, economy: Economy | None, source: str
) -> Shocks:
    """`source` names the setting or key that a path came from, for errors."""
    paths, notices = {key: np.full(settings.quarters, np.nan) for key in PATHS}, []
    for key, values in given.items():
        at_fault = source.format(key)
        if key not in PATHS:
            raise InputError(f"A scenario has no path '{key}'.{suggestion(key, PATHS)}", at_fault)
        label = PATHS[key].lower()
        paths[key][: len(values)] = values[: settings.quarters]
        if len(values) > settings.quarters:
            text = (
                f"The path of the {label} has {counted(len(values), 'quarter')}, of which the "
                f"horizon takes the first {settings.quarters}."
            )
            notices.append(Notice(text, "note"))
        if settings.path_basis == "level":
            if economy is None or key not in economy.series:
                raise InputError(
                    f"The path of the {label} is in levels, and no stress view gives its baseline. "
                    "Choose one that has it, or give the path in points from the baseline.",
                    "path_basis",
                )
            paths[key] -= economy.baseline[economy.series[key]]
        if np.abs(np.nan_to_num(paths[key])).max() > _LARGEST_DEVIATION:
            raise InputError(
                f"The path of the {label} is over {_LARGEST_DEVIATION} points from the baseline. "
                "Give it in per cent, not in basis points.",
                at_fault,
            )
    return Shocks("Your paths", paths, notices=notices)


def _episode(settings: Settings, models: Models, economy: Economy | None) -> Shocks:
    """The changes that followed a past quarter, as deviations from today's baseline."""
    if economy is None or "gap" not in economy.series:
        raise InputError("A past episode needs a stress view with an output gap.", "preset")
    past = pd.DataFrame({key: economy.history(name) for key, name in economy.series.items()})
    past = past.dropna()
    offered, fitted = past.index[:-1], economy.study.periods
    if settings.episode:
        start = economy.study.data.single_period(settings.episode, "episode")
    else:
        seen = past["gap"].loc[fitted[0] : fitted[-1]]
        start = seen.index[deepest_fall(seen.to_numpy(), min(settings.quarters, 8))]
    if start not in offered:
        raise InputError(f"An episode can follow {offered[0]} to {offered[-1]}.", "episode")
    ahead = pd.period_range(start + 1, periods=settings.quarters)
    moves = (past - past.loc[start]).reindex(ahead, columns=list(PATHS))
    known = moves["gap"].notna().cummin()
    moves, ahead = moves.where(known, axis=0), ahead[known]

    def mean_change_bp(monthly: pd.Series | None) -> float | None:
        if monthly is None:
            return None
        levels = monthly.groupby(monthly.index.asfreq("Q")).mean().reindex([start, *ahead])
        return 100 * (levels.iloc[1:].mean() - levels.iloc[0]) if levels.notna().all() else None

    spread, premium = map(mean_change_bp, _market_history(models))
    text = f"The episode replays the changes from {start} to {ahead[-1]}, added to the baseline."
    sizes = {"the credit spread": spread, "the premium": premium}
    if lacking := [name for name, size in sizes.items() if size is None]:
        text += f" The views lack those of {listed(lacking)}, which are taken as zero."
    paths = {key: moves[key].to_numpy() for key in PATHS}
    name, notes = f"Replay of {start} onwards", [Notice(text, "note")]
    if not fitted[0] <= start < fitted[-1]:
        text = (
            f"The episode lies outside the sample of the stress view, {fitted[0]} to {fitted[-1]}."
        )
        notes.append(Notice(text))
    return Shocks(name, paths, spread or 0.0, premium or 0.0, notes, [start, *offered[::-1]])


def _market_history(models: Models) -> tuple[pd.Series | None, pd.Series | None]:
    """The credit spread and the premium in per cent, if the views have their history."""
    spread = premium = None
    if model := models.present.get("decomposition"):
        data = model.unshocked.data
        if data.has("credit_spread") and isinstance(x := data.history("credit_spread"), pd.Series):
            spread = x
    if (model := models.present.get("margins")) and "history" in model.unshocked.report.tables:
        premium = model.unshocked.table("history").set_index("period")["premium"]
    return spread, premium

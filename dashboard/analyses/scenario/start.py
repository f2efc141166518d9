"""A scenario as it is set: its starting point, then the typed paths, then the sliders."""

from dataclasses import replace

import numpy as np

from dashboard.analyses.scenario import episode, supervisor
from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.models import Models
from dashboard.analyses.scenario.settings import SHOCKS, Settings
from dashboard.analyses.scenario.shocks import Shocks, free_paths, own_paths, preset
from dashboard.compute.scenario import with_peak
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import listed


def shocks_of(
    view: View, settings: Settings, data: Dataset, models: Models, economy: Economy | None
) -> Shocks:
    if settings.preset == "episode":
        shocks = episode.shocks(settings, models, economy)
    elif settings.from_file:
        shocks = supervisor.shocks(view, settings, data, models, economy)
    else:
        shocks = preset(settings, models)
    if view.path:
        typed, notices = own_paths(view.path, settings, economy, "path.{}")
        under = free_paths(settings.horizon) if settings.preset == "none" else shocks.paths
        shocks = replace(shocks, paths=under | typed, notices=[*shocks.notices, *notices])
    shocks = _adjusted(shocks, settings, typed=bool(view.path))
    if view.states("credit_spread_bp"):
        shocks = replace(shocks, lacks_spread=False)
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
        undo = Remedy("Undo the sliders", dict.fromkeys(SHOCKS, ""))
        text = f"The sliders override the starting scenario's {labels}."
        caveat = f"We have set the scenario's {labels} ourselves."
        notices.append(Notice(text, "note", [undo], caveat))
    if "credit_spread_bp" in moved:
        notices = [x for x in notices if "credit_spread_bp" not in x.asks]
    return replace(
        shocks,
        name=name,
        paths=paths,
        credit_spread_bp=moved.get("credit_spread_bp", shocks.credit_spread_bp),
        premium_shift_bp=moved.get("premium_shift_bp", shocks.premium_shift_bp),
        notices=notices,
    )

"""What the page's controls show. They are the way out of a fault, so they outlast the report."""

from dataclasses import replace

from dashboard.analyses.scenario.economy import GAP, Economy
from dashboard.analyses.scenario.models import GIVES, Models, economy_of_view, page_title
from dashboard.analyses.scenario.settings import PATHS, PRESETS, TOTALS, Settings
from dashboard.analyses.scenario.shocks import path_labels
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs import compare
from dashboard.analyses.stress.scenario_file import SETTINGS, picker_hints
from dashboard.compute.scenario import peak
from dashboard.library.dataset import Dataset
from dashboard.library.economies import DEMO_ECONOMY
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.library.view_registry import all_views
from dashboard.library.views import View
from dashboard.reports.model import Hint
from dashboard.reports.redaction import is_confidential, redactor

_HIDDEN = Hint(hidden=True)


def choices(
    view: View, s: Settings, data: Dataset, models: Models | None, economy: Economy | None
) -> dict[str, Hint]:
    """The controls that choose the scenario and its models."""
    hints = {"preset": Hint(options=PRESETS | library_scenarios()), **picker_hints(data, s)}
    hints |= {name: _discreet(view, hints[name]) for name in ("preset", "scenario_file")}
    if s.preset != "file":
        hints["scenario_file"] = _HIDDEN
    if not s.from_file:
        hints |= dict.fromkeys(SETTINGS, _HIDDEN)
    hints["file_paths"] = Hint(hidden=not s.from_file or bool(s.scenario_file))
    hints["episode"] = Hint(hidden=s.preset != "episode")
    hints["episode_rule"] = Hint(hidden=s.preset != "episode" or bool(s.episode))
    hints["quarters"] = Hint(s.horizon)
    hints |= {f"path.{x}": Hint(label=f"{y}, by quarter") for x, y in path_labels(economy).items()}
    stress = models.present.get("stress") if models else None
    for key in PATHS:
        hints[f"{key}_series"] = Hint(hidden=stress is None)
        if economy:
            names = dict(zip(economy.study.names[1:], economy.study.labels[1:], strict=True))
            hints[f"{key}_series"] = Hint(economy.series.get(key), names)
        elif stress:
            label, roles = stress.unshocked.data.label, list(stress.view.series)[1:]
            hints[f"{key}_series"] = Hint(options={x: label(x) for x in roles})
    return hints | _views(view, models)


def of_chain(view: View, data: Dataset, chain: Chain) -> dict[str, Hint]:
    s, shocks, economy = chain.settings, chain.shocks, chain.economy
    hints = choices(view, s, data, chain.models, economy)
    hints |= {name: Hint(getattr(chain.totals, name)) for name in (*TOTALS, "mortgage_share")}
    hints |= shocks.file.hints if shocks.file and s.scenario_file else {}
    if shocks.file and s.scenario_file:
        hints["scenario_file"] = replace(hints["scenario_file"], assumed=shocks.file.name)
    unspread = not shocks.credit_spread_bp
    implied = "Implied output gap, at its peak" if economy and economy.slack != GAP else None
    hints |= {
        "gap_shock": Hint(round(peak(chain.deviations["gap"]), 2), label=implied),
        "rate_shock_bp": Hint(round(100 * peak(chain.deviations["rate"]))),
        "credit_spread_bp": Hint(round(shocks.credit_spread_bp)),
        "premium_shift_bp": Hint(round(shocks.premium_shift_bp)),
        "rate_floor": Hint(hidden=economy is None or "rate" not in economy.series),
        "deposit_floor": Hint(hidden="margins" not in chain.models.present),
        "potential_growth": Hint(hidden="potential_growth" not in chain.conversions),
        "okun": Hint(hidden="okun" not in chain.conversions),
        "compare_with": _discreet(view, compare.hint(view, s)),
        "wholesale_share": Hint(
            chain.wholesale_share, borrowed="" if unspread or chain.share_is_known else None
        ),
        "refinancing_months": Hint(borrowed="" if unspread else None),
        "write_off_scale": Hint(chain.write_off_scale, hidden=economy is None),
    }
    if "margins" not in chain.models.present:
        hints["mortgage_share"] = _HIDDEN
    if shocks.episodes:
        chosen, *offered = map(str, shocks.episodes)
        hints["episode"] = Hint(chosen, dict(zip(offered, offered, strict=True)))
    return hints


def _discreet(view: View, hint: Hint) -> Hint:
    """A confidential scenario offers nothing whose name is a lender's."""
    if not is_confidential(view):
        return hint
    redact = redactor(view, {})
    options = {
        value: label
        for value, label in (hint.options or {}).items()
        if value in PRESETS or redact(View(page=view.page, title=label)).title == label
    }
    return replace(hint, options=options)


def _views(view: View, models: Models | None) -> dict[str, Hint]:
    """The stress view sets the economy, and no other economy's views are offered beside it."""
    hints = {}
    redact, views = redactor(view, {}), all_views()
    stress = models.present.get("stress") if models else None
    wanted = stress.economy if stress and stress.economy != DEMO_ECONOMY else ""
    for page in GIVES:
        chosen, model = view.views.get(page, ""), models.present.get(page) if models else None
        options = {
            x.name: redact(x).title or x.name
            for x in views
            if x.page == page
            if page == "stress"
            or x.name == chosen
            or not wanted
            or economy_of_view(x) in ("", wanted)
        }
        hints[f"views.{page}"] = Hint(
            chosen,
            {"": "Left out"} | options,
            label=page_title(page),
            borrowed=model.borrowed if model and page in ("decomposition", "dispersion") else None,
        )
    return hints

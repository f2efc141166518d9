"""The Products tab: this view beside others, each priced on its own data and assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.settings import MAX_COMPARED, Settings
from dashboard.analyses.decomposition.slow_series import carried_text
from dashboard.analyses.decomposition.study import Pricing, price
from dashboard.analyses.decomposition.tabs import rates
from dashboard.analyses.decomposition.tabs.changes import two_dates
from dashboard.analyses.decomposition.tabs.components import stack, summands
from dashboard.analyses.lending_costs import OTHER_RATES
from dashboard.charts.kinds import Line, Plot, Points
from dashboard.charts.theme import nth_colour
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.economies import economy_of
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.reports.dates import date_hint, period_word
from dashboard.reports.model import Card, Columns, Hint, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, counted, sample, when


@dataclass(frozen=True)
class _Comparison:
    periods: pd.PeriodIndex
    parts: dict[str, Columns]
    """Each product's decomposition over those periods, by its title."""
    sources: list[str]
    notices: list[Notice]
    doubt: str
    """That of any of the products' residuals."""


def has_data(view: View, pricing: Pricing) -> bool:
    """Whether there is anything to set beside this view's rate."""
    if any(map(pricing.data.has, ("policy_rate", *OTHER_RATES))):
        return True
    kept = (other.origin != "bundled" for other in _other_views(view).values())
    return any(kept) or has_others(view, pricing)


def section(view: View, pricing: Pricing) -> Section:
    options = {name: other.title or name for name, other in _other_views(view).items()}
    hints = {"compare": Hint(others(view, pricing), options)}
    hints |= {
        f"series.{x}": Hint(label=y, unused=True) for x, y in rates.other_rates(pricing).items()
    }
    compared = _compare(view, pricing)
    x, parts = compared.periods, compared.parts
    over_time = rates.card(pricing, x, {title: y["rate"] for title, y in parts.items()})
    if compared.sources:
        over_time = replace(over_time, note=f"Other sources: {'; '.join(compared.sources)}.")
    if len(pricing.priced) > 1:
        first, last = two_dates(pricing, pricing.priced)
        hints["since"] = date_hint(pricing.priced, last if first == pricing.date else first)
    if len(parts) < 2:
        text = (
            "To draw other products, add their rates in 'Use my data'. To compare their costs "
            "too, save a view for each and choose it here."
        )
        ways = [] if rates.other_rates(pricing) else [Notice(text, "prompt")]
        return Section([over_time], [*compared.notices, *ways], hints=hints, alone=True)
    running = any(np.nansum(y["operating_cost"] + y["fee_income"]) for y in parts.values())
    name = "mark-up" if running else "residual"
    left = {title: 100 * columns["mark_up"] for title, columns in parts.items()}
    shared = ~np.isnan(sum(left.values()))
    cards, notices = [_history(x, left, shared, name)], list(compared.notices)
    if (rows := np.flatnonzero(shared & (x <= pricing.date.asfreq(x.freq)))).size:
        at_date = {
            key: np.array([y[key][rows[-1]] for y in parts.values()]) for key in pricing.parts
        }
        cards.insert(0, _snapshot(list(parts), at_date, x[rows[-1]], name, compared))
    else:
        notices.append(Notice(f"These products share no period up to {when(pricing.date)}."))
    if doubt := compared.doubt.capitalize():
        cards = [replace(y, title=f"{doubt}, {y.title[0].lower()}{y.title[1:]}") for y in cards]
    return Section([over_time, *cards], notices, hints=hints)


def table(view: View, pricing: Pricing) -> pd.DataFrame:
    compared = _compare(view, pricing)
    frames = {title: pd.DataFrame(x, compared.periods) for title, x in compared.parts.items()}
    return pd.concat(frames, names=["product", "period"]).dropna().reset_index()


def others(view: View, pricing: Pricing) -> list[str]:
    """The views chosen; by default, those of this economy that are kept where this one is."""
    if pricing.settings.compare is not None:
        return [name for name in dict.fromkeys(pricing.settings.compare) if name != view.name]
    return list(islice(_kin(view), MAX_COMPARED))


def has_others(view: View, pricing: Pricing) -> bool:
    """Every repaint asks, so it stops at the first."""
    return any(_kin(view) if pricing.settings.compare is None else others(view, pricing))


def _kin(view: View) -> Iterator[str]:
    economy = economy_of(view)
    for name, other in _other_views(view).items():
        if other.origin == view.origin and economy_of(other) == economy:
            yield name


def _other_views(view: View) -> dict[str, View]:
    return {other.name: other for other in views_for("decomposition") if other.name != view.name}


def _compare(view: View, pricing: Pricing) -> _Comparison:
    names, views = others(view, pricing), _other_views(view)
    if len(names) > MAX_COMPARED:
        raise InputError(f"Choose at most {MAX_COMPARED} views to show beside this.", "compare")
    priced, sources, notices = {_title(view, pricing): pricing}, [], []
    for name in names:
        try:
            if name not in views:
                raise InputError("There is no such view of this page.")
            other = views[name]
            result = price(other, Settings.of(other), Dataset(other))
            if _is_synthetic(other, result) != _is_synthetic(view, pricing):
                raise InputError("Synthetic and real data are never drawn together.")
        except InputError as error:
            notices.append(Notice(f"'{name}' is left out. {error}"))
            continue
        title = _title(other, result)
        priced[f"{title} ({name})" if title in priced else title] = result
        sources += [other.source] if other.source else result.data.sources
        notices += [Notice(f"{title}: {text}", "note") for text in other.notes]
        if result.carried:
            notices.append(Notice(f"{title}: {carried_text(result.carried)}.", "note"))

    codes = {result.periods.freqstr for result in priced.values()}
    coarsest = max(codes, key=lambda code: "MQY".index(code[0]))
    if len(codes) > 1:
        notices.append(
            Notice("Products are averaged to the coarsest frequency among them.", "note")
        )
    ends = [x.priced[end].asfreq(coarsest) for x in priced.values() for end in (0, -1)]
    periods = pd.period_range(min(ends), max(ends))
    parts = {title: _averaged(result, periods) for title, result in priced.items()}
    own = [view.source] if view.source else pricing.data.sources
    doubt = next(filter(None, (result.doubt for result in priced.values())), "")
    sources = [x for x in dict.fromkeys(sources) if x not in own]
    return _Comparison(periods, parts, sources, notices, doubt)


def _averaged(pricing: Pricing, periods: pd.PeriodIndex) -> Columns:
    """Each part's mean over the priced periods within each of `periods`; NaN if none."""
    known = ~np.isnan(pricing.parts["residual"])
    rows = pricing.priced.asfreq(periods.freq).asi8 - periods.asi8[0]
    counts = np.bincount(rows, minlength=len(periods))
    return {
        name: np.bincount(rows, x[known], len(periods)) / np.where(counts, counts, np.nan)
        for name, x in pricing.parts.items()
    }


def _title(view: View, pricing: Pricing) -> str:
    return (view.title or view.name) + (" (what if)" if pricing.settings.shock() else "")


def _is_synthetic(view: View, pricing: Pricing) -> bool:
    return view.synthetic or pricing.data.synthetic or pricing.synthetic_add_ons


def _snapshot(
    titles: list[str], parts: Columns, date: pd.Period, name: str, compared: _Comparison
) -> Card:
    left = 100 * parts["mark_up"]
    short = int((left.round() < 0).sum())
    verdict = "every product covered its costs"
    if short:
        verdict = f"{short} of {counted(len(left), 'product')} fell short of cost"
    points = Points("Lending rate", titles, parts["rate"], "rate", "diamond")
    credit = f" Other sources: {'; '.join(compared.sources)}." if compared.sources else ""
    label = ", ".join(filter(None, ("products short of cost", compared.doubt, when(date))))
    return Card(
        "products",
        f"In {when(date)} {verdict}, with {name}s from {bp(left.min())} to {bp(left.max())}",
        f"Per cent, {when(date)}",
        Plot([*stack(titles, summands(parts)), points], horizontal=True, include_zero=True),
        note=f"Each product keeps its own view's assumptions.{credit}",
        figure=KeyFigure(f"{short} of {len(left)}", label),
    )


def _history(x: pd.PeriodIndex, left: Columns, shared: np.ndarray, name: str) -> Card:
    lines = [Line(title, x, left[title], nth_colour(i)) for i, title in enumerate(left)]
    title = f"The {name} of each product"
    if shared.any():
        means = np.array([values[shared].mean() for values in left.values()])
        title = (
            f"The products' {name}s averaged from {bp(means.min())} to {bp(means.max())} over "
            f"the {period_word(x)}s that they share"
        )
    subtitle = f"Basis points, {sample(x)}"
    return Card("product_history", title, subtitle, Plot(lines, decimals=0, include_zero=True))

"""The past: spreads in easing and tightening phases, the premium and its band, and the rates."""

import pandas as pd

from dashboard.analyses.margins.market import Market
from dashboard.analyses.margins.names import COLOURS, spans
from dashboard.analyses.margins.series import all_history
from dashboard.analyses.margins.settings import Settings
from dashboard.charts.kinds import Band, Bars, Line, Plot, Points, Rule
from dashboard.compute.pass_through.cycles import FEWEST_PHASE_MONTHS, compare_phases, tightening
from dashboard.compute.statistics import NORMAL_95
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, format_number, per_cent, sample, when
from dashboard.work.cache import memoize

_PHASE_HEADINGS = {
    "rate": "Spread over",
    "easing_bp": "Easing, bp",
    "tightening_bp": "Tightening, bp",
    "difference_bp": "Difference, bp",
    "std_error_bp": "Standard error, bp",
    "p_value": "p-value",
}


def section(market: Market, settings: Settings, data: Dataset) -> Section:
    if market.published:
        return _published(market)
    phase, tests = _phases(market, data), phases_table(market, data)
    cards = [_spreads_card(market, phase, tests), _premium_card(market)]
    if len(tests):
        cards.insert(1, _phases_card(market, phase, tests))
    return Section([*cards, _levels_card(market, settings)], [_dating_note(market, data)])


def history_table(market: Market, data: Dataset) -> pd.DataFrame:
    frame = market.history
    return (
        frame.assign(
            premium=frame["hibor"] - frame["libor"],
            phase=_phases(market, data).map({0: "easing", 1: "tightening"}),
            crisis=market.rates.crisis,
        )
        .rename_axis("period")
        .reset_index()
    )


def phases_table(market: Market, data: Dataset) -> pd.DataFrame:
    return _compare(market, _phases(market, data).mask(market.rates.crisis))


def _phases(market: Market, data: Dataset) -> pd.Series:
    policy = all_history(data, "policy_rate") if data.has("policy_rate") else None
    return tightening(market.history["libor"], policy)


def _spreads_bp(market: Market) -> pd.DataFrame:
    funding = market.history.drop(columns=["libor", "lending_rate"])
    return 100 * funding.rsub(market.history["lending_rate"], axis=0)


@memoize()
def _compare(market: Market, phase: pd.Series) -> pd.DataFrame:
    rows = [
        (role, x.easing, x.tightening, x.tightening - x.easing, x.std_error, x.p_value)
        for role, spread in _spreads_bp(market).items()
        if (x := compare_phases(spread, phase))
    ]
    return pd.DataFrame(rows, columns=list(_PHASE_HEADINGS))


def _dating_note(market: Market, data: Dataset) -> Notice:
    fallback = f"if {market.names.the('libor')} is above its level six months before"
    if not data.has("policy_rate"):
        return Notice(f"With no policy rate in the view, a month is tightening {fallback}.", "note")
    known, months = all_history(data, "policy_rate").index, market.history.index
    text = "A month is tightening if the policy rate's last move was up."
    if known[0] >= months[0] or known[-1] < months[-1]:
        text += (
            f" That rate runs from {when(known[0])} to {when(known[-1])}; before its first move "
            f"and after its end, a month is tightening {fallback}."
        )
    return Notice(text, "note")


def _spreads_card(market: Market, phase: pd.Series, tests: pd.DataFrame) -> Card:
    names, spreads = market.names, _spreads_bp(market)
    subject = f"{names.opening('lending_rate')}'s spread over {names.the('hibor')}"
    label = f"spread over {names.the('hibor')}"
    if tests.empty:
        figure = KeyFigure(bp(spreads.loc[~market.rates.crisis, "hibor"].mean()), f"mean {label}")
        title = (
            f"{subject} averaged {figure.value}; the "
            f"sample lacks {FEWEST_PHASE_MONTHS} months of each phase to compare"
        )
    else:
        row = tests.iloc[0]
        figure = KeyFigure(bp(row["tightening_bp"]), f"{label} in tightening")
        title = (
            f"{subject} averaged {bp(row['tightening_bp'])} in tightening and "
            f"{bp(row['easing_bp'])} in easing, "
            f"{'a' if row['p_value'] < 0.05 else 'no'} significant difference"
        )
    lines = [
        Line(f"Spread over {names.the(x)}", spreads.index, spreads[x], COLOURS[x]) for x in spreads
    ]
    return Card(
        "spreads",
        title,
        f"{names['lending_rate']} less each funding rate, in basis points, "
        f"{sample(spreads.index)}. Tightening is shaded",
        Plot(lines, decimals=0, spans=spans(phase.index, phase == 1)),
        figure=figure,
    )


def _phases_card(market: Market, phase: pd.Series, tests: pd.DataFrame) -> Card:
    narrower = ((tests["p_value"] < 0.05) & (tests["difference_bp"] < 0)).sum()
    calm = phase[~market.rates.crisis]
    return Card(
        "phases",
        f"Spreads that are significantly narrower in tightening: {narrower} of {len(tests)}",
        f"Means over {(calm == 0).sum()} months of easing and {(calm == 1).sum()} of tightening"
        + ", crisis excluded" * bool(market.rates.crisis.any()),
        table=Table(
            tests.assign(rate=tests["rate"].map(market.names)),
            _PHASE_HEADINGS,
            dict.fromkeys(_PHASE_HEADINGS, 0) | {"p_value": 3},
        ),
        note="Two-sided tests at 5%, with Newey–West errors over twelve months.",
        figure=KeyFigure(
            f"{narrower} of {len(tests)}", "spreads significantly narrower in tightening"
        ),
    )


def _premium_title(levels: dict[str, float]) -> str:
    now = levels["current"]
    place = "below" if now < levels["lower"] else "above" if now > levels["upper"] else "inside"
    return (
        f"The premium is {bp(now)}, {place} its usual band of {format_number(levels['lower'])} to "
        f"{bp(levels['upper'])}, around a mean of {bp(levels['mean'])}"
    )


def _premium_card(market: Market) -> Card:
    frame, levels, crisis = market.history, dict(market.premium_bp), market.rates.crisis
    months, calm = frame.index, market.rates.premium_bp
    assert calm is not None
    lower, mean, upper = ([levels[x]] * len(months) for x in ("lower", "mean", "upper"))
    return Card(
        "premium",
        _premium_title(levels),
        f"{market.names['hibor']} less {market.names.the('libor')}, in basis points, "
        f"{sample(months)}",
        Plot(
            [
                Band(f"Mean ± {NORMAL_95} standard deviations", months, lower, upper),
                Line("Mean", months, mean, "grey", "dash", 1.5),
                Line("Premium", months, 100 * (frame["hibor"] - frame["libor"])),
            ],
            decimals=0,
            spans=spans(months, crisis, "Crisis"),
        ),
        note=f"The mean and the band are those of the months since {when(calm.index[0])}"
        + ", without crises" * (len(calm) <= calm.index[-1].ordinal - calm.index[0].ordinal)
        + ".",
        figure=KeyFigure(bp(levels["current"]), f"premium, {when(market.month)}"),
    )


def _levels_card(market: Market, settings: Settings) -> Card:
    frame, names, splice = market.history, market.names, market.rates.splice
    months, last = frame.index, frame.iloc[-1]
    lines = [Line(names[x], months, frame[x], COLOURS[x]) for x in frame if x != "libor"]
    rules = []
    if splice is None:
        lines.append(Line(names["libor"], months, frame["libor"], COLOURS["libor"]))
    else:
        successor = f"{names['sofr']} {bp(settings.fallback_spread_bp, signed=True)}"
        after = frame["libor"].loc[splice.month :]
        if splice.month > months[0]:
            before = frame["libor"].loc[: splice.month - 1]
            lines.append(Line(names["libor_before"], before.index, before, COLOURS["libor"]))
            rules = [Rule(splice.month, label="Splice")]
        lines.append(Line(successor, after.index, after, COLOURS["libor"], "dot"))
    return Card(
        "levels",
        f"In {when(months[-1])} {names.the('lending_rate')} was {per_cent(last['lending_rate'])}, "
        f"{names.the('hibor')} {per_cent(last['hibor'])} and {names.the('libor')} "
        f"{per_cent(last['libor'])}",
        f"Per cent, {sample(months)}",
        Plot(lines, rules=rules, include_zero=True),
        figure=KeyFigure(
            per_cent(last["lending_rate"]),
            f"{names.the('lending_rate').removeprefix('the ')}, {when(months[-1])}",
        ),
    )


def _published(market: Market) -> Section:
    spreads, levels = hkma()["spread_bp"], dict(market.premium_bp)
    phases = {"Easing": spreads["easing"], "Tightening": spreads["tightening"]}
    period = "1989 to 2004 without the Asian crisis, as published"
    cards = [
        Card(
            "spreads",
            f"The spread over HIBOR averaged {bp(phases['Tightening'])} in tightening and "
            f"{bp(phases['Easing'])} in easing, a significant difference",
            f"Best lending rate less HIBOR, in basis points, {period}",
            Plot([Bars("Spread", list(phases), list(phases.values()), labelled=True)], decimals=0),
            half=True,
            figure=KeyFigure(bp(phases["Tightening"]), "spread over HIBOR in tightening"),
        ),
        Card(
            "premium",
            _premium_title(levels),
            f"HIBOR less LIBOR, in basis points, {period}",
            Plot(
                [
                    Band("Usual band", ["Premium"], [levels["lower"]], [levels["upper"]]),
                    Points("Mean", ["Premium"], [levels["mean"]]),
                    Points(
                        when(market.month), ["Premium"], [levels["current"]], "highlight", "diamond"
                    ),
                ],
                decimals=0,
            ),
            half=True,
        ),
    ]
    text = "The paper prints no monthly data. A view with series shows its own history here."
    return Section(cards, [Notice(text, "note", audience="")])

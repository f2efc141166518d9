"""The key figures, and the arithmetic behind each."""

from dataclasses import replace
from functools import partial

from dashboard.analyses.margins.names import loans
from dashboard.analyses.margins.series import ACTUAL_RATES
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.analyses.margins.stability import bands_failed, doubt
from dashboard.analyses.margins.study import Key, Outlook
from dashboard.analyses.margins.tabs.paper import published_net_bp
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import KeyFigure
from dashboard.reports.wording import bp, counted, format_number, per_cent, when

_MOST = 5
_SHOCKS = ("libor_change_bp", "premium_target_bp")


def key_figures(outlook: Outlook) -> list[KeyFigure]:
    """Levels where today's pricing is known, and else changes."""
    market, (book, funding) = outlook.market, outlook.focus
    doubtful = doubt(market, outlook.settings.window_months)
    keys = [(book, x) for x in dict.fromkeys([funding, *outlook.sources])]
    if book in outlook.priced:
        printed = published_net_bp(outlook)
        figures = [level_figure(outlook, key, printed) for key in keys]
        if not (market.published or doubtful or bands_failed(market, outlook.mixes[funding])):
            figures.insert(1, _chance(outlook))
    else:
        figures = [change_figure(outlook, key) for key in keys]
    if doubtful:
        figures = list(map(_unreliable, figures))
    if len(figures) < 3:
        follows = move_figure(outlook, "lending_rate")
        figures += [move_figure(outlook, "hibor"), _unreliable(follows) if doubtful else follows]
    return figures[:_MOST]


def _unreliable(figure: KeyFigure) -> KeyFigure:
    return replace(figure, label=f"{figure.label} (unreliable model)", adverse=False)


def _source(outlook: Outlook, funding: str) -> str:
    return SOURCES[funding].lower() + ", at a posted rate" * outlook.on_posted_rate(funding)


def level_figure(outlook: Outlook, key: Key, printed: dict[Key, float]) -> KeyFigure:
    end = outlook.margins[key][-1]
    label = "margin: " * (key == outlook.focus)
    label += f"{BOOKS[key[0]].lower()} on {_source(outlook, key[1])}"
    if key in printed:
        label += f" (paper:\N{NO-BREAK SPACE}{format_number(printed[key])})"
    return KeyFigure(bp(end), label, round(end) < 0, partial(margin_term, outlook, key))


def change_figure(outlook: Outlook, key: Key) -> KeyFigure:
    change = outlook.margins[key][-1] - outlook.margins[key][0]

    def arithmetic() -> Term:
        causes, row = outlook.causes(), outlook.keys.index(key)
        roles = ("lending_rate", *outlook.mixes[key[1]])
        rates = [name for role in roles for name in _input(outlook, role)]
        parts = [
            Term("Drift, with no shock", causes["drift_bp"][row], "bp", inputs=rates),
            Term(outlook.market.names["libor"], causes["libor_bp"][row], "bp", inputs=_SHOCKS[:1]),
            Term("Premium", causes["premium_bp"][row], "bp", inputs=_SHOCKS[1:]),
        ]
        return Term(
            f"Change in the margin on {loans(*key)}", change, "bp", parts, date=_span(outlook)
        )

    label = f"change in margin on {_source(outlook, key[1])}"
    return KeyFigure(bp(change, signed=True), label, round(change) < 0, arithmetic)


def move_figure(outlook: Outlook, role: str) -> KeyFigure:
    path, names = outlook.paths[role], outlook.market.names
    change = 100 * (path[-1] - path[0])

    def arithmetic() -> Term:
        parts = [_rate(outlook, role), _today(outlook, role)]
        return Term(f"Change in {names.the(role)}", change, "bp", parts, "difference")

    label = f"{names.the(role).removeprefix('the ')} in {counted(len(path) - 1, 'month')}"
    return KeyFigure(bp(change, signed=True), label, arithmetic=arithmetic)


def _chance(outlook: Outlook) -> KeyFigure:
    chance, draws = outlook.chances_negative[outlook.focus], outlook.settings.draws

    def arithmetic() -> Term:
        note = "simulations of the models' errors, with the scenario taken as given"
        parts = [
            Term("Draws that end below zero", round(chance * draws / 100), note=note),
            Term("Draws", draws, inputs=["draws"]),
        ]
        return Term("Chance of a margin below zero", chance, "%", parts, "ratio", decimals=1)

    # No number of draws shows that something is certain.
    words = "<1%" if chance < 1 else ">99%" if chance > 99 else per_cent(chance, 0)
    return KeyFigure(words, "chance below zero, in this scenario", chance >= 50, arithmetic)


def margin_term(outlook: Outlook, key: Key) -> Term:
    """A net margin at the horizon, from the rates and the costs."""
    s = outlook.settings
    parts = [
        _mortgage(outlook, key[0]),
        _funding(outlook, key[1]),
        Term("Operating cost", s.operating_cost_bp, "bp", inputs=["operating_cost_bp"]),
        Term("Credit cost", s.credit_cost_bp, "bp", inputs=["credit_cost_bp"]),
    ]
    end, date = outlook.margins[key][-1], when(outlook.market.month + s.months)
    return Term(f"Net margin on {loans(*key)}", end, "bp", parts, "difference", date=date)


def _mortgage(outlook: Outlook, book: str) -> Term:
    s, terms = outlook.settings, outlook.terms

    def leg(label: str, role: str, name: str, sign: int) -> Term:
        seen = terms.observed.get(name)
        inputs = [f"series.{ACTUAL_RATES[seen]}" if seen else name]
        date = when(outlook.market.rates.actual[seen][0]) if seen else ""
        gap = Term(
            "Spread" if sign > 0 else "Discount", terms.bp[name], "bp", inputs=inputs, date=date
        )
        value = outlook.paths[role][-1] + sign * gap.value / 100
        return Term(
            label, value, "%", [_rate(outlook, role), gap], "sum" if sign > 0 else "difference"
        )

    plain = leg("Discounted rate", "lending_rate", f"{book}_discount_bp", -1)
    legs = [
        leg("Linked rate", "hibor", "hibor_spread_bp", 1),
        leg("Cap", "lending_rate", "cap_discount_bp", -1),
    ]
    capped = Term("Capped rate", min(x.value for x in legs), "%", legs, "min")
    earned = outlook.mortgage_rate(book, outlook.paths)[-1]
    if book == "portfolio":
        shares = ((plain, 100 - s.capped_share), (capped, s.capped_share))
        parts = [_weighted(rate, share, "capped_share") for rate, share in shares if share]
        return Term("Mortgage rate", earned, "%", parts) if s.capped_share else plain
    rate = capped if s.product == "capped" else plain
    if not s.cash_rebate:
        return rate
    inputs = ["cash_rebate", "rebate_years"]
    rebate = Term("Rebate written off", 100 * (rate.value - earned), "bp", inputs=inputs)
    return Term("Mortgage rate", earned, "%", [rate, rebate], "difference")


def _funding(outlook: Outlook, funding: str) -> Term:
    mix, deposits = outlook.mixes[funding], 100 * outlook.deposit_share(funding)
    parts = [
        _weighted(_rate(outlook, role), 100 * share, "interbank_share")
        for role, share in mix.items()
        if share
    ]
    if deposits:
        cost = outlook.settings.acquiring_cost_bp
        acquiring = Term("Acquiring deposits", cost, "bp", inputs=["acquiring_cost_bp"])
        parts.append(_weighted(acquiring, deposits, "interbank_share"))
    cost = outlook.funding_cost(funding, outlook.paths)[-1]
    return Term("Funding cost", cost, "%", parts) if len(parts) > 1 else parts[0]


def _weighted(term: Term, share: float, setting: str) -> Term:
    if share == 100:
        return term
    parts = [term, Term("Share", share, "%", inputs=[setting], decimals=0)]
    return Term(f"{term.label}, weighted", term.value * share / 100, term.unit, parts, "product")


def _rate(outlook: Outlook, role: str) -> Term:
    """At the horizon."""
    path, typed = outlook.paths[role], role == "composite_rate" and outlook.typed_composite
    note = "" if role == "hibor" or typed else "from its model of pass-through"
    inputs = [*_SHOCKS, *["composite_pass_through"] * typed]
    move = Term("Move in the scenario", 100 * (path[-1] - path[0]), "bp", inputs=inputs, note=note)
    date = when(outlook.market.month + outlook.settings.months)
    return Term(outlook.market.names[role], path[-1], "%", [_today(outlook, role), move], date=date)


def _today(outlook: Outlook, role: str) -> Term:
    market = outlook.market
    return Term(
        f"{market.names[role]} today",
        outlook.paths[role][0],
        "%",
        inputs=_input(outlook, role),
        date=when(market.month),
        note="as the HKMA's paper gives it" * market.published,
    )


def _input(outlook: Outlook, role: str) -> list[str]:
    if role == "composite_rate" and outlook.typed_composite:
        return [role]
    return [] if outlook.market.published else [f"series.{role}"]


def _span(outlook: Outlook) -> str:
    month = outlook.market.month
    return f"{when(month)} to {when(month + outlook.settings.months)}"

"""The opening tab: from baseline profit to stressed profit, and the write-offs behind it."""

from dataclasses import replace
from functools import partial

import pandas as pd

from dashboard.analyses.scenario import effects, headline, terms
from dashboard.analyses.scenario.effects import was
from dashboard.analyses.scenario.settings import SHOCKS, TOTALS
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs import book, lending
from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.losses import reading, rounded, share, unit_of
from dashboard.charts.kinds import Plot, Step, Waterfall
from dashboard.compute.scenario import Profit
from dashboard.reports.asking import confirm
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import listed, mid_sentence, per_cent, sample, when

ITEMS = {
    "credit_losses": ("Credit losses", "expected_loss"),
    "mortgage_margin": ("Mortgage margin", "policy_rate"),
    "credit_spread": ("Credit spread", "funding"),
}
"""Each part of the change in profit, with its label and colour."""


_FUNDING = {"wholesale_share", "refinancing_months"}


def section(chain: Chain) -> Section:
    cards = [] if chain.profit is None else [_profit_card(chain, chain.profit)]
    cards += write_off_cards(chain)
    shown = cards or book.section(chain).cards[:1] or lending.section(chain).cards[:1]
    return Section(shown, _gaps(chain))


def key_figures(chain: Chain) -> list[KeyFigure]:
    """All but the loan tape's, which can take a while to price."""
    figures = [] if chain.profit is None else _profit_figures(chain, chain.profit)
    if (economy := chain.economy) and chain.write_offs is not None:
        if not figures and chain.write_off_scale:
            total = terms.total_losses(chain)
            label = f"of loans lost in {headline.span(chain.shocks.span)}"
            figures.append(KeyFigure(share(total.value), label, arithmetic=lambda: total))
        x = effects.write_offs(chain)[0]
        value = rounded(x.change, signed=True) + " pp" * bool(x.unit)
        label = f"{mid_sentence(economy.study.labels[0])}, at the largest effect"
        figures.append(KeyFigure(value, label, arithmetic=partial(terms.largest_effect, chain, x)))
    figures += [
        lending.residual_figure(chain, x, "on new loans") for x in effects.new_loans(chain)[1:]
    ]
    figures += [lending.lenders_figure(chain, x) for x in effects.lenders(chain)]
    return [*figures, *book.figures(chain)][:5]


def _is_borrowed(chain: Chain, profit: Profit) -> bool:
    """Whether the cost of funding rests on defaults, while the credit losses can stand alone."""
    return not _FUNDING.isdisjoint(chain.borrowed) and "credit_losses" in profit.changes


def _profit_figures(chain: Chain, profit: Profit) -> list[KeyFigure]:
    money, items, lost = chain.totals.money, list(profit.changes), "in profit"
    label = f"stressed profit {was(money(profit.baseline))}"
    whole = partial(terms.stressed_profit, chain, profit)
    figures = [KeyFigure(money(profit.stressed), label, profit.stressed < 0, whole)]
    if _is_borrowed(chain, profit):
        items, lost = ["credit_losses"], "in extra write-offs"
        losses = partial(terms.cost, chain, profit, items[0])
        figures = [
            KeyFigure(money(-profit.changes[items[0]]), "extra credit losses", False, losses)
        ]
    if chain.totals.tier1:
        size = -100 * sum(profit.changes[x] for x in items) / chain.totals.tier1
        label = f"of Tier 1 {'gained in profit' if round(size, 1) < 0 else f'lost {lost}'}"
        ratio = partial(terms.share_of_tier1, chain, profit, items)
        figures.append(KeyFigure(per_cent(abs(size), 1), label, False, ratio))
    return figures


def profit_table(chain: Chain, profit: Profit) -> pd.DataFrame:
    items = {
        "baseline_profit": profit.baseline,
        **profit.changes,
        "stressed_profit": profit.stressed,
    }
    table = pd.DataFrame(items.items(), columns=["item", "amount"])
    return table.assign(share_of_tier1=100 * table["amount"] / (chain.totals.tier1 or float("nan")))


def write_off_cards(chain: Chain) -> list[Card]:
    economy = chain.economy
    if economy is None or chain.write_offs is None:
        return []
    study, given = economy.study, economy.periods[: chain.shocks.span]
    filled = ", after which the model fills it in" * (len(given) < len(economy.periods))
    moved = chain.shocks.file.moved_to(study) if chain.shocks.file else ""
    finding, figure = _write_off_finding(chain)
    return [
        Card(
            "write_offs",
            f"{chain.shocks.name}{moved}: {finding}",
            f"{unit_of(study)}; the scenario is {sample(given)}{filled}{study.leaving_out}",
            replace(path_plot(chain, economy.first), title=""),
            note=f"{economy.drift} {economy.verdict}".strip(),
            inputs=path_inputs(chain),
            figure=figure,
        )
    ]


def path_inputs(chain: Chain) -> list[str]:
    """What the economy's paths rest on."""
    given = [x for x in ("gap_shock", "rate_shock_bp") if x in chain.view.settings]
    typed = [f"path.{name}" for name in chain.view.path]
    typed += ["scenario_file"] * bool(chain.shocks.file and chain.settings.scenario_file)
    return [*["views.stress"] * bool(chain.economy), *typed, *given, *chain.conversions]


def _write_off_finding(chain: Chain) -> tuple[str, KeyFigure | None]:
    """Within the scenario's own span, since what follows it is only the model's."""
    assert chain.economy is not None and chain.write_offs is not None
    study, span = chain.economy.study, chain.shocks.span
    calm, stressed = (path[:span] for path in chain.write_offs)
    subject = study.subject
    if cause := headline.why_losses_ease(chain):
        return f"doubtful, as a downturn lowers {subject}; likely because {cause}", None
    if (stressed - calm).sum() < 0:
        values, time, words = (
            (calm.mean(), stressed.mean()),
            f"over {headline.span(span)}",
            "an average",
        )
        label = f"average of {study.called()} in the scenario"
    else:
        at = int(stressed.argmax())
        values, time, words = (
            (calm[at], stressed[at]),
            f"in {when(chain.economy.periods[at])}",
            "a peak",
        )
        label = f"peak of {study.called()} in the scenario, {when(chain.economy.periods[at])}"
    usual, found = (reading(study, x) for x in values)
    if abs(stressed - calm).max() < 0.005 and usual == found:
        return f"{'next to ' * bool(abs(stressed - calm).max() > 1e-9)}no effect on {subject}", None
    end = headline.provisos(chain)
    finding = f"{words} of {found} for {subject} {time}, against a baseline of {usual}{end}"
    return finding, KeyFigure(found, label)


def path_plot(chain: Chain, name: str) -> Plot:
    """One of the VAR's series: its recent past, its baseline and the scenario."""
    assert chain.economy is not None and chain.levels is not None
    study = chain.economy.study
    baseline, scenario = map(study.readable, (chain.economy.unshocked, chain.levels))
    lines = [forecasts.baseline(baseline), forecasts.Future("Scenario", scenario)]
    at = study.names.index(name)
    plot = forecasts.future_plot(study, at, lines, outturn=chain.economy.later[:, at])
    return replace(plot, include_zero=True)


def _profit_finding(chain: Chain, profit: Profit) -> tuple[str, KeyFigure | None]:
    totals, span, place = chain.totals, headline.span(chain.settings.horizon), headline.where(chain)
    money = totals.money

    def of_tier1(amount: float, words: str) -> str:
        size = per_cent(100 * abs(amount) / totals.tier1, 1) if totals.tier1 else ""
        return f", {words}{size} of Tier 1" * bool(size)

    if cause := headline.why_profit_gains(chain):
        return f"doubtful, as {place}profit rises under stress; likely because {cause}", None
    if cause := headline.why_losses_ease(chain):
        return f"doubtful, as a downturn lowers {place}credit losses; likely because {cause}", None
    end, figure = headline.provisos(chain), _profit_figures(chain, profit)[0]
    if _is_borrowed(chain, profit):
        losses = -profit.changes["credit_losses"]
        size = f"{money(abs(losses))} {'higher' if losses >= 0 else 'lower'}"
        return f"{place}credit losses over {span} are {size}{of_tier1(losses, 'or ')}{end}", figure
    absent = ["credit losses"] * ("credit_losses" not in profit.changes)
    absent += ["any rise in funding costs"] * chain.shocks.lacks_spread
    end += f", before {listed(absent)}" if absent else ""
    if not round(profit.loss, totals.decimals):
        return f"{place}profit over {span} stays at {money(profit.baseline)}{end}", figure
    end += ", on borrowed funding terms" * (not _FUNDING.isdisjoint(chain.borrowed))
    return (
        f"{place}profit over {span} {'falls' if profit.loss > 0 else 'rises'} from "
        f"{money(profit.baseline)} to {money(profit.stressed)}{of_tier1(profit.loss, 'by ')}{end}"
    ), figure


def _profit_card(chain: Chain, profit: Profit) -> Card:
    totals, economy = chain.totals, chain.economy
    subtitle = f"Before tax, on constant loans of {totals.money(totals.loans or 0)}"
    if "mortgage_margin" in profit.changes:
        subtitle += f", of which {totals.mortgage_share:g}% are mortgages"
    note = ""
    if economy and "credit_losses" in profit.changes:
        subtitle += f". Losses follow {economy.study.subject}{economy.study.leaving_out}"
        note = economy.verdict
        if chain.write_off_scale != 1:
            note += (
                f" Each point of {economy.study.called()} counts as losses of "
                f"{chain.write_off_scale:g}% of loans a year."
            )
    steps = [
        Step("Baseline profit", profit.baseline, total=True),
        *(Step(ITEMS[item][0], value, ITEMS[item][1]) for item, value in profit.changes.items()),
        Step("Stressed profit", profit.stressed, total=True),
    ]
    finding, figure = _profit_finding(chain, profit)
    title = f"{chain.shocks.name}: {finding}"
    chart, inputs = Waterfall(steps, totals.decimals), _profit_inputs(chain, profit)
    return Card("profit", title, subtitle, chart, note=note.strip(), inputs=inputs, figure=figure)


def _profit_inputs(chain: Chain, profit: Profit) -> list[str]:
    """New lending's views play no part in it."""
    given = [x for x in (*TOTALS, "mortgage_share", *SHOCKS) if x in chain.view.settings]
    funding = sorted(_FUNDING) if profit.changes["credit_spread"] else []
    margins = ["views.margins"] * ("mortgage_margin" in profit.changes)
    return list(dict.fromkeys([*path_inputs(chain), *margins, *given, *funding]))


def _asked(chain: Chain) -> list[Notice]:
    """One prompt. The totals come first, and their boxes stay put until all are settled."""
    no_capital = chain.totals.tier1 is None and not chain.view.states("tier1")
    totals = chain.profit is None or no_capital
    names = [x for x in chain.borrowed if not (totals and x in _FUNDING)]
    ways = [confirm(chain.view, names, "Confirm the borrowed figures")] * bool(names)
    if "potential_growth" in names and chain.shocks.file:
        ways += chain.shocks.file.past_growth()
    if not totals:
        text = "The result rests on these borrowed figures. Type your own, or confirm them."
        return [Notice(text, "prompt", ways, asks=names)] * bool(names)
    ways += [confirm(chain.view, ["tier1"], "Leave capital out")] * (chain.profit is not None)
    text = "For the effect on profit and capital, give the totals here or under Balance sheet."
    return [Notice(text, "prompt", ways, asks=[*TOTALS, *names])]


def _gaps(chain: Chain) -> list[Notice]:
    """What the profit lacks, each with the boxes that give it."""
    asked = _asked(chain)
    if chain.profit is None:
        return asked
    parts = {"credit_losses": "credit losses", "mortgage_margin": "the mortgage margin"}
    lacks_share = chain.margin_bp is not None and chain.totals.mortgage_share is None
    absent = [x for x in parts if x not in chain.profit.changes]
    if "credit_losses" not in absent and not lacks_share:
        return asked  # With no margins view, a note says what is left out.
    text = caveat = f"This profit leaves out {listed([parts[x] for x in absent])}."
    asks = ["mortgage_share"] * lacks_share
    text += " Give the share of mortgages." * lacks_share
    if chain.write_offs is not None and chain.write_off_scale is None:
        text += " The stress view's first series is not write-offs: say what a point of it costs."
        asks.append("write_off_scale")
    return [Notice(text, audience=caveat, asks=asks), *asked]

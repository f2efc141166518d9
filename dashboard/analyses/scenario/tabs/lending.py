"""New lending in the scenario: the rate that it needs, and who and what falls short of it."""

from dashboard.analyses.loans.study import portion
from dashboard.analyses.scenario import effects
from dashboard.analyses.scenario.effects import Effect, was
from dashboard.analyses.scenario.study import Chain
from dashboard.charts.kinds import Bars, Plot, Step, Waterfall
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, format_number, per_cent


def section(chain: Chain) -> Section:
    passed, cards, figures = chain.passed, [], []
    given = (
        f"defaults ×{format_number(passed.pd_multiplier, 2)} and funding "
        f"{bp(passed.funding_shift_bp, signed=True)} against the rates charged"
    )
    if prices := effects.new_loans(chain):
        rate, residual = prices
        cards.append(_price_card(chain, rate, residual))
        label = f"needed on new loans {was(per_cent(rate.no_shock))}"
        figures.append(KeyFigure(per_cent(rate.scenario), label))
        label = f"residual if not repriced {was(bp(residual.no_shock))}"
        figures.append(KeyFigure(bp(residual.scenario), label, round(residual.scenario) < 0))
    counts, shares = effects.lenders(chain), effects.tape(chain)
    paired = bool(counts and shares)
    for x in counts:
        title = (
            f"{format_number(x.scenario)} {x.unit} lenders would price below cost, against "
            f"{format_number(x.no_shock)} with no shock"
        )
        cards.append(Card("lenders", title, f"Lenders, with {given}", _bars(x), half=paired))
        label = f"lenders below cost {was(format_number(x.no_shock))}"
        figures.append(KeyFigure(f"{format_number(x.scenario)} {x.unit}", label, x.change > 0))
    for x in shares:
        title = (
            f"{per_cent(x.scenario, 1)} of lending would be underpriced, against "
            f"{per_cent(x.no_shock, 1)} with no shock"
        )
        subtitle = f"Per cent of the loan tape, with {given}"
        cards.append(Card("tape", title, subtitle, _bars(x), half=paired))
        label = f"of lending underpriced {was(portion(x.no_shock))}"
        figures.append(KeyFigure(portion(x.scenario), label, x.change > 0))
    if not cards:
        text = "Under Views, choose one for Rate decomposition, Lender dispersion or Loan pricing."
        return Section([], [Notice(text, "prompt")])
    text = (
        "These shortfalls are not added to the loss of profit: the defaults are already in the "
        "write-offs, and the funding cost in the existing book."
    )
    figures.append(KeyFigure(f"×{format_number(passed.pd_multiplier, 2)}", "default probabilities"))
    return Section(cards, [Notice(text, "note")], figures)


def _bars(effect: Effect) -> Plot:
    x, y = ["No shock", "Scenario"], [effect.no_shock, effect.scenario]
    bars = Bars(effect.label, x, y, colours=["baseline", "highlight"], labelled=True)
    return Plot([bars], decimals=effect.decimals, include_zero=True)


def _price_card(chain: Chain, rate: Effect, residual: Effect) -> Card:
    passed = chain.passed
    losses_bp = 100 * rate.change - passed.market_bp - passed.spread_bp
    steps = [
        Step("Rate today", rate.no_shock, total=True),
        Step("Market rates", passed.market_bp / 100, "policy_rate"),
        Step("Credit spread", passed.spread_bp / 100, "funding"),
        Step("Expected loss", losses_bp / 100, "expected_loss"),
        Step("Rate needed", rate.scenario, total=True),
    ]
    charged = rate.no_shock + passed.tracked_bp / 100
    return Card(
        "price",
        f"New loans would need {per_cent(rate.scenario)}; with no repricing they earn "
        f"{per_cent(charged)}, and the residual is {bp(residual.scenario)}",
        f"Per cent, to keep today's residual of {bp(residual.no_shock)}. {chain.shocks.name}",
        Waterfall(steps, 2),
        note=f"With no repricing, rates follow {chain.settings.tracking_link:g}% of the move in "
        "market rates, and nothing else.",
    )

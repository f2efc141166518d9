"""New lending in the scenario: the rate that it needs, and who and what falls short of it."""

from functools import partial

import numpy as np

from dashboard.analyses.loans.study import portion
from dashboard.analyses.scenario import effects, headline, terms
from dashboard.analyses.scenario.effects import Effect, was
from dashboard.analyses.scenario.models import LENDING
from dashboard.analyses.scenario.notices import proposals
from dashboard.analyses.scenario.study import Chain
from dashboard.charts.kinds import Bars, Plot, Step, Waterfall
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, format_number, per_cent


def section(chain: Chain) -> Section:
    passed, cards, figures = chain.passed, [], []
    given = (
        f"defaults ×{format_number(passed.pd_multiplier, 2)} and funding "
        f"{bp(passed.funding_shift_bp, signed=True)} against the rates charged. {chain.shocks.name}"
    )
    if prices := effects.new_loans(chain):
        rate, residual = prices
        label = f"needed on new loans {was(per_cent(rate.no_shock))}"
        needed = partial(terms.required_rate, chain, rate, residual)
        figures.append(KeyFigure(per_cent(rate.scenario), label, arithmetic=needed))
        figures.append(residual_figure(chain, residual, "if not repriced"))
        cards.append(_price_card(chain, rate, residual, figures[-1]))
    counts, shares, doubts = effects.lenders(chain), effects.tape(chain), []
    if shares and chain.models.present["loans"].calm.signals.get("doubtful"):
        caveat = "No share of underpriced loans is given, as their pricing rests on placeholders."
        shares, doubts = [], [Notice(f"{caveat} Give the inputs on Loan pricing.", audience=caveat)]
    paired = bool(counts and shares)
    for x in counts:
        title = (
            f"{x.written(x.scenario)} {x.unit} {headline.where(chain, 'dispersion')}lenders "
            f"would price below cost, against {x.written(x.no_shock)} with no shock"
        )
        title = "On borrowed costs, " * bool(chain.models.present["dispersion"].borrowed) + title
        title = title[0].upper() + title[1:]
        subtitle = f"Lenders, with {given}"
        figures.append(lenders_figure(chain, x))
        cards.append(Card("lenders", title, subtitle, _bars(x), half=paired, figure=figures[-1]))
    for x in shares:
        title = (
            f"{per_cent(x.scenario, x.decimals)} of "
            f"{headline.where(chain, 'loans')}lending would be underpriced, against "
            f"{per_cent(x.no_shock, x.decimals)} with no shock"
        )
        subtitle = f"Per cent of the loan tape, with {given}"
        label = f"of lending underpriced {was(portion(x.no_shock))}"
        figure = KeyFigure(per_cent(x.scenario, x.decimals), label)
        cards.append(Card("tape", title, subtitle, _bars(x), half=paired, figure=figure))
        priced = partial(terms.repriced, chain, x, "loans")
        figures.append(KeyFigure(portion(x.scenario), label, x.change > 0, priced))
    if not cards:
        text = "Under Views, choose one for Rate decomposition, Lender dispersion or Loan pricing."
        return Section([], doubts or [Notice(text, "prompt", proposals(chain.models, LENDING))])
    text = (
        "These shortfalls are not added to the loss of profit: the defaults are already in the "
        "write-offs, and the funding cost in the existing book."
    )
    value, how = f"×{format_number(passed.pd_multiplier, 2)}", partial(terms.pd_multiplier, chain)
    figures.append(KeyFigure(value, "default probabilities", arithmetic=how))
    return Section(cards, [*doubts, Notice(text, "note")], figures)


def residual_figure(chain: Chain, x: Effect, words: str) -> KeyFigure:
    """Its level, unless that rests on borrowed costs."""
    if chain.models.present["decomposition"].borrowed:
        lost = partial(terms.residual_lost, chain, x)
        return KeyFigure(bp(-x.change), f"of residual lost {words}", round(x.change) < 0, lost)
    label, level = f"residual {words} {was(bp(x.no_shock))}", partial(terms.residual, chain, x)
    return KeyFigure(bp(x.scenario), label, round(x.scenario) < 0, level)


def lenders_figure(chain: Chain, x: Effect) -> KeyFigure:
    cost = "borrowed costs" if chain.models.present["dispersion"].borrowed else "cost"
    label = f"lenders below {cost} {was(x.written(x.no_shock))}"
    priced = partial(terms.repriced, chain, x, "dispersion")
    return KeyFigure(
        f"{x.written(x.scenario)} {x.unit}", label, x.scenario > np.nan_to_num(x.no_shock), priced
    )


def _bars(effect: Effect) -> Plot | None:
    if np.isnan(effect.no_shock) and np.isnan(effect.scenario):
        return None
    x, y = ["No shock", "Scenario"], [effect.no_shock, effect.scenario]
    bars = Bars(effect.label, x, y, colours=["baseline", "highlight"], labelled=True)
    return Plot([bars], decimals=effect.decimals, include_zero=True)


def _price_card(chain: Chain, rate: Effect, residual: Effect, figure: KeyFigure) -> Card:
    passed = chain.passed
    losses_bp = 100 * rate.change - passed.market_bp - passed.spread_bp
    steps = [
        Step("Rate today", rate.no_shock, total=True),
        Step("Market rates", passed.market_bp / 100, "policy_rate"),
        Step("Credit spread", passed.spread_bp / 100, "funding"),
        Step("Expected loss", losses_bp / 100, "expected_loss"),
        Step("Rate needed", rate.scenario, total=True),
    ]
    charged, model = rate.no_shock + passed.tracked_bp / 100, chain.models.present["decomposition"]
    left, today = f"the residual is {bp(residual.scenario)}", f" of {bp(residual.no_shock)}"
    if model.borrowed:
        left, today = f"the residual moves by {bp(residual.change, signed=True)}", ""
    loans = f"New {headline.where(chain, 'decomposition')}loans"
    return Card(
        "price",
        f"{loans} would need {per_cent(rate.scenario)}; with no repricing they earn "
        f"{per_cent(charged)}, and {left}"
        + ", before any rise in funding costs"
        * chain.shocks.lacks_spread,
        f"Per cent, to keep today's residual{today}. {model.title}. {chain.shocks.name}",
        Waterfall(steps, 2),
        note=f"With no repricing, rates follow {chain.settings.tracking_link:g}% of the move in "
        "market rates, and nothing else.",
        figure=figure,
    )

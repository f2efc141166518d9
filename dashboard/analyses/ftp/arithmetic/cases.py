"""The arithmetic of the seven cases."""

from dataclasses import replace

import numpy as np

from dashboard.analyses.ftp.arithmetic import terms
from dashboard.analyses.ftp.arithmetic.terms import NIL, WHOLE, setting
from dashboard.analyses.ftp.settings import LINE_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.compute.ftp.layers import Position
from dashboard.compute.ftp.matched import ladder
from dashboard.compute.ftp.sticky import effective_maturity
from dashboard.reports.arithmetic import Term

_HUNDRED = Term("Units", 100, note="Amounts are for each 100")


def matched(bank: Bank) -> list[Term]:
    loan, note = bank.typical_loan, "Of the principal"
    lives = [
        Term.of(
            f"Repayment {number}",
            "years",
            [
                Term("Due in", years, "years", inputs=["loan_years"]),
                Term("Share", 100 * share, "%", note=note),
            ],
            "product",
        )
        for number, (years, share) in enumerate(zip(loan.years, loan.principal, strict=True), 1)
        if share
    ]
    rate = terms.interbank(bank)
    volumes = sorted(_volumes(bank, rate, rate), key=lambda term: -term.value)
    return [
        terms.ladder_price(bank, "Price of the loan", loan),
        Term.of("Average life", "years", terms.abridged(lives, "later repayment")),
        terms.ladder_price(bank, "Price of the deposit", bank.typical_deposit),
        Term.of("Interbank position", "", volumes, "difference"),
    ]


def sticky(bank: Bank) -> list[Term]:
    given, product = bank.settings, bank.sticky
    market, paid = product.market_rates, product.customer_rates(bank.sticky_rate / 100)
    weights = np.cumprod(np.r_[1, product.persistence / (1 + market[1:])])
    years = [terms.market(bank, "One-year rate", market[0], 1)]
    for later in range(1, len(market)):
        rates = [
            terms.market(bank, "Forward rate", market[later], later + 1),
            Term("Customer's rate", 100 * paid[later], "%", inputs=["sticky_rate"]),
        ]
        left = Term(
            "Still there, discounted", 100 * weights[later], "%", inputs=bank.keys("persistence")
        )
        margin = Term.of("Margin", "%", rates, "difference")
        years.append(Term.of(f"Year {later + 1}", "%", [margin, left], "product"))
    worth = 100 * float(weights @ (market - product.customer_rates(0)))
    break_even = [
        Term("Worth of all years' margins at a rate of nil", worth, "%", inputs=bank.keys("curve")),
        Term("Discounted years", weights.sum(), inputs=bank.keys("persistence")),
    ]
    maturity = effective_maturity(given.core_share / 100, given.core_years, given.volatile_years)
    thumb = terms.ladder_price(bank, "Price at the mean maturity", ladder(bank.curve, maturity))
    return [
        Term.of("Price", "%", terms.abridged(years, "later year")),
        Term.of("Price", "%", years[:2]),
        Term.of("Break-even rate", "%", break_even, "ratio"),
        replace(thumb, inputs=["core_share", "core_years", "volatile_years"]),
    ]


def rationing(bank: Bank) -> list[Term]:
    rate, cap = terms.interbank(bank), setting(bank, "loan_to_deposit_cap")
    best = bank.lines.optimum(bank.interbank_rate, bank.interbank_rate, cap.value / 100)
    lines, note = [*LINE_SETTINGS, "loan_to_deposit_cap"], "What brings loans within the cap"
    shadow = Term("Shadow price", 100 * best.shadow_price, "%", inputs=lines, note=note)
    prices = [
        Term.of("Price for loans", "%", [rate, shadow]),
        Term.of(
            "Price for deposits", "%", [rate, Term.of("Premium", "%", [cap, shadow], "product")]
        ),
    ]
    capped = _volumes(bank, *(_stated(price) for price in prices))
    profits = [
        _profit(bank, "Profit with no cap", *_volumes(bank, rate, rate)),
        _profit(bank, "Profit under the cap", *capped),
    ]
    return [*prices, *capped, Term.of("Profit forgone", "", profits, "difference")]


def buffer(bank: Bank) -> list[Term]:
    rate, carry = terms.interbank(bank), terms.carry(bank)
    loans, deposits = setting(bank, "loans"), setting(bank, "deposits")
    alpha, beta = setting(bank, "deposit_outflow"), setting(bank, "interbank_outflow")
    equity = _times("Equity", "", loans, setting(bank, "equity_ratio"))
    borrowed = Term.of("Interbank funds", "", [loans, deposits, equity], "difference")
    if borrowed.value < 0:
        beta = Term(beta.label, 0, "%", note="The bank has no interbank funds to lose")
    saved = Term.of("Outflow saved", "%", [beta, alpha], "difference")
    held = [
        _times("For deposits", "", deposits, alpha),
        _times("For interbank", "", borrowed, beta),
    ]
    size = Term.of("Buffer", "", held)
    cost = _times("Cost of the buffer", "", _stated(size), carry)
    income = [
        _times("Interest on loans", "", loans, setting(bank, "loan_rate")),
        _times("Interest on deposits", "", deposits, setting(bank, "deposit_rate")),
        _times("Interbank interest", "", borrowed, rate),
        _stated(cost),
        _times("Cost of equity", "", equity, setting(bank, "cost_of_equity")),
    ]
    return [
        Term.of("Price for loans", "%", [rate, _times("Buffer", "%", beta, carry)]),
        Term.of("Price for deposits", "%", [rate, _times("Buffer saved", "%", saved, carry)]),
        size,
        cost,
        Term.of("Economic profit", "", income, "difference"),
    ]


def asset_risk(bank: Bank) -> list[Term]:
    tax, equity = setting(bank, "tax_rate"), setting(bank, "allocated_equity")
    kept = Term.of("Kept after tax", "%", [WHOLE, tax], "difference")
    debt = Term.of("Debt", "%", [WHOLE, equity], "difference")
    earned = _times("Return after tax", "%", setting(bank, "asset_return"), kept)
    shield = _times("Tax shield", "%", tax, debt)
    net = Term.of("After the tax shield", "%", [WHOLE, shield], "difference")
    average = [
        earned,
        _times("Interest after tax", "%", setting(bank, "cost_of_debt"), debt, kept),
        _times("Cost of the equity", "%", setting(bank, "cost_of_equity"), equity),
    ]
    fitted = [earned, _times("Cost for its risk", "%", setting(bank, "bond_return"), net)]
    profits = [
        replace(_times("Profit", "", Term.of("Margin", "%", x, "difference"), _HUNDRED), decimals=4)
        for x in (average, fitted)
    ]
    return [*profits, Term.of("Risk at which it breaks even", "%", [earned, net], "ratio")]


def long_term(bank: Bank) -> list[Term]:
    loan = bank.typical_loan
    bound = Position(
        bank.buffer if bank.settings.buffer else None, bank.debt_spreads, bank.credit_spread
    )
    market = terms.ladder_price(bank, "Matched market rate", loan)
    prices = [
        Term.of("Price", "%", [_stated(market), *terms.add_ons(bank, position, loan)])
        for position in (bound, replace(bound, debt_spreads=None))
    ]
    return [*prices, terms.liquidity_premium(bank, bound, loan), market]


def own_credit(bank: Bank) -> list[Term]:
    equity, capm = setting(bank, "equity_ratio"), setting(bank, "cost_of_equity")
    default = setting(bank, "default_probability")
    debt = Term.of("Debt", "%", [WHOLE, equity], "difference")
    survival = Term.of("Survival", "%", [WHOLE, default], "difference")
    promised = Term.of(
        "Rate on debt", "%", [terms.interbank(bank), setting(bank, "credit_spread_bp")]
    )
    owed = Term.of("Return, with the chance of losing all", "%", [capm, default])
    conditional = Term.of("Conditional cost of equity", "%", [owed, survival], "ratio")
    lost = Term.of("Lost in a default", "%", [debt, setting(bank, "recovery")], "difference")
    on_debt = _times("On debt", "%", debt, promised)
    expected = [
        _times("Interest, if it survives", "%", on_debt, survival),
        _times("Creditors' expected loss", "%", default, lost),
    ]
    extra = Term.of("Understated by", "%", [_stated(conditional), capm], "difference")
    return [
        Term.of(
            "Cost of funds", "%", [on_debt, _times("On equity", "%", equity, _stated(conditional))]
        ),
        Term.of(
            "Cost of funds",
            "%",
            [
                Term.of("To creditors", "%", expected, "difference"),
                _times("On equity", "%", equity, capm),
            ],
        ),
        conditional,
        _times("Undercharged", "bp", equity, extra),
    ]


def _times(label: str, unit: str, *factors: Term) -> Term:
    return Term.of(label, unit, factors, "product")


def _stated(term: Term) -> Term:
    """Another key figure, whose own arithmetic is one click away."""
    return replace(term, parts=(), note="A key figure of its own")


def _volumes(bank: Bank, loan_price: Term, deposit_price: Term) -> list[Term]:
    """The loans and the deposits at which each line meets its price."""

    def volume(label: str, ends: list[Term], slope: str) -> Term:
        gap = Term.of("Margin on the first", "%", ends, "difference")
        hundreds = Term.of("Hundreds", "", [gap, setting(bank, slope)], "ratio")
        found = _times(label, "", hundreds, _HUNDRED)
        return found if found.value >= 0 else Term.of(label, "", [found, NIL], "max")

    return [
        volume("Loans", [setting(bank, "first_loan_income"), loan_price], "loan_income_fall"),
        volume(
            "Deposits", [deposit_price, setting(bank, "first_deposit_cost")], "deposit_cost_rise"
        ),
    ]


def _profit(bank: Bank, label: str, loans: Term, deposits: Term) -> Term:
    lines, rate = bank.lines, bank.interbank_rate
    margins = (
        (loans, lines.marginal_income(loans.value / 2) - rate),
        (deposits, rate - lines.marginal_cost(deposits.value / 2)),
    )
    parts = [
        _times(
            f"On {volume.label.lower()}",
            "",
            replace(volume, parts=(), note="Where its line meets its price"),
            Term("Mean margin", 100 * margin, "%", note="Against the interbank rate"),
        )
        for volume, margin in margins
    ]
    return Term.of(label, "", parts)

"""Case 1: matched maturity, the separation diagram and the split of the margin."""

import numpy as np

from dashboard.analyses.ftp.diagram import separation_diagram
from dashboard.analyses.ftp.settings import LINE_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import (
    Worked,
    against,
    formula,
    money,
    rate,
    term,
    tex,
    tex_rate,
    volume,
)
from dashboard.charts.kinds import Line, Plot, Points, Step, Waterfall
from dashboard.compute.ftp.matched import Ladder, MarginSplit, split_margin
from dashboard.compute.ftp.separation import Optimum
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import format_number


def case(bank: Bank) -> Worked:
    given, market = bank.settings, bank.interbank_rate
    loan, deposit = bank.typical_loan, bank.typical_deposit
    best = bank.lines.optimum(market, market)
    split = split_margin(
        loans=given.loans,
        loan_rate=given.loan_rate / 100,
        loan_price=loan.price,
        deposits=given.deposits,
        deposit_rate=given.deposit_rate / 100,
        deposit_price=deposit.price,
        interbank_rate=market,
    )
    side = "lent" if best.net_interbank > 0 else "borrowed"
    price = KeyFigure(rate(loan.price), f"price of the {term(given.loan_years)} loan")
    interbank = KeyFigure(volume(abs(best.net_interbank)), f"{side} interbank, at best volumes")
    section = Section(
        [
            _price_card(bank, price),
            _separation_card(bank, best, interbank),
            _split_card(bank, split),
        ],
        key_figures=[
            price,
            KeyFigure(f"{format_number(loan.average_life, 1)} years", "its average life"),
            KeyFigure(rate(deposit.price), f"price of the {term(given.deposit_years)} deposit"),
            interbank,
        ],
    )
    quantities = {
        "matched_loan_ftp": 100 * loan.price,
        "matched_deposit_ftp": 100 * deposit.price,
        "average_life": loan.average_life,
        "optimal_loans": best.loans,
        "optimal_deposits": best.deposits,
        "net_interbank": best.net_interbank,
        "lending_margin": split.lending,
        "deposit_margin": split.deposit_taking,
        "treasury_margin": split.treasury,
        "total_margin": split.whole,
    }
    return Worked(section, quantities)


def _price_card(bank: Bank, figure: KeyFigure) -> Card:
    given, curve = bank.settings, bank.curve
    loan, deposit = bank.typical_loan, bank.typical_deposit
    end = max(10, given.loan_years, given.deposit_years)
    years = np.unique([*(x for x in curve.years if x < end), end, loan.years[0], deposit.years[0]])
    marked = [
        Points(f"{name}, {rate(x.price)}", [x.years[-1]], [100 * x.price], colour)
        for name, x, colour in (("Loan", loan, "navy"), ("Deposit", deposit, "teal"))
    ]
    return Card(
        "matched",
        f"Funds for the {bank.loan_name} should cost {rate(loan.price)}, "
        + against(loan.price - bank.interbank_rate, "the interbank rate"),
        f"Per cent{bank.inputs('curve')}",
        Plot(
            [Line("Market curve", years, 100 * curve.at(years), "funding"), *marked],
            x_title="Years to maturity",
        ),
        formula=formula(("Loan price", _weighted_sum(loan))),
        note="Each repayment is funded at the par rate r of its own date. "
        "Its weight w is its share of the discounted balances.",
        figure=figure,
    )


def _weighted_sum(loan: Ladder) -> str:
    terms = [
        rf"{tex(weight, 3)} \times {tex_rate(par)}"
        for weight, par in zip(loan.weights, loan.par_rates, strict=True)
        if weight
    ]
    if len(terms) > 4:
        terms = [*terms[:2], r"\dots", terms[-1]]
    return rf"\sum w_k r_k = {' + '.join(terms)} = {tex_rate(loan.price)}"


def _separation_card(bank: Bank, best: Optimum, figure: KeyFigure) -> Card:
    given, market, gap = bank.settings, tex_rate(best.loan_price), best.net_interbank
    position = f"{'lends' if gap > 0 else 'borrows'} {volume(abs(gap))} interbank"
    if round(gap, 1) == 0:
        position = "needs no interbank funds"

    def solved(high: str, low: str, slope: float, result: float) -> str:
        return rf"100 \times \max(0, {high} - {low}) / {tex_rate(slope / 100)} = {tex(result, 1)}"

    income, cost = tex_rate(bank.lines.first_income), tex_rate(bank.lines.first_cost)
    return Card(
        "separation",
        f"At {rate(best.loan_price)} the bank does best with loans of {volume(best.loans)} and "
        f"deposits of {volume(best.deposits)}, and {position}",
        f"Per cent{bank.inputs('interbank_rate', *LINE_SETTINGS)}",
        separation_diagram(bank.lines, best),
        formula=formula(
            ("Loans", solved(income, market, given.loan_income_fall, best.loans)),
            ("Deposits", solved(market, cost, given.deposit_cost_rise, best.deposits)),
        ),
        figure=figure if round(gap, 1) else None,
    )


def _split_card(bank: Bank, split: MarginSplit) -> Card:
    given = bank.settings
    loans, deposits = tex(given.loans), tex(given.deposits)
    charged, credited = tex_rate(bank.typical_loan.price), tex_rate(bank.typical_deposit.price)
    earned, paid = tex_rate(given.loan_rate / 100), tex_rate(given.deposit_rate / 100)
    market = tex_rate(bank.interbank_rate)
    steps = [
        Step("Lending", split.lending),
        Step("Deposit-taking", split.deposit_taking),
        Step("Treasury", split.treasury),
        Step("Whole margin", split.whole, total=True),
    ]
    treasury = f"{loans}({charged} - {market}) + {deposits}({market} - {credited})"
    return Card(
        "margin-split",
        f"Of a margin of {money(split.whole)}, lending makes {money(split.lending)}, "
        f"deposit-taking {money(split.deposit_taking)} and treasury {money(split.treasury)}",
        f"A year's net interest on loans of {volume(given.loans)} and deposits of "
        f"{volume(given.deposits)}{bank.inputs('curve', 'loans', 'loan_rate', 'deposit_rate')}",
        Waterfall(steps, decimals=2),
        formula=formula(
            ("Lending", f"{loans}({earned} - {charged}) = {tex(split.lending, 2)}"),
            ("Deposit-taking", f"{deposits}({credited} - {paid}) = {tex(split.deposit_taking, 2)}"),
            ("Treasury", f"{treasury} = {tex(split.treasury, 2)}"),
        ),
        note="Treasury's share is the reward, or the cost, of the mismatch in maturities.",
        figure=KeyFigure(money(split.treasury), "treasury's part of the margin"),
    )

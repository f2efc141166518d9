"""Case 4: the cost of a liquidity buffer."""

from dataclasses import replace

from dashboard.analyses.ftp.settings import BUFFER_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import (
    Worked,
    formula,
    money,
    rate,
    spread,
    tex,
    tex_rate,
    volume,
)
from dashboard.charts.kinds import Step, Waterfall
from dashboard.compute.ftp.buffer import Buffer, BufferedProfit, economic_profit
from dashboard.reports.model import Card, KeyFigure, Notice, Section


def case(bank: Bank) -> Worked:
    given, buffer, market = bank.settings, bank.buffer, bank.interbank_rate
    equity = given.loans * given.equity_ratio / 100
    notices = warnings(bank)
    if given.loans < given.deposits + equity:
        buffer = replace(buffer, interbank_outflow=0)
        notices.append(
            Notice(
                "Deposits and equity exceed loans, so the bank has no interbank funds to lose. "
                "The interbank outflow is taken as zero on this tab."
            )
        )
    profit = economic_profit(
        buffer,
        interbank_rate=market,
        loans=given.loans,
        loan_rate=given.loan_rate / 100,
        deposits=given.deposits,
        deposit_rate=given.deposit_rate / 100,
        equity=equity,
        cost_of_equity=given.cost_of_equity / 100,
    )
    loan_price, deposit_price = market + buffer.loan_add_on, market + buffer.deposit_add_on
    price = KeyFigure(rate(loan_price), "price for loans")
    whole = KeyFigure(money(profit.whole), "economic profit a year", round(profit.whole, 2) < 0)
    section = Section(
        [_price_card(bank, buffer, price), _profit_card(bank, buffer, profit, equity, whole)],
        notices,
        [
            price,
            KeyFigure(rate(deposit_price), "price for deposits"),
            KeyFigure(volume(profit.size), f"buffer, for loans of {volume(given.loans)}"),
            KeyFigure(money(profit.cost), "its cost a year"),
            whole,
        ],
    )
    quantities = {
        "loan_ftp": 100 * loan_price,
        "deposit_ftp": 100 * deposit_price,
        "buffer": profit.size,
        "buffer_cost": profit.cost,
        "loan_profit": profit.from_loans,
        "deposit_profit": profit.from_deposits,
        "equity_profit": profit.from_equity,
        "economic_profit": profit.whole,
    }
    return Worked(section, quantities)


def warnings(bank: Bank) -> list[Notice]:
    """Inputs that are possible, but not what the case has in mind."""
    buffer, notices = bank.buffer, []
    if buffer.carry < 0:
        text = "Liquid bonds yield more than long-term debt costs, so the buffer makes a profit."
        notices.append(Notice(f"{text} Check both rates.", audience=text))
    if buffer.deposit_outflow > buffer.interbank_outflow:
        text = "Deposits are taken to run faster than interbank funds."
        notices.append(Notice(f"{text} Check both outflows.", audience=text))
    return notices


def _price_card(bank: Bank, buffer: Buffer, figure: KeyFigure) -> Card:
    given, market = bank.settings, bank.interbank_rate
    loan_price, deposit_price = market + buffer.loan_add_on, market + buffer.deposit_add_on
    i, alpha, beta = tex_rate(market), tex(buffer.deposit_outflow), tex(buffer.interbank_outflow)
    carry = f"({tex_rate(given.long_term_rate / 100)} - {tex_rate(given.liquid_yield / 100)})"
    steps = [
        Step("Interbank rate", 100 * market, "funding", total=True),
        Step("Buffer for interbank funds", 100 * buffer.loan_add_on, "green"),
        Step("Price for loans", 100 * loan_price, total=True),
        Step("Buffer for the deposit", 100 * (deposit_price - loan_price), "green"),
        Step("Price for deposits", 100 * deposit_price, total=True),
    ]
    moves = "adds {} to" if buffer.loan_add_on >= 0 else "takes {} off"
    return Card(
        "buffer",
        f"The buffer {moves.format(spread(abs(buffer.loan_add_on)))} the price for loans, making "
        f"it {rate(loan_price)}; deposits are credited {rate(deposit_price)}",
        f"Per cent{bank.inputs('interbank_rate', *BUFFER_SETTINGS)}",
        Waterfall(steps, decimals=2),
        formula=formula(
            (
                "Loan price",
                rf"i + \beta(f - b) = {i} + {beta} \times {carry} = {tex_rate(loan_price)}",
            ),
            (
                "Deposit price",
                rf"i + (\beta - \alpha)(f - b) = {i} + ({beta} - {alpha}) \times {carry} = "
                + tex_rate(deposit_price),
            ),
        ),
        figure=figure,
    )


def _profit_card(
    bank: Bank, buffer: Buffer, profit: BufferedProfit, equity: float, figure: KeyFigure
) -> Card:
    given = bank.settings
    inputs = bank.inputs("interbank_rate", "loans", "loan_rate", "deposit_rate", *BUFFER_SETTINGS)
    charged = tex_rate(bank.interbank_rate + buffer.loan_add_on)
    credited = tex_rate(bank.interbank_rate + buffer.deposit_add_on)
    steps = [
        Step("Loans", profit.from_loans),
        Step("Deposits", profit.from_deposits),
        Step("Equity", profit.from_equity),
        Step("Economic profit", profit.whole, total=True),
    ]
    size = (
        rf"\alpha D + \beta I = {tex(buffer.deposit_outflow)} \times {tex(given.deposits)} + "
        rf"{tex(buffer.interbank_outflow)} \times {tex(profit.interbank)} = {tex(profit.size, 2)}"
    )
    split = (
        f"{tex(given.loans)}({tex_rate(given.loan_rate / 100)} - {charged}) + "
        f"{tex(given.deposits)}({credited} - {tex_rate(given.deposit_rate / 100)}) + "
        f"{tex(equity)}({charged} - {tex_rate(given.cost_of_equity / 100)}) = "
        + tex(profit.whole, 2)
    )
    return Card(
        "economic-profit",
        f"Economic profit is {money(profit.whole)}, made up of "
        f"{money(profit.from_loans)} from loans, "
        f"{money(profit.from_deposits)} from deposits and {money(profit.from_equity)} from equity",
        f"Units of currency a year, before tax{inputs}",
        Waterfall(steps, decimals=2),
        formula=formula(("Buffer", size), ("Economic profit", split)),
        figure=figure,
    )

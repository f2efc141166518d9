"""Case 3: a bank that cannot borrow all it would like."""

from dashboard.analyses.ftp.diagram import separation_diagram
from dashboard.analyses.ftp.settings import LINE_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import Worked, formula, money, rate, tex, tex_rate, volume
from dashboard.compute.ftp.separation import Optimum
from dashboard.reports.model import Card, KeyFigure, Section


def case(bank: Bank) -> Worked:
    lines, market = bank.lines, bank.interbank_rate
    cap = bank.settings.loan_to_deposit_cap / 100
    free, best = lines.optimum(market, market), lines.optimum(market, market, cap)
    forgone = free.profit - best.profit
    price = KeyFigure(rate(best.loan_price), "price for loans")
    card = Card(
        "rationing",
        _finding(best, cap, free.profit),
        f"Per cent{bank.inputs('interbank_rate', *LINE_SETTINGS)}",
        separation_diagram(lines, free, best if best.shadow_price else None),
        formula=_formula(bank, best, cap),
        note="L and D are the volumes that the lines give at the interbank rate, b and e the "
        "lines' slopes, and k the cap.",
        figure=price,
    )
    section = Section(
        [card],
        key_figures=[
            price,
            KeyFigure(rate(best.deposit_price), "price for deposits"),
            KeyFigure(volume(best.loans), f"lent; {volume(free.loans)} with no cap"),
            KeyFigure(volume(best.deposits), f"deposited; {volume(free.deposits)} with no cap"),
            KeyFigure(money(forgone), f"profit forgone, of {money(free.profit)}"),
        ],
    )
    quantities = {
        "rationed_loan_ftp": 100 * best.loan_price,
        "rationed_deposit_ftp": 100 * best.deposit_price,
        "shadow_price": 100 * best.shadow_price,
        "rationed_loans": best.loans,
        "rationed_deposits": best.deposits,
        "rationed_profit": best.profit,
        "profit_forgone": forgone,
    }
    return Worked(section, quantities)


def _finding(best: Optimum, cap: float, free_profit: float) -> str:
    if not best.shadow_price:
        return f"The cap does not bind, so the price stays at the market's {rate(best.loan_price)}"
    cost = f"and its profit falls from {money(free_profit)} to {money(best.profit)}"
    if cap == 1:
        return (
            f"To match loans to deposits the bank prices funds at {rate(best.loan_price)}, {cost}"
        )
    return (
        f"To meet the cap the bank prices loans at {rate(best.loan_price)} and deposits at "
        f"{rate(best.deposit_price)}, {cost}"
    )


def _formula(bank: Bank, best: Optimum, cap: float) -> str:
    lines, market = bank.lines, bank.interbank_rate
    loans = (lines.first_income - market) / lines.income_slope
    deposits = (market - lines.first_cost) / lines.cost_slope
    i, k, shadow = tex_rate(market), tex(cap), tex_rate(best.shadow_price)
    b, e = tex_rate(lines.income_slope, 5), tex_rate(lines.cost_slope, 5)
    if not best.shadow_price:
        solved = rf"0, \text{{ as }} L \le kD: {tex(best.loans, 1)} \le {k} \times "
        solved += tex(best.deposits, 1)
    elif round(best.loans, 9) == 0:
        solved = rf"{shadow}, \text{{ at which lending stops}}"
    else:
        solved = (
            r"(L - kD) / (1/b + k^2/e) = "
            rf"({tex(loans, 1)} - {k} \times {tex(deposits, 1)}) / (1/{b} + {k}^2/{e}) = " + shadow
        )
    return formula(
        (r"Shadow price $\lambda$", solved),
        ("Loan price", rf"i + \lambda = {i} + {shadow} = {tex_rate(best.loan_price)}"),
        (
            "Deposit price",
            rf"i + k\lambda = {i} + {k} \times {shadow} = {tex_rate(best.deposit_price)}",
        ),
    )

"""Case 4: a buffer of liquid bonds, B = α·D + β·I, funded by long-term debt.

Dermine (2013), appendix. The bonds yield b and the debt costs f, so the buffer costs f − b a unit.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Buffer:
    deposit_outflow: float
    interbank_outflow: float
    carry: float
    """f − b."""

    @property
    def loan_add_on(self) -> float:
        """β·(f − b): a new loan is funded interbank, which needs a larger buffer."""
        return self.interbank_outflow * self.carry

    @property
    def deposit_add_on(self) -> float:
        """(β − α)·(f − b): a new deposit replaces interbank funds, but needs a buffer too."""
        return (self.interbank_outflow - self.deposit_outflow) * self.carry


@dataclass(frozen=True)
class BufferedProfit:
    interbank: float
    size: float
    cost: float
    from_loans: float
    from_deposits: float
    from_equity: float
    whole: float
    """Economic profit from the income statement, without any transfer price."""


def economic_profit(
    buffer: Buffer,
    *,
    interbank_rate: float,
    loans: float,
    loan_rate: float,
    deposits: float,
    deposit_rate: float,
    equity: float,
    cost_of_equity: float,
) -> BufferedProfit:
    """Economic profit and its split, for a bank that borrows interbank: L = D + I + E.

    Rates are fractions a year. Balances are in any one currency unit, and so is the yearly profit.
    """
    interbank = loans - deposits - equity
    size = buffer.deposit_outflow * deposits + buffer.interbank_outflow * interbank
    interest = loan_rate * loans - deposit_rate * deposits - interbank_rate * interbank
    loan_price = interbank_rate + buffer.loan_add_on
    return BufferedProfit(
        interbank=interbank,
        size=size,
        cost=buffer.carry * size,
        from_loans=loans * (loan_rate - loan_price),
        from_deposits=deposits * (interbank_rate + buffer.deposit_add_on - deposit_rate),
        from_equity=equity * (loan_price - cost_of_equity),
        whole=interest - buffer.carry * size - cost_of_equity * equity,
    )

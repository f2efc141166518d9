"""Case 7: a bank that may itself default, within one year and for one unit of assets.

With probability p the asset pays 1 + a. Otherwise the bank fails, its creditors take the recovery
and its shareholders get nothing. Dermine (2013) prints the equity term with p and 1 − p swapped:
equity is paid with probability p.
"""

from dataclasses import dataclass

from dashboard.compute.errors import InputError


@dataclass(frozen=True)
class RiskyBank:
    survival: float
    recovery: float
    equity: float
    contractual_cost_of_debt: float
    cost_of_equity: float
    """Unconditional: the return that shareholders expect over both outcomes."""

    def __post_init__(self) -> None:
        owed = (1 - self.equity) * (1 + self.contractual_cost_of_debt)
        if self.recovery > owed:
            raise InputError(
                f"A recovery of {self.recovery:.1%} of assets is more than the {owed:.1%} that "
                "the bank owes, so it would not fail. Lower the recovery or the equity.",
                "recovery",
            )

    @property
    def conditional_cost_of_equity(self) -> float:
        return (1 + self.cost_of_equity) / self.survival - 1

    @property
    def expected_cost_of_debt(self) -> float:
        recovered = (1 - self.survival) * self.recovery / (1 - self.equity)
        return self.survival * (1 + self.contractual_cost_of_debt) + recovered - 1

    @property
    def conditional_cost(self) -> float:
        """The cost of funds if the bank survives, to set against the contractual return."""
        return self._blend(self.contractual_cost_of_debt, self.conditional_cost_of_equity)

    @property
    def unconditional_cost(self) -> float:
        """The cost of funds over both outcomes, to set against the expected return."""
        return self._blend(self.expected_cost_of_debt, self.cost_of_equity)

    @property
    def mixed_cost(self) -> float:
        """The mistake: the rate on the bank's bonds beside a cost of equity from the CAPM."""
        return self._blend(self.contractual_cost_of_debt, self.cost_of_equity)

    def expected_return(self, contractual: float) -> float:
        return self.survival * (1 + contractual) + (1 - self.survival) * self.recovery - 1

    def _blend(self, debt: float, equity: float) -> float:
        return (1 - self.equity) * debt + self.equity * equity

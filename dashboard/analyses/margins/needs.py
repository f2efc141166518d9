"""What a view of this page gives."""

from dashboard.reports.model import Role
from dashboard.reports.needs import Needs

ROLES = (
    Role("hibor", "HIBOR", "The local interbank rate, as a monthly average."),
    Role(
        "libor",
        "LIBOR",
        "The anchor currency's interbank rate, at the same term.",
        continued_by="sofr",
    ),
    Role("lending_rate", "Best lending rate", "The prime rate, below which mortgages are priced."),
    Role("time_deposit_rate", "Time deposit rate", required=False, limits_sample=True),
    Role(
        "effective_deposit_rate",
        "Effective deposit rate",
        "The average over demand, savings and time deposits.",
        required=False,
        limits_sample=True,
    ),
    Role("sofr", "SOFR", "The rate that succeeds LIBOR, to be spliced on.", required=False),
    Role(
        "composite_rate",
        "Composite rate",
        "What banks pay on all their funds. It takes the place of a posted deposit rate.",
        required=False,
        limits_sample=True,
    ),
    Role(
        "mortgage_rate",
        "Rate on new mortgages",
        "What new borrowers actually pay, which gives today's pricing.",
        required=False,
    ),
    Role(
        "portfolio_rate",
        "Rate on all mortgages",
        "The average paid on outstanding mortgages.",
        required=False,
    ),
    Role("policy_rate", "Anchor's policy rate", "Its moves date the cycles.", required=False),
)
NEEDS = Needs(ROLES, own_data_settings={"model": "estimated"})

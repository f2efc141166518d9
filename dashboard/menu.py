"""The analysis pages, in the order of the menu. This is the one list that a new page joins.

Each page is imported on first use, so that a command or a first chart waits for no other.
"""

from typing import TYPE_CHECKING

from dashboard.reports.registry import Page

if TYPE_CHECKING:
    from dashboard.reports.wiring import Wiring


def _decomposition() -> "Wiring":
    from dashboard.callbacks.decomposition import WIRING

    return WIRING


def _dispersion() -> "Wiring":
    from dashboard.callbacks.dispersion import WIRING

    return WIRING


def _margins() -> "Wiring":
    from dashboard.callbacks.margins import WIRING

    return WIRING


def _stress() -> "Wiring":
    from dashboard.callbacks.stress import WIRING

    return WIRING


def _loans() -> "Wiring":
    from dashboard.callbacks.loans import WIRING

    return WIRING


def _ftp() -> "Wiring":
    from dashboard.callbacks.ftp import WIRING

    return WIRING


def _scenario() -> "Wiring":
    from dashboard.callbacks.scenario import WIRING

    return WIRING


def _banks() -> "Wiring":
    from dashboard.callbacks.banks import WIRING

    return WIRING


MENU = (
    Page(
        "decomposition",
        "Rate decomposition",
        "What makes up the price of a new loan, and what moved it?",
        "decomposition-tracker",
        _decomposition,
    ),
    Page(
        "dispersion",
        "Lender dispersion",
        "How far apart are lenders, and who stands out?",
        "dispersion-tracker",
        _dispersion,
    ),
    Page(
        "margins",
        "HIBOR–LIBOR margins",
        "What is left of the mortgage margin if rates rise and the premium reverts?",
        "margins-published",
        _margins,
    ),
    Page(
        "stress",
        "Stress responses",
        "How far do write-offs rise after a macroeconomic shock?",
        "stress-aggregate",
        _stress,
    ),
    Page(
        "loans",
        "Loan pricing",
        "Which loans fail to pay for their risk and capital?",
        "loans-register",
        _loans,
    ),
    Page(
        "ftp",
        "Transfer pricing",
        "What should funds cost inside a bank?",
        "ftp-examples",
        _ftp,
    ),
    Page(
        "scenario",
        "Scenario",
        "What does one scenario do to all of these?",
        "scenario-recession",
        _scenario,
    ),
    Page(
        "banks",
        "Banks",
        "Which banks would fall short of capital, when, and why?",
        "banks-system",
        _banks,
    ),
)

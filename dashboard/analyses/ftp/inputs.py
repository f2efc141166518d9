"""What each of the page's cards rests on, and what it says while that is only an example."""

from collections.abc import Iterable
from dataclasses import replace

from dashboard.analyses.ftp.settings import BUFFER_SETTINGS, LINE_SETTINGS, RISK_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.library.views import View
from dashboard.reports.asking import confirm
from dashboard.reports.model import Card, Notice, Section

_BALANCE_SHEET = ("loans", "deposits", "loan_rate", "deposit_rate")
_EQUITY = ("equity_ratio", "cost_of_equity")
_LINES = ("interbank_rate", *LINE_SETTINGS)
_DEFAULT = ("credit_spread_bp", "default_probability", "recovery", "contractual_return")
_CARDS = {
    "matched": ("curve", "interbank_rate"),
    "separation": _LINES,
    "margin-split": ("curve", *_BALANCE_SHEET),
    "sticky": ("curve", "persistence", "sticky_rate"),
    "persistence": ("series.balances",),
    "rationing": (*_LINES, "loan_to_deposit_cap"),
    "buffer": ("interbank_rate", *BUFFER_SETTINGS),
    "economic-profit": ("interbank_rate", *BUFFER_SETTINGS, *_BALANCE_SHEET, *_EQUITY),
    "asset-risk": RISK_SETTINGS,
    "hurdles": RISK_SETTINGS,
    "liquidity-premium": ("debt_spreads", "credit_spread_bp"),
    "own-credit": ("interbank_rate", *_DEFAULT, *_EQUITY),
    "approaches": ("interbank_rate", *_DEFAULT, *_EQUITY),
}


def add_on_settings(bank: Bank) -> list[str]:
    """The settings behind the layers above the market rate."""
    given = bank.settings
    names = ["credit_spread_bp", *BUFFER_SETTINGS * given.buffer]
    names += ["debt_spreads"] * given.stable_funding
    return names + [*LINE_SETTINGS, "loan_to_deposit_cap"] * given.rationed


def with_inputs(section: Section, bank: Bank, view: View) -> Section:
    """A worked case with each card's inputs. Beside the user's own data, a title that still rests
    on an example's numbers says so."""
    long_term = ("curve", *_CARDS["liquidity-premium"], *BUFFER_SETTINGS * bank.settings.buffer)
    cards = [
        replace(card, inputs=bank.keys(*_CARDS.get(card.key, long_term))) for card in section.cards
    ]
    if bank.is_illustrative("curve", "products"):  # All of it is an example, and has the badge.
        return replace(section, cards=cards)
    asked = _borrowed(bank, (key for card in cards for key in card.inputs or ()))
    text = "Some inputs are still the worked example's. Give the bank's own, or confirm them."
    prompts = [Notice(text, "prompt", [confirm(view, asked, "Confirm them")])] if asked else []
    cards = [as_example(x) if _borrowed(bank, x.inputs or ()) else x for x in cards]
    return replace(section, cards=cards, notices=[*section.notices, *prompts])


def _borrowed(bank: Bank, keys: Iterable[str]) -> list[str]:
    examples = bank.settings.borrowed
    return [key for key in dict.fromkeys(keys) if key in examples and bank.is_illustrative(key)]


def as_example(card: Card) -> Card:
    return replace(card, title=f"On example inputs, {card.title[0].lower()}{card.title[1:]}")

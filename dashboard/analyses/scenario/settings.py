"""The scenario page's settings: the shocks, the links between the models, and a balance sheet."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator, model_validator

from dashboard.analyses.stress.matching import OKUN
from dashboard.analyses.stress.scenario_settings import ScenarioSettings
from dashboard.compute.errors import suggestion
from dashboard.library.sources import LIBRARY
from dashboard.library.views import View
from dashboard.reports.settings import (
    Column,
    choice,
    choices,
    number,
    period,
    slider,
    table,
    text,
)

PRESETS = {
    "none": "No shock",
    "recession": "Recession",
    "funding_squeeze": "Funding squeeze",
    "higher_for_longer": "Rates higher for longer",
    "premium_reverts": "Premium reverts",
    "episode": "A past episode",
    "file": "A file",
}
PATHS = {"gap": "Output gap", "rate": "Policy rate"}
FILE_COLUMNS = PATHS | {
    "gdp_growth": "Real GDP growth",
    "treasury_rate": "3-month Treasury rate",
    "unemployment": "Unemployment rate",
    "credit_spread": "Credit spread",
}
"""Of the table of paths. They are matched to the models as a supervisor's columns are."""
SHOCKS = ("gap_shock", "rate_shock_bp", "credit_spread_bp", "premium_shift_bp")
TOTALS = ("loans", "profit", "tier1")
MAX_QUARTERS = 40
USUAL_QUARTERS = 12
_LARGEST_TOTAL = 1e16
_LONGEST_UNIT = 20

_Column = Literal["gap", "rate", "gdp_growth", "treasury_rate", "unemployment", "credit_spread"]
_Quarters = Annotated[list[float], Field(max_length=MAX_QUARTERS)]


def _shock_bp(label: str, low: float, high: float, help: str) -> Any:
    return slider(label, None, low, high, 5, unit="bp", limits=(-1500, 1500), help=help)


def _link(label: str, help: str) -> Any:
    return slider(label, 100, 0, 200, 5, unit="%", help=f"{help} 0 switches the link off.")


def _total(label: str, help: str, least: float = 1e-9) -> Any:
    help += " Unless you set it, the stress view's."
    return number(label, None, least, _LARGEST_TOTAL, help=help)


class Settings(ScenarioSettings):
    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {
        1: {"episode_rule": "deepest_fall"}
    }
    borrowed: ClassVar[Mapping[str, str]] = {
        **ScenarioSettings.borrowed,
        "okun": "a round figure for the United States",
        "wholesale_share": "an illustrative bank",
        "refinancing_months": "an illustrative bank",
    }

    preset: str = choice(
        "Start from",
        "none",
        PRESETS,
        help="The presets are illustrative. A scenario in the library is library:NAME.",
    )
    episode: str | None = period(
        "Replay what followed", help="Unless you set it, the worst episode in the sample."
    )
    episode_rule: Literal["costliest", "deepest_fall"] = choice(
        "The worst episode has",
        "costliest",
        {"costliest": "The most modelled losses", "deepest_fall": "The deepest fall in output"},
    )
    file_paths: dict[_Column, _Quarters] = table(
        "Paths by quarter",
        {},
        [Column(name, label) for name, label in FILE_COLUMNS.items()],
        "columns",
        help="One row for each quarter, from the first, in per cent, with growth at an annual "
        "rate. Any one measure of slack and one rate will do.",
    )
    path_basis: Literal["level", "deviation"] = choice(
        "Your paths are",
        "level",
        {"level": "Levels", "deviation": "Points from the baseline"},
        help="Of a path that you type or load. Levels need the stress view's baseline.",
    )
    gap_shock: float | None = slider(
        "Output gap, at its peak",
        None,
        -10,
        4,
        0.1,
        unit="pp",
        limits=(-30, 30),
        help="Its furthest point from the baseline. The path keeps its shape.",
    )
    rate_shock_bp: float | None = _shock_bp(
        "Policy rate, at its peak", -500, 500, "Its furthest point from the baseline."
    )
    credit_spread_bp: float | None = _shock_bp(
        "Banks' credit spread", -100, 400, "It rises at once, and stays there."
    )
    premium_shift_bp: float | None = _shock_bp(
        "Currency premium", -300, 300, "It shifts over the first year, and stays there."
    )
    rate_floor: float | None = number(
        "Floor on the policy rate",
        None,
        -10,
        50,
        0.25,
        unit="%",
        help="No cut in the scenario's path goes below it. Leave it empty for no floor.",
    )
    deposit_floor: float | None = number(
        "Floor on deposit rates",
        None,
        -5,
        20,
        0.01,
        unit="%",
        help="In the scenario and with no shock. Unless you set it, the margins view's, if any.",
    )
    quarters: int | None = slider(
        "Horizon",
        None,
        4,
        20,
        unit="quarters",
        limits=(1, MAX_QUARTERS),
        help=f"Unless you set it, a supervisor's scenario's own span, and else {USUAL_QUARTERS}.",
    )
    compare_with: tuple[str, ...] | None = choices(
        "Compare with", None, help="Up to two presets, scenarios or other views."
    )

    pd_link: float = _link(
        "Write-offs to defaults", "At 100%, default probabilities rise in proportion to write-offs."
    )
    policy_link: float = _link(
        "Policy to market rates", "The share of the policy rate's move that reaches market rates."
    )
    premium_link: float = _link(
        "Premium to new funding", "The share of the premium's shift in the cost of new funds."
    )
    spread_link: float = _link(
        "Spread to new funding", "The share of the credit spread's rise in the cost of new funds."
    )
    tracking_link: float = _link(
        "New loans track the market",
        "The share of a move in market rates that new loans follow without being repriced.",
    )
    pricing_window: Literal["horizon", "worst_year"] = choice(
        "New loans are priced on",
        "horizon",
        {"horizon": "The mean over the horizon", "worst_year": "The worst year of write-offs"},
    )
    wholesale_share: float | None = slider(
        "Wholesale funding",
        None,
        0,
        100,
        unit="%",
        help="The share of existing loans whose funding bears the credit spread. Unless you set "
        "it, the margins view's share of interbank funds. 0 switches the link off.",
    )
    refinancing_months: int = slider(
        "Debt is renewed over", 24, 1, 60, unit="months", limits=(1, 360), help="In equal parts."
    )
    write_off_scale: float | None = number(
        "Write-offs per point",
        None,
        0,
        1000,
        0.1,
        unit="×",
        help="Annual write-offs in per cent of loans, for each point of the stress view's first "
        "series. Unless you set it, it follows what that view says the series is. 0 switches the "
        "link off.",
    )
    okun: float = number(
        "Unemployment per point of gap",
        OKUN,
        0.05,
        2,
        0.05,
        unit="pp",
        help="Okun's law, for a model that has one of the two and a scenario that has the other.",
    )
    gap_series: str | None = choice("Stress view's measure of slack", None)
    rate_series: str | None = choice("Stress view's policy rate", None)

    loans: float | None = _total("Loans", "All the loans to which the write-off rate applies.")
    mortgage_share: float | None = slider(
        "Of which mortgages",
        None,
        0,
        100,
        unit="%",
        help="The share of the loans that the margins view describes.",
    )
    profit: float | None = _total(
        "Profit a year", "With no shock: after normal write-offs, before tax.", -_LARGEST_TOTAL
    )
    tier1: float | None = _total("Tier 1 capital", "Today's.")
    unit: str = text("In units of", help="Such as £bn. It only labels the totals.")

    @classmethod
    def kept_defaults(cls, view: View) -> dict[str, Any]:
        """None in a view that leaves no episode to the rule, so that it is offered nothing idle."""
        given = view.settings
        replays = "episode" in (given.get("preset"), *(given.get("compare_with") or ()))
        return super().kept_defaults(view) if replays and not given.get("episode") else {}

    @property
    def horizon(self) -> int:
        return self.quarters or USUAL_QUARTERS

    @property
    def from_file(self) -> bool:
        return self.preset == "file" or self.preset.startswith(LIBRARY)

    @model_validator(mode="before")
    @classmethod
    def _one_scenario(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A scenario may be named by `preset`, by `scenario_file`, or in place of the table."""
        values = dict(values)
        if isinstance(values.get("file_paths"), str):
            values.setdefault("scenario_file", values.pop("file_paths"))
        if str(values.get("preset")).startswith(LIBRARY):
            values["scenario_file"] = values["preset"]
        elif values.get("scenario_file"):
            values.setdefault("preset", "file")
        return values

    @field_validator("preset")
    @classmethod
    def _known(cls, value: str) -> str:
        if value not in PRESETS and not value.startswith(LIBRARY):
            advice = suggestion(value, PRESETS) or f" Use {', '.join(PRESETS)} or library:NAME."
            raise ValueError(f"There is no preset '{value[:60]}'.{advice}")
        return value

    @field_validator("compare_with")
    @classmethod
    def _two_others(cls, value: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if value and len(value) > 2:
            raise ValueError("Three scenarios fit side by side, so choose at most two others.")
        return value

    @field_validator("unit")
    @classmethod
    def _short(cls, value: str) -> str:
        if len(value) > _LONGEST_UNIT:
            raise ValueError(f"The unit can have at most {_LONGEST_UNIT} characters.")
        return value.strip()

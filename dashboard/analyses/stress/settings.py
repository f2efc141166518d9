"""The stress page's settings."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from dashboard.analyses.stress.scenario_settings import ScenarioSettings
from dashboard.compute.var.bootstrap import Bands
from dashboard.compute.var.scale import Transform
from dashboard.reports.settings import (
    BaseSettings,
    choice,
    choices,
    number,
    period,
    slider,
    switch,
    texts,
)

AUTO = "auto"
Measure = Literal["annual_rate", "period_rate", "level"]

_CRITERIA = {"sc": "By Schwarz criterion", "hq": "By Hannan–Quinn", "aic": "By Akaike criterion"}


def _amount(label: str, help: str) -> Any:
    return number(label, None, 1e-6, 1e17, help=f"{help} Give all three amounts in one unit.")


class Settings(ScenarioSettings):
    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {
        1: {
            "exclude": (),
            "adverse_rule": "larger_peak",
            "bands": "percentile",
            "measure": "annual_rate",
            "scenario_matching": "name",
        }
    }

    not_inputs: ClassVar[Collection[str]] = (
        *BaseSettings.not_inputs,
        *("horizon", "max_lags", "test_lags", "loss_periods"),
    )

    shock: str | None = choice("Shock to", None, help="The second series, unless you choose.")
    response: str | None = choice("Response of", None, help="The first series, unless you choose.")
    size: float = slider("Size of the shock", 1, 0.1, 10, 0.1, limits=(0.001, 1000))
    size_unit: Literal["points", "sd"] = choice(
        "Measured in", "points", {"points": "Points", "sd": "Standard deviations"}
    )
    direction: Literal["adverse", "rise", "fall"] = choice(
        "Direction",
        "adverse",
        {"adverse": "Adverse", "rise": "Rise", "fall": "Fall"},
        help="Adverse is the direction of bad times, such as a rise in unemployment.",
    )
    adverse: tuple[str, ...] = choices(
        "Adverse directions",
        help="Each as 'series=rise' or 'series=fall'. The rule gives the rest.",
    )
    adverse_rule: Literal["meaning", "larger_peak"] = choice(
        "Rule for the adverse direction",
        "meaning",
        {"meaning": "The series' meaning", "larger_peak": "The larger peak"},
        help="Where the meaning is not known, the first two years of the response decide.",
    )
    accumulate: bool = switch(
        "Accumulate responses", help="Running totals, which turn a change into a level."
    )
    panels: Literal["all", "response", "shock"] | None = choice(
        "Show",
        None,
        {"all": "Every pair", "response": "One series, every shock", "shock": "One shock"},
        help="Every pair for up to four series, and otherwise one series, unless you choose.",
    )

    variables: tuple[str, ...] | None = choices(
        "Series, in Cholesky order",
        None,
        help="Add, remove and reorder the series. On impact, a shock moves only later ones.",
        ordered=True,
    )
    lags: Annotated[int, Field(ge=1, le=12)] | Literal["sc", "hq", "aic"] = choice(
        "Lags", "sc", _CRITERIA | {str(n): str(n) for n in range(1, 9)}
    )
    max_lags: int = number("Most lags tried", 4, 1, 12)
    exclude: tuple[str, ...] = texts(
        "Periods left out",
        (AUTO,),
        help="Such as 2006Q1, or a year. 'auto' is 2020, if it holds an outlier and has no dummy.",
    )
    seasonal: bool = switch("Seasonal dummies", help="For series that are not seasonally adjusted.")
    dummies: tuple[str, ...] = texts("Dummies", help="One period each, such as 1995Q4.")
    shifts: tuple[str, ...] = texts(
        "Shifts", help="Periods from which the constants change for good, to allow for a break."
    )
    identification: Literal["cholesky", "generalised"] = choice(
        "Identification", "cholesky", {"cholesky": "Cholesky", "generalised": "Generalised"}
    )
    horizon: int = slider("Horizon", 20, 4, 40, limits=(1, 120), help="Periods after the shock.")
    test_lags: int = number(
        "Lags in tests", 4, 1, 24, help="For unit roots, and beyond the model's for residuals."
    )

    bands: Bands = choice(
        "Kind of band",
        "bias_corrected",
        {"bias_corrected": "Bias-corrected (Kilian)", "percentile": "Percentile"},
        help="Percentile bands miss the true response too often when series are persistent.",
    )
    level: float = slider("Band", 95, 50, 99, unit="%", limits=(1, 99.9))
    draws: int = number("Draws", 1000, 100, 100_000, 100)
    seed: int = number("Seed", 0, 0, 2**32 - 1)

    measure: Measure | None = choice(
        "The first series is",
        None,
        {
            "annual_rate": "Losses, % of loans a year",
            "period_rate": "Losses, % of loans a period",
            "level": "Not a loss (arrears, say)",
        },
        help="Losses add up over time, and can be set against capital and profit. Unless you "
        "choose, it is losses a year, or no loss if it is named like arrears.",
    )
    transform: Transform | None = choice(
        "It is modelled in",
        None,
        {"none": "Its own units", "log": "Logs", "logit": "Logits"},
        help="Results are turned back into the rate. Unless you choose, its formula or name says.",
    )
    loans: float | None = _amount("Loans", "The stock on which the first series is measured.")
    tier1: float | None = _amount("Tier 1 capital", "The same banks' capital.")
    profit: float | None = _amount("Annual profit", "The same banks' profit before tax.")

    episode_from: str | None = period("Episode from", help="By default, the worst swing's start.")
    episode_to: str | None = period("Episode to", help="By default, the worst swing's end.")
    replay: tuple[str, ...] = choices(
        "Replay the episode for", help="These series repeat its changes, from today's levels."
    )
    scenario_matching: Literal["meaning", "name"] = choice(
        "Columns are matched", "meaning", {"meaning": "By name or meaning", "name": "By name only"}
    )

    loss: float | None = slider(
        "Extra loss",
        None,
        0.01,
        5,
        0.01,
        limits=(1e-6, 1000),
        help="The total above the baseline that the reverse stress test must reach.",
    )
    loss_unit: Literal["loans", "tier1"] = choice(
        "As a share of", "loans", {"loans": "Loans", "tier1": "Tier 1 capital"}
    )
    loss_periods: int = slider("Within", 12, 2, 40, limits=(2, 120))
    fit_to: str | None = period(
        "Fit up to", help="The back-test's last known period: the end of 2007, if the data allow."
    )

    added: tuple[str, ...] = choices("Series to try adding", help="One at a time.")
    slack: str | None = choice("Measure of slack", None, help="The series that others replace.")
    official_gap: str | None = choice("Official output gap", None)
    output: str | None = choice("Real GDP", None, help="A level, for filtered and trend gaps.")
    labour: str | None = choice("Labour", None, help="A level, for the production function.")
    capital: str | None = choice("Capital stock", None, help="For the production function.")
    unemployment: str | None = choice("Unemployment rate", None)

    @field_validator("exclude", "adverse", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        """A view file may give one entry without brackets, and a year without quotes."""
        entries = value if isinstance(value, list | tuple) else [value]
        return [AUTO if str(x).lower() == AUTO else str(x) for x in entries]

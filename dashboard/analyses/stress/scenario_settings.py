"""The settings that choose a supervisor's scenario and say how to read it, on any page."""

from collections.abc import Mapping
from typing import ClassVar

from dashboard.reports.settings import BaseSettings, choice, choices, file, period, slider


class ScenarioSettings(BaseSettings):
    borrowed: ClassVar[Mapping[str, str]] = {
        "potential_growth": "a round figure for rich economies"
    }

    scenario_file: str | None = file(
        "Scenario", help="A supervisor's scenario in the library, or a file of dated levels."
    )
    scenario_name: str | None = choice(
        "Which of its scenarios", None, help="Where the file holds several."
    )
    scenario_columns: tuple[str, ...] | None = choices(
        "Columns used",
        None,
        help="Each as 'series=column'. By default, those that match by name or by meaning.",
    )
    scenario_from: str | None = period(
        "First row used", help="Unless you set it, the first of the scenario's projections."
    )
    potential_growth: float = slider(
        "Potential growth",
        2,
        0,
        6,
        0.1,
        unit="%",
        limits=(-5, 20),
        help="A year. Growth below it lowers the output gap.",
    )

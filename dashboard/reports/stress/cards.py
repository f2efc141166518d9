"""The stress page's charts and tables, for the shock that the controls describe."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot, Points
from dashboard.reports.model import Card, KeyFigure, Table
from dashboard.reports.stress.model import Responses
from dashboard.reports.stress.settings import Settings
from dashboard.reports.wording import counted, figure, mid_sentence


@dataclass(frozen=True)
class Path:
    """One response, with its band."""

    value: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    peak: int

    @property
    def significant(self) -> np.ndarray:
        return (self.lower > 0) | (self.upper < 0)

    @property
    def decimals(self) -> int:
        return 2 if abs(self.value[self.peak]) >= 0.1 else 3

    def text(self, values: np.ndarray) -> str:
        return figure(values[self.peak], self.decimals, signed=True)


@dataclass(frozen=True)
class Shocks:
    responses: Responses
    settings: Settings
    names: list[str]
    labels: list[str]
    step: str
    """quarter, month or year."""
    sample: str

    def sign(self, shock: int) -> int:
        chosen = {"rise": 1, "fall": -1}.get(self.settings.direction)
        return chosen or self.responses.adverse_sign(shock)

    def path(self, shock: int, response: int) -> Path:
        scaled = getattr(self.responses, self.settings.size_unit)[:, :, response, shock]
        value, *edges = self.sign(shock) * self.settings.size * scaled + 0.0
        return Path(value, np.minimum(*edges), np.maximum(*edges), int(np.abs(value).argmax()))

    @property
    def size(self) -> str:
        unit = "point" if self.settings.size_unit == "points" else "standard-deviation"
        return f"{self.settings.size:g}-{unit}"

    def move(self, shock: int) -> str:
        return f"{'rise' if self.sign(shock) > 0 else 'fall'} in {mid_sentence(self.labels[shock])}"

    def timing(self, path: Path) -> str:
        if path.peak == len(path.value) - 1:
            return f"at the {path.peak}-{self.step} horizon, and still moving"
        return f"after {counted(path.peak, self.step)}" if path.peak else "on impact"

    def key_figures(self, shock: int, response: int) -> list[KeyFigure]:
        path, subject = self.path(shock, response), mid_sentence(self.labels[response])
        adverse = response == 0 and path.value[path.peak] > 0
        band = f"{self.settings.level:g}% band at the peak"
        return [
            KeyFigure(f"{path.text(path.value)} pp", f"peak change in {subject}", adverse),
            KeyFigure(counted(path.peak, self.step), "from shock to peak"),
            KeyFigure(f"{path.text(path.lower)} to {path.text(path.upper)}", band),
            KeyFigure(
                f"{path.significant.sum()} of {len(path.value)}",
                f"{self.step}s in which the band excludes zero",
            ),
        ]

    def _layers(self, path: Path) -> list[Layer]:
        x = np.arange(len(path.value))
        band = Band(f"{self.settings.level:g}% band", x, path.lower, path.upper, "blue", 0.25)
        return [band, Line("Response", x, path.value)]

    def response_card(self, shock: int, response: int) -> Card:
        path = self.path(shock, response)
        peak = path.value[path.peak]
        doubt = "" if path.significant[path.peak] else ", though the band includes zero"
        marker = Points("Peak", [path.peak], [peak], "highlight")
        return Card(
            "response",
            f"A {self.size} {self.move(shock)} {'raises' if peak > 0 else 'lowers'} "
            f"{mid_sentence(self.labels[response])} by {figure(abs(peak), path.decimals)} points "
            f"{self.timing(path)}{doubt}",
            f"Change from the baseline, in points; {self.sample}",
            Plot(
                [*self._layers(path), marker],
                f"{self.step.capitalize()}s after the shock",
                decimals=3,
                include_zero=True,
            ),
        )

    def grid_card(self) -> Card:
        size = len(self.names)
        paths = {(s, r): self.path(s, r) for r in range(size) for s in range(size)}
        clear = sum(path.significant.any() for (s, r), path in paths.items() if s != r)
        panels = [
            Plot(
                self._layers(path),
                f"{self.step.capitalize()}s",
                decimals=3,
                include_zero=True,
                title=f"{self.labels[s]} {'↑' if self.sign(s) > 0 else '↓'}: {self.labels[r]}",
            )
            for (s, r), path in paths.items()
        ]
        return Card(
            "grid",
            f"The band excludes zero at some point in {clear} of the {size * (size - 1)} "
            "responses of one series to another",
            f"Points, after a {self.size} shock. Shocks by column, responses by row; {self.sample}",
            Grid(panels, columns=size),
            note="Click a panel to see it large.",
        )

    def impact_card(self) -> Card:
        rows = []
        for shock in range(len(self.names)):
            path, move = self.path(shock, 0), self.move(shock)
            at = int(path.value.argmax())
            rows.append(
                (move[0].upper() + move[1:], path.value[at], path.lower[at], path.upper[at], at)
            )
        after = f"{self.step.capitalize()}s to peak"
        table = pd.DataFrame(rows, columns=["Shock", "Peak", "Band, from", "Band, to", after])
        worst = int(table["Peak"].iloc[1:].idxmax())
        peak, subject = table["Peak"][worst], mid_sentence(self.labels[0])
        title = f"No shock to another series raises {subject} in this direction"
        if round(peak, 3) > 0:
            title = (
                f"Of the shocks to other series, a {self.move(worst)} raises {subject} most: "
                f"by {figure(peak, 3)} points"
            )
        return Card(
            "impact",
            title,
            f"Largest rise in {subject}, in points, after a {self.size} shock; {self.sample}",
            table=Table(table, decimals=3, row_keys=self.names),
            note="Click a row to see that response.",
        )

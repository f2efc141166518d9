"""What a report is: findings, charts, tables and warnings, with no idea of how they are shown.

A tab and a table are built only when asked for, so moving a slider pays for one tab.
All text is plain text, apart from `Card.formula`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Chart, Grid
from dashboard.charts.tabulate import tabulate
from dashboard.compute.errors import InputError
from dashboard.reports.arithmetic import Term
from dashboard.reports.disclosure import Disclosure
from dashboard.reports.what_if import Shock

Changes = Mapping[str, Any]
"""URL keys and their new values: settings, `start`, `end`, `series.ROLE`, `tab`, `view`.

None returns a key to the view's own value.
"""

Columns = dict[str, np.ndarray]
"""Arrays of one length, by name. Behind a slider, frames are too slow."""


@dataclass(frozen=True)
class KeyFigure:
    value: str
    label: str
    adverse: bool = False
    arithmetic: Callable[[], Term] | None = field(default=None, compare=False)
    """Where the figure comes from. It is called only when someone asks."""
    comparison: str = ""
    """Set by the framework while another result is held: 'Held: 38 bp (−14 bp)'."""


@dataclass(frozen=True)
class Remedy:
    """A one-click way out of a notice."""

    label: str
    changes: Changes


class Curable(InputError):
    """The page shows each of `remedies` as a button beside the message.

    `hints` fill the controls that can mend the fault, since there is no report to do so.
    """

    def __init__(
        self,
        error: InputError,
        remedies: Sequence[Remedy],
        hints: "Mapping[str, Hint] | None" = None,
    ) -> None:
        super().__init__(str(error), error.field)
        self.remedies, self.hints = remedies, hints or {}


@dataclass(frozen=True)
class Notice:
    """A warning changes the reading of a result, and stands above it, as does a prompt to act.
    A note stands below. How a file was read (`reading`) goes in one folded list."""

    text: str
    """As the analyst reads it on screen."""
    level: Literal["warning", "prompt", "note", "reading"] = "warning"
    remedies: Sequence[Remedy] = ()
    audience: str | None = None
    """What a slide says in place of `text`, if that is addressed to the analyst. Empty: nothing."""
    asks: Sequence[str] = ()
    """Settings whose boxes stand in the notice."""
    tabs: Sequence[str] = ()
    """For one of the report's own: the tabs on which it stands open, if not just the first."""
    repeated: bool = False
    """Set by the framework on other tabs, where it is folded away."""

    @property
    def caveat(self) -> str:
        """What an audience needs of it, if anything."""
        if self.audience is not None:
            return self.audience
        return self.text if self.level in ("warning", "note") else ""


@dataclass(frozen=True)
class Table:
    """Rows at full precision; the index is ignored. Long tables are paged on the server."""

    frame: pd.DataFrame
    labels: Mapping[str, str] = field(default_factory=dict)
    """Headings in words, for columns that are named in code."""
    decimals: int | Mapping[str, int] = 2
    """For reading on screen: for all columns of floats, or by column (2 where not given)."""
    row_keys: Sequence[str] | None = None
    """What a click on each row reports. It may reach a URL, so it must not be a name."""

    def label(self, column: str) -> str:
        return self.labels.get(column, str(column))

    def places(self, column: str) -> int:
        if column in self._whole:
            return 0
        return self.decimals if isinstance(self.decimals, int) else self.decimals.get(column, 2)

    @cached_property
    def _whole(self) -> set[str]:
        kinds = zip(self.frame.columns, self.frame.dtypes, strict=True)
        return {name for name, kind in kinds if pd.api.types.is_integer_dtype(kind)}


@dataclass(frozen=True)
class Card:
    """One finding with its evidence: a chart, a table, or both."""

    key: str
    """Unique on its page, and stable: URLs and briefings refer to it."""
    title: str
    """The finding, in one sentence of at most about 110 characters, with no full stop."""
    subtitle: str = ""
    """Unit, frequency and sample."""
    chart: Chart | None = None
    table: Table | None = None
    """If absent, the chart's own numbers serve."""
    note: str = ""
    formula: str = ""
    """Lines of text with $mathematics$, shown under the chart. Never put users' text in it."""
    half: bool = False
    """Stand beside the next half-width card, where there is room."""
    credit: str = ""
    """The line under a card that shows none of the view's data, such as a paper's own table."""
    advice: str = ""
    """Follows the note on screen, and is never exported: what the analyst can click or change."""
    inputs: Sequence[str] | None = None
    """The inputs that it rests on, named as in `Term.inputs`, if not all of the tab's."""
    figure: KeyFigure | None = None
    """The number that the title leads up to, by which it is followed from one edition to the next.
    Its label stands alone, and changes only with its date or with what is measured."""
    whole: Chart | None = None
    """Set by the framework where `chart` is zoomed: all of it, for the card's numbers."""

    def __post_init__(self) -> None:
        if self.figure and self.figure.arithmetic:  # which no confidential gate would round
            object.__setattr__(self, "figure", KeyFigure(self.figure.value, self.figure.label))

    def numbers(self) -> Table:
        if self.table is not None:
            return self.table
        if self.chart is None:
            return Table(pd.DataFrame())
        first = self.chart.panels[0] if isinstance(self.chart, Grid) else self.chart
        return Table(tabulate(self.whole or self.chart), decimals=first.decimals)


@dataclass(frozen=True)
class Hint:
    """What only the data can tell about a setting's control."""

    value: Any = None
    """The value in force while the setting is None, such as the product's own default."""
    options: Mapping[str, str] | None = None
    """Values and their labels, for a choice."""
    marks: Mapping[float, str] | None = None
    span: tuple[float, float] | None = None
    """The ends of a slider."""
    label: str | None = None
    unit: str | None = None
    hidden: bool = False
    """The setting plays no part in this view, so it is no input either."""
    unused: bool = False
    """Its control stays, but it is an input only of the cards that name it."""
    borrowed: str | None = None
    """In place of its entry in `Settings.borrowed`. Empty: in this view it is not borrowed."""
    observed: str = ""
    """Where in the user's data `value` comes from, such as 'the tape's own fees'."""
    assumed: str = ""
    """The name of a file that holds a hypothesis, such as a scenario, and not observations."""


@dataclass(frozen=True)
class Section:
    """The contents of a tab. The first card is the large one."""

    cards: Sequence[Card]
    notices: Sequence[Notice] = ()
    key_figures: Sequence[KeyFigure] | None = None
    """In place of the report's own, on this tab."""
    hints: Mapping[str, Hint] = field(default_factory=dict)
    alone: bool = False
    """Leave out the report's notices, which are about a result that this tab does not show."""
    synthetic: bool = False
    """Set by the framework where the result that it is compared with is synthetic."""

    @property
    def borrowed(self) -> bool:
        """Whether all its figures are someone else's, and owe nothing to the view's data."""
        return self.alone and bool(self.cards) and all(card.credit for card in self.cards)


@dataclass(frozen=True)
class Tab:
    """`build` may raise InputError, which spoils this tab only.

    Where the view merely lacks optional data, return a Section with no cards and a Notice.
    """

    key: str
    label: str
    build: Callable[[], Section]
    annex: bool = False
    """Tests, the paper's own tables and the like, which are gathered under one tab, More.
    At most five of a page's tabs stand outside it."""
    offered: bool = True
    """False where the view lacks this tab's data. A link to it still opens it."""
    illustrative: bool = False
    """It rests on placeholders or awaits its main input, so a deck keeps it for the annex."""


@dataclass(frozen=True)
class Report:
    key_figures: Sequence[KeyFigure]
    """Three to five, the headline first."""
    tabs: Sequence[Tab]
    tables: Mapping[str, Callable[[], pd.DataFrame]]
    """What `spreadscope run` writes, by file stem. List only those that this view can give."""
    notices: Sequence[Notice] = ()
    hints: Mapping[str, Hint] = field(default_factory=dict)
    signals: Mapping[str, float] = field(default_factory=dict)
    """Figures that the overview tests against its thresholds, with the unit in the name."""
    source: str = ""
    """A credit besides the data's own, such as the paper whose figures are used."""
    as_of: str = ""
    """In place of the data's last period."""
    synthetic: bool = False
    """Set this only for made-up inputs that do not come through the dataset."""
    confidential: bool = False
    """Set by the gate, for a report that has a `disclosure`."""
    disclosure: Disclosure | None = None
    what_if: Sequence[Shock] = ()


@dataclass(frozen=True)
class Role:
    """A series that a page asks of its view."""

    name: str
    label: str
    help: str = ""
    required: bool = True
    unit: str = "%"
    resembles: str = ""
    """Another role's name, whose usual series are offered first for this one."""
    limits_sample: bool = False
    """Optional, but once it is given the page uses only the periods that it covers."""
    continued_by: str = ""
    """The role whose series takes over where this one ends."""
    measures: Sequence[str] = ()
    """Subjects of a scenario's columns that could fill it, the best first."""

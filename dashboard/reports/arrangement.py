"""How a page arranges its controls. Each `pages/<page>.py` declares one as `CONTROLS`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Group:
    """Settings folded under a heading, on the tabs named or else on all.

    Among them, `path.` stands for a box for each hinted `path.NAME`.
    """

    title: str
    settings: Sequence[str]
    tabs: Sequence[str] = ()


@dataclass(frozen=True)
class Arrangement:
    """Three to five settings stand open and the rest are folded.

    The series' formulas and the period follow by themselves, on views that have them.
    """

    main: Sequence[str]
    """Open on every tab that `by_tab` does not list."""
    by_tab: Mapping[str, Sequence[str]] = field(default_factory=dict)
    groups: Sequence[Group] = ()
    path_tab: str | None = None
    """The tab with a box for the path of each hinted `path.NAME`, or else of each series."""

    def on_tab(self, tab: str) -> tuple[Sequence[str], list[Group]]:
        """The open settings and the folded groups, with no setting shown twice."""
        opened = self.by_tab.get(tab, self.main)
        shown, groups = set(opened), []
        for group in self.groups:
            names = [name for name in group.settings if name not in shown]
            if names and (not group.tabs or tab in group.tabs):
                groups.append(Group(group.title, names))
                shown.update(names)
        return opened, groups

    def elsewhere(self, tab: str) -> list[str]:
        """The settings that the page keeps for other tabs."""
        opened, groups = self.on_tab(tab)
        here = {*opened, *self.main, *(name for group in groups for name in group.settings)}
        everywhere = [*self.by_tab.values(), *(group.settings for group in self.groups)]
        return [name for names in everywhere for name in names if name not in here]

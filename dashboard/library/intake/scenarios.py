"""The scenarios of a file on their way into the library, where each is an item of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from dashboard.library import store
from dashboard.library.intake.contents import Candidate
from dashboard.library.scenarios import Scenario
from dashboard.library.store.catalogue import MAX_NAME
from dashboard.library.store.disk import digest_of


@dataclass(frozen=True)
class ScenarioEntry:
    scenario: Scenario
    name: str
    """What it will be called in the library."""
    credit: str
    chosen: bool
    replaces: store.Item | None

    def add(self, edit: store.Edit, candidate: Candidate, synthetic: bool) -> store.Addition:
        columns = self.scenario.columns
        added = edit.add_table(
            self.name,
            candidate.file,
            "scenario",
            origin=candidate.name,
            rows=max(len(x.values) for x in columns.values()),
            headings=list(columns),
            read=candidate.choices.read,
            columns={"scenario": self.scenario.label},
            synthetic=synthetic,
        )
        if self.credit:
            edit.describe(added.name, source=self.credit)
        return added


def scenario_entries(
    candidate: Candidate,
    scenarios: Sequence[Scenario],
    item_named: Callable[[str], store.Item | None],
    taken: Callable[[str], bool],
) -> Iterator[ScenarioEntry]:
    """A scenario follows one of its name only if it comes in the same file, or is told to."""
    choices = candidate.choices

    def fits(name: str) -> bool:
        if (item := item_named(name)) is None or taken(name):
            return not taken(name)
        last = item.releases[-1]
        same = last.origin == candidate.name or last.object == digest_of(candidate.file)
        return item.kind != "series" and same

    for one in scenarios:
        own = " ".join(one.name.replace("`", "'").split())[: MAX_NAME - 10]
        numbered = (own if number == 1 else f"{own} ({number})" for number in count(1))
        told = choices.names.get(one.name) or choices.name * (len(scenarios) == 1)
        name = told or next(filter(fits, numbered))
        credit = one.credit if choices.credit is None else choices.credit
        chosen = choices.only is None or not {one.name, one.label}.isdisjoint(choices.only)
        yield ScenarioEntry(one, name, credit, chosen, item_named(name))

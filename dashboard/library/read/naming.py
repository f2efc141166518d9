"""A name for each series that no other in the file has, and the other names it answers to."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Grid, letter
from dashboard.library.read.legends import Legend, legends
from dashboard.library.read.observations import Observations

_FREQUENCY = re.compile(r"daily|week|month|quarter|annual|year|^[dwmqa]$", re.I)

BY_PLACE = re.compile(r"(^| \()(row \d+|column [A-Z]{1,3}|from row \d+)\)?$")
"""Ends a name that says only where its series stood in the file."""

Longer = Callable[[Observations, str], str]


@dataclass(frozen=True)
class Identity:
    name: str
    label: str
    aliases: tuple[str, ...]
    clash: str = ""
    """The heading that it shares with another series, if only their places tell them apart."""
    earlier_names: tuple[str, ...] = ()
    unit: str = ""


def identify(parts: Sequence[Observations], grids: Sequence[Grid]) -> list[Identity]:
    """The publisher's code, else the heading; then more is added for as long as names clash."""
    stem = PurePath(grids[0].file.removesuffix(".gz")).stem
    sheets = [part.table.grid.sheet for part in parts]
    several = len(set(sheets)) > 1
    unnamed = Counter(part.table.grid.sheet for part in parts if not part.heading.own)
    short = [
        part.heading.code
        or part.heading.own
        or (_position(part) if unnamed[sheet] > 1 else sheet if several else stem)
        for part, sheet in zip(parts, sheets, strict=True)
    ]
    ways = [_with_groups(parts), _with_unit, _with_title]
    titled = _lengthen(short, parts, sheets, ways)
    worded = _with_details(titled, parts)
    local = _lengthen(worded, parts, sheets, _PLACES)
    names = _lengthen(local, parts, [""] * len(parts), [_with_sheet])
    earlier = [part.heading.earlier_name or name for part, name in zip(parts, short, strict=True)]
    if earlier != short or worded != titled:
        earlier = _lengthen(earlier, parts, sheets, [*ways, *_PLACES])
        earlier = _lengthen(earlier, parts, [""] * len(parts), [_with_sheet])
    else:
        earlier = names
    placed = _lengthen(short, parts, sheets, [_with_unit, _with_title, *_PLACES])

    described, alone = legends(grids, parts), len(set(names)) == 1
    in_sheet = Counter(sheet for sheet, _ in set(zip(sheets, local, strict=True)))
    identities = []
    for i, (part, sheet, name) in enumerate(zip(parts, sheets, names, strict=True)):
        heading, path = part.heading, " / ".join(part.heading.path)
        aliases = [short[i], local[i], heading.own, path, *heading.aliases]
        aliases += [_with_sheet(part, local[i])] * (several and local[i] != sheet)
        aliases += [sheet] * (in_sheet[sheet] == 1) + [stem] * alone
        is_bare = not heading.own or says.is_a(says.VALUE, heading.own)
        legend = described.get(short[i], Legend(""))
        # A heading in words is its own label, and a definition of it serves only to find it.
        glossed = legend.label * (" " not in short[i])
        label = heading.label or glossed or part.table.title * is_bare or path
        aliases += [legend.label[:200]] * (legend.label not in label)
        others = tuple(alias for alias in dict.fromkeys(aliases) if alias and alias != name)
        clash = worded[i] * (worded[i] != local[i])
        formerly = dict.fromkeys([earlier[i], *[placed[i]] * bool(BY_PLACE.search(placed[i]))])
        former = tuple(x for x in formerly if x not in (name, *others))
        unit = heading.unit or legend.unit
        identities.append(Identity(name, label * (label != name), others, clash, former, unit))
    return identities


def _position(part: Observations) -> str:
    at = part.line.position
    return f"row {at}" if part.table.across else f"column {letter(at)}"


def _with_groups(parts: Sequence[Observations]) -> Longer:
    """Adds the upper headings, but not those that the whole table has."""
    common: dict[int, set[str]] = {}
    for part in parts:
        upper = set(part.heading.path[:-1])
        common[id(part.table)] = common.get(id(part.table), upper) & upper

    def longer(part: Observations, name: str) -> str:
        groups = [x for x in part.heading.path[:-1] if x not in common[id(part.table)]]
        return " / ".join([*groups, name])

    return longer


def _with_unit(part: Observations, name: str) -> str:
    return f"{name} ({part.heading.unit})" if part.heading.unit else name


def _with_title(part: Observations, name: str) -> str:
    return f"{part.table.title} / {name}" if part.table.title else name


def _with_position(part: Observations, name: str) -> str:
    return f"{name} ({_position(part)})"


def _with_first_row(part: Observations, name: str) -> str:
    row = part.line.position if part.table.across else part.table.positions[part.which[0]]
    return f"{name} (from row {row})"


def _with_sheet(part: Observations, name: str) -> str:
    return f"{part.table.grid.sheet} / {name}"


_PLACES: list[Longer] = [_with_position, _with_first_row]


def _with_details(names: list[str], parts: Sequence[Observations]) -> list[str]:
    """Names that clash in a table take on whatever else it says that tells them apart.

    Where most clash, as one code does for many countries, all do: else a name would depend on
    which other rows came with it.
    """
    names = list(names)
    tables: dict[int, list[int]] = {}
    for i, part in enumerate(parts):
        tables.setdefault(id(part.table), []).append(i)
    for members in tables.values():
        counts = Counter(names[i] for i in members)
        clashing = [i for i in members if counts[names[i]] > 1]
        group = members if 2 * len(clashing) > len(members) else clashing
        words: dict[int, tuple[str, ...]] = {i: (names[i],) for i in group}
        for at in range(min((len(parts[i].heading.details) for i in group), default=0)):
            longer = {i: (*x[:-1], parts[i].heading.details[at], x[-1]) for i, x in words.items()}
            if len(set(longer.values())) > len(set(words.values())):
                words = longer
        for i in group:
            names[i] = " / ".join(filter(None, dict.fromkeys(words[i])))
    return names


def _lengthen(
    names: list[str], parts: Sequence[Observations], scopes: list[str], ways: list[Longer]
) -> list[str]:
    """Names that clash within a scope get longer in each way that tells any of them apart."""
    names = list(names)
    for longer in ways:
        groups: dict[tuple[str, str], list[int]] = {}
        for i, key in enumerate(zip(scopes, names, strict=True)):
            groups.setdefault(key, []).append(i)
        for members in groups.values():
            if len(members) > 1 and not _is_one_series([parts[i] for i in members]):
                new = {i: longer(parts[i], names[i]) for i in members}
                for i in members if len(set(new.values())) > 1 else ():
                    names[i] = new[i]
    return names


def _is_one_series(parts: Sequence[Observations]) -> bool:
    """The same series at several frequencies, in tables or on sheets that say so."""
    if len({id(x.table) for x in parts}) < len(parts) or len({x.spacing for x in parts}) < len(
        parts
    ):
        return False
    places = (f"{x.table.grid.sheet} {x.table.title}".strip() for x in parts)
    return all(x.heading.code for x in parts) or all(map(_FREQUENCY.search, places))

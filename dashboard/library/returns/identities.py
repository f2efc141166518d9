"""Which rows of which files are the same bank."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels.columns import as_list
from dashboard.library.returns.layout import Layout

MAX_BANKS = 30_000
_LEGAL_FORM = re.compile(
    r"^the |( (n a|na|national association|plc|ltd|limited|inc|llc|ag|s a|sa|spa|nv))+$"
)


@dataclass(frozen=True, eq=False)
class Identities:
    names: list[str]
    """Each bank's latest name in the first file that has it. No two are alike."""
    spellings: tuple[str, ...]
    """Every name that any of them has had."""
    by_row: list[np.ndarray]
    """For each file, each row's bank as a position in `names`, or −1 if the row names none."""


def plain_name(name: str) -> str:
    """Without case, punctuation or legal form: 'The Harbour Bank, N.A.' is 'harbourbank'."""
    return _LEGAL_FORM.sub("", " ".join(re.findall(r"[^\W_]+", name.casefold()))).replace(" ", "")


def identify(layouts: Sequence[Layout], merge: Mapping[str, str | list[str]]) -> Identities:
    """A code holds a bank together through changes of name. Without one, its name does."""
    kept = {_spelt(x): name for name, others in merge.items() for x in (name, *as_list(others))}
    names: list[str] = []
    codes: list[str] = []
    by_code: dict[str, int] = {}
    by_name: dict[str, int] = {}
    spellings, by_row = set(merge), []
    for layout in layouts:
        pair_of_row, pairs = _pairs(layout)
        # Files may number banks differently, and then only names can join them.
        same_codes = any(code in by_code for _, code, _ in pairs)
        earlier, by_code = len(names), by_code if same_codes else {}
        # A legal form may be all that tells two banks of one file apart.
        loose = {plain_name(x): bank for x, bank in by_name.items()}
        banks = np.full(len(pairs), -1)
        for position, code, written in pairs:
            spellings.add(written)
            spelt = _spelt(written)
            name = kept.get(spelt, written)
            spelt = spelt if name is written else _spelt(name)
            bank = by_code.get(code)
            if bank is None and name:
                bank = by_name.get(spelt, loose.get(plain_name(spelt)) if loose else None)
                rival = bank is not None and code and codes[bank] in by_code
                bank = None if rival and _spelt(written) not in kept else bank
            if bank is None and (name or code):
                bank = len(names)
                names.append(name)
                codes.append(code)
            if bank is not None:
                banks[position] = bank
                names[bank] = names[bank] or (name if bank >= earlier else "")
                by_code |= {code: bank} if code else {}
                by_name |= {spelt: bank} if name and spelt not in by_name else {}
        by_row.append(banks[pair_of_row])
    written_names = {_spelt(x) for x in spellings - set(merge)} if merge else set()
    for other in (x for others in merge.values() for x in as_list(others)):
        if _spelt(other) not in written_names:
            near = suggestion(other, names)
            raise InputError(f"[panel.merge] names '{other}', which is not in the returns.{near}")
    twins = Counter(names)
    shown = [
        f"Bank {code}" if not name else f"{name} ({code})" if twins[name] > 1 else name
        for name, code in zip(names, codes, strict=True)
    ]
    return Identities(shown, tuple(sorted(filter(None, spellings))), by_row)


def _spelt(name: str) -> str:
    return " ".join(name.casefold().split())


def _pairs(layout: Layout) -> tuple[np.ndarray, list[tuple[int, str, str]]]:
    """Each row's pair of a code and a name, and those pairs with their positions.

    Those with a code come first, and then the latest, so that a bank takes its present name.
    """
    text, none = layout.sheet.text, (np.zeros(len(layout.sheet.text), np.intp), [""])
    (ids, codes), (banks, names) = (
        pd.factorize(text[layout.keys[key]]) if key in layout.keys else none
        for key in ("id", "bank")
    )
    codes, names = [re.sub(r"^0+(?=\d)|\.0$", "", x) for x in codes], list(names)
    rows, pairs = pd.factorize(ids * len(names) + banks)
    if len(pairs) > 3 * MAX_BANKS:
        raise InputError(
            f"{layout.sheet.name} seems to have {len(pairs):,} banks, and the limit is "
            f"{MAX_BANKS:,}. Check the columns chosen for the bank and its code."
        )
    last = np.zeros(len(pairs), np.int64)
    if "date" in layout.keys:
        np.maximum.at(last, rows, layout.dated[0] - layout.dated[0].min())
    found = [
        (at, codes[x // len(names)], names[x % len(names)]) for at, x in enumerate(pairs.tolist())
    ]
    return rows, sorted(found, key=lambda pair: (not pair[1], -last[pair[0]]))

"""What the page says of slow series: how far they are carried, and when they hold it back."""

from collections.abc import Mapping, Sequence

import pandas as pd

from dashboard.analyses.decomposition.settings import MAX_CARRIED_MONTHS, SLOW_ROLES, Settings
from dashboard.analyses.lending_costs import series_named
from dashboard.library.dataset import Dataset
from dashboard.library.periods import MONTHS_IN
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import counted, listed, when


def carried_text(carried: Mapping[str, pd.Period]) -> str:
    """Arrears rate carried forward from Dec 2025."""
    text = listed(
        [f"{series_named([x])} carried forward from {when(y)}" for x, y in carried.items()]
    )
    text = text.removeprefix("the ")
    return text[0].upper() + text[1:]


def carry_notices(
    settings: Settings,
    data: Dataset,
    roles: Sequence[str],
    carried: Mapping[str, pd.Period],
    last: pd.Period,
) -> list[Notice]:
    """`roles` are those of the sample, which ends in `last`."""
    notices, step = [], MONTHS_IN[data.frequency]
    if carried:
        months = counted(step * (last - min(carried.values())).n, "month")
        text = f"{carried_text(carried)}, for {months}, to reach {when(last)}."
        undo = Remedy("Stop carrying forward", {"carry_months": 0})
        notices.append(Notice(text, "note", [undo], audience=""))

    observed = {role: data.values(role) for role in roles if role not in carried}
    ends = {role: x.index[-1] for role, x in observed.items() if isinstance(x, pd.Series)}
    ends |= carried
    slow = {x: end for x, end in ends.items() if x in SLOW_ROLES or x in data.last_observed}
    latest = min((end for role, end in ends.items() if role not in slow), default=last)
    if slow and latest > last:
        stalest = min(slow, key=slow.__getitem__)
        needed = step * (latest - slow[stalest]).n
        text = (
            f"The rates run to {when(latest)}, but {series_named([stalest])} ends in "
            f"{when(slow[stalest])}, so the page stops in {when(last)}."
        )
        longer = Remedy(f"Carry it forward {counted(needed, 'month')}", {"carry_months": needed})
        if settings.carry_months < needed <= MAX_CARRIED_MONTHS:
            notices.append(Notice(text, "prompt" if settings.carry_months else "note", [longer]))
    return notices

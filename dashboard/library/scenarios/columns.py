"""A scenario's projections under the headings of a table that is typed."""

from collections.abc import Sequence

import numpy as np

from dashboard.compute.scenario import from_log_growth
from dashboard.library.scenarios.projection import Projection
from dashboard.library.scenarios.reading import Scenario
from dashboard.library.scenarios.variables import variable_in

_MAX_NAMED = 12


def under_headings(
    scenario: Scenario, headings: Sequence[str]
) -> tuple[dict[str, np.ndarray], list[str]]:
    """By quarter, the column that measures what each heading does, and notes on how."""
    projection, found, used, notes = Projection(scenario, "quarterly"), {}, set[str](), []
    for heading in headings:
        want = variable_in(heading)
        column = projection.column_for(want.subject) if want else None
        if not (want and column) or projection.variables[column].subject != want.subject:
            continue
        found[heading] = projection.path(column)
        if want.form != "rate" and projection.variables[column] != want:
            growth = projection.growth(column)
            found[heading] = from_log_growth(growth, want.form, 4, 0, np.empty(0))
        used.update(projection.differences.get(column, [column]))
        notes += [f"'{heading}' is from '{column}'."] * (column != heading)
    if scenario.history:
        notes.append(f"The history before {projection.start} is left out.")
    if unused := [f"'{name}'" for name in scenario.columns if name not in used]:
        more = f" and {len(unused) - _MAX_NAMED} more" * (len(unused) > _MAX_NAMED)
        notes.append(f"Left out: {', '.join(unused[:_MAX_NAMED])}{more}.")
        notes.append("To use every column, drop the file on the page instead.")
    return found, notes

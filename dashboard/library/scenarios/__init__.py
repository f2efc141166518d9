"""A supervisor's scenario: finding it in a file, and what each of its columns measures.

`blocks` cuts a sheet into history and projections, `reading` joins them into scenarios, and
`projection` lays one out by period for a model.
"""

from dashboard.library.scenarios.projection import Projection
from dashboard.library.scenarios.reading import Scenario, recognised, scenarios_in
from dashboard.library.scenarios.variables import Variable, variable_in

__all__ = ["Projection", "Scenario", "Variable", "recognised", "scenarios_in", "variable_in"]

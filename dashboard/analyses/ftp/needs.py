"""What a view of this page gives."""

from dashboard.analyses.ftp.study import ROLES
from dashboard.reports.needs import Needs

NEEDS = Needs(ROLES, needs_a_series=True)

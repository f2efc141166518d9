"""What is left of the mortgage margin if rates rise and the premium reverts?"""

from dashboard.reports.margins.report import build
from dashboard.reports.margins.settings import ROLES, Settings

__all__ = ["ROLES", "Settings", "build"]

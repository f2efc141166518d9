"""How far do write-offs rise after a macroeconomic shock?"""

from dashboard.reports.stress.report import build
from dashboard.reports.stress.settings import Settings

ROLES = None

__all__ = ["ROLES", "Settings", "build"]

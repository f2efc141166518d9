"""Formulas over series. They are parsed against a whitelist, never run as Python."""

from dashboard.library.formulas.parser import Name, evaluate, names_in

__all__ = ["Name", "evaluate", "names_in"]

"""Checks that a key figure is what its arithmetic gives."""

import math
import re

import pytest

_NUMBER = re.compile(r"([+−-]?)(\d[\d,]*(?:\.(\d+))?)(tn|bn|m\b)?")
_SIZES = {"tn": 1e12, "bn": 1e9, "m": 1e6, "": 1}


def check_key_figures(analysis, tab=None):
    """Every term is given by its parts, and the top one is the number that the page prints."""
    view = analysis.view
    known = {*type(analysis.settings).model_fields, "panel", "tape", "start", "end"}
    known |= {f"series.{role}" for role in view.series} | {f"path.{role}" for role in view.path}
    for figure in analysis.section(tab).key_figures:
        assert figure.arithmetic, f"'{figure.label}' has no arithmetic"
        top = figure.arithmetic()
        for term in top.walk():
            expected = pytest.approx(term.value, rel=1e-9, abs=1e-9, nan_ok=True)
            assert term.worked_out() == expected, f"{figure.label}: {term.label}"
            assert term.parts or term.inputs or term.note, f"'{term.label}' comes from nowhere"
            unknown = [x for x in term.inputs if x not in known and not x.startswith("views.")]
            assert not unknown, f"'{term.label}' names {unknown}"
        if figure.value[0] in "<>":  # a bound, such as <1%
            bound = float(_NUMBER.search(figure.value)[2])
            assert top.value < bound if figure.value[0] == "<" else top.value > bound
        elif math.isfinite(top.value) and (printed := _NUMBER.findall(figure.value)):
            assert any(_rounds_to(top.value, *x) for x in printed), (top.value, figure.value)


def _rounds_to(value, sign, digits, decimals, size):
    number = float(digits.replace(",", "")) * (-1 if sign in ("−", "-") else 1)
    return abs(value / _SIZES[size] - number) <= 0.5 * 10 ** -len(decimals) + 1e-9

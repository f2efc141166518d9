"""What hosts and newer libraries ask of the project."""

import json
import subprocess
import sys
import warnings

import numpy as np
import pytest

from dashboard.library.read.frequency import calendar_of
from tests.outside import ROOT


def test_the_requirements_file_installs_the_project_and_so_the_procfiles_server():
    alone = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--dry-run", "--report", "-", *alone]
    report = subprocess.check_output([*pip, "-r", "requirements.txt"], cwd=ROOT)
    (project,) = (x["metadata"] for x in json.loads(report)["install"])
    assert project["name"] == "spreadscope"
    assert any(x.startswith("gunicorn") for x in project["requires_dist"])


@pytest.mark.parametrize("category", [DeprecationWarning, PendingDeprecationWarning, FutureWarning])
def test_a_deprecation_that_our_code_meets_fails_the_tests(category):
    with pytest.raises(category):
        warnings.warn_explicit("Going soon", category, "dates.py", 1, "dashboard.library.read")


class StrictDates(np.ndarray):
    """Dates that refuse a bare integer, which numpy deprecates from version 2.5."""

    def __array_ufunc__(self, ufunc, method, *inputs, **keys):
        inputs = [np.asarray(x) for x in inputs]
        if ufunc in (np.add, np.subtract):
            assert {x.dtype.kind for x in inputs} != {"M", "i"}, "an integer needs a unit"
        result = getattr(ufunc, method)(*inputs, **keys)
        return result.view(StrictDates) if np.ndim(result) else result


def test_dates_are_moved_by_spans_with_a_unit():
    ends = np.array(["2024-03-31", "2024-06-30", "2024-09-30"], "datetime64[D]")
    found = calendar_of(ends.view(StrictDates), "daily", None, False)
    assert found.frequency == "quarterly"
    assert found.days.astype(str).tolist() == ["2024-01-01", "2024-04-01", "2024-07-01"]

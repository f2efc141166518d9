"""Running a worked case through the command, and comparing its tables with the expected ones."""

import numpy as np
import pandas as pd
from click.testing import CliRunner

from dashboard.cli import main

CASES = {
    "us-personal-loans": "decomposition",
    "nz-mortgage-fan": "dispersion",
    "hk-published": "margins",
    "hk-estimated": "margins",
    "uk-corporate-stress": "stress",
    "uk-corporate-scenario": "stress",
    "us-cards-to-date": "stress",
    "us-business-seasonal": "stress",
}
# Numeric columns that say which row it is, rather than hold a result.
NUMERIC_KEYS = {"loan_id", "month", "horizon", "quarter"}


def run(*arguments):
    """`spreadscope ARGUMENTS` in this process. A traceback fails the test."""
    return CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)


def check_case(folder, out):
    result = run("run", folder / "view.toml", "--out", out)
    assert result.exit_code == 0, result.output
    files = sorted((folder / "expected").glob("*.csv"))
    assert files
    for file in files:
        expected, actual = pd.read_csv(file), pd.read_csv(out / file.name)
        tolerance = expected.pop("tolerance") if "tolerance" in expected else None
        numbers = set(expected.select_dtypes("number"))
        keys = [c for c in expected if c not in numbers or c in NUMERIC_KEYS]
        if file.stem == "impact" and "horizon" in keys:
            keys.remove("horizon")
        found = expected[keys].merge(actual, on=keys, how="left", validate="one_to_one")
        for column in expected.columns.drop(keys):
            allowed = 1e-6 * np.maximum(1, expected[column].abs())
            allowed = allowed if tolerance is None else tolerance.fillna(allowed)
            both_blank = found[column].isna() & expected[column].isna()
            wrong = ~(((found[column] - expected[column]).abs() <= allowed) | both_blank)
            assert not wrong.any(), f"{file.name}, {column}:\n{expected[wrong]}\n{found[wrong]}"

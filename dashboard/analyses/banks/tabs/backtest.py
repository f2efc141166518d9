"""The Back-test tab: each bank's losses as they were predicted at a past date, and as they were."""

from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.banks.sample import Sample
from dashboard.analyses.banks.study import Study
from dashboard.analyses.banks.tabs.ranking import short_names
from dashboard.charts.kinds import Bars, Line, Plot, Points
from dashboard.compute.banks import FEWEST_QUARTERS, BackTest, back_test, sharpest_rise
from dashboard.compute.errors import InputError
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import counted, format_number, per_cent, points

_FEWEST_BANKS = 3
_MAX_POINTS = 500
_INPUTS = ["panel", "persistence"]
_LABELS = {
    "bank": "Bank",
    "relative_risk": "Relative risk",
    "predicted": "Predicted, %",
    "alike": "All alike, %",
    "actual": "Actual, %",
}
_NOTE = (
    "The model is given the system's losses, so this tests only how they are shared. A bank that "
    "stopped reporting is not tested. The default persistence was chosen with large US banks' "
    "losses of 2008 to 2010 in view."
)


def is_possible(sample: Sample, quarters: int) -> bool:
    return sharpest_rise(sample.loss_rate, quarters) is not None


def can_run(study: Study) -> bool:
    try:
        run(study)
    except InputError:
        return False
    return True


def run(study: Study) -> tuple[BackTest, pd.PeriodIndex]:
    """The test, and its quarters from the last one fitted."""
    sample, s, quarters = study.sample, study.settings, study.sample.quarters
    last = sharpest_rise(sample.loss_rate, s.test_quarters)
    if last is None or quarters is None:
        raise InputError(
            f"A back-test needs {FEWEST_QUARTERS} quarters of write-offs to fit and "
            f"{s.test_quarters} more to test.",
            "test_quarters",
        )
    if s.fit_to:
        dates, wanted = (
            _dates(quarters, s.test_quarters),
            study.data.period(s.fit_to, "fit_to", last=True),
        )
        if wanted not in dates:
            raise InputError(f"Fit to a quarter from {dates[0]} to {dates[-1]}.", "fit_to")
        last = quarters.get_loc(wanted)
    test = _tested(sample, last, s.test_quarters, s.persistence)
    if len(test.tested) < (fewest := s.min_lenders if s.confidential else _FEWEST_BANKS):
        text = f"Under {fewest} banks have a record up to {quarters[last]} and report after it."
        raise InputError(text, "fit_to")
    return test, quarters[last : last + 1 + s.test_quarters]


@lru_cache(maxsize=4)
def _tested(sample: Sample, last: int, quarters: int, persistence: float) -> BackTest:
    lost, loans = sample.history("write_offs"), sample.history("loans")
    return back_test(lost, loans, last, quarters, persistence)


def table(study: Study, test: BackTest) -> pd.DataFrame:
    columns = (
        study.sample.returns.names[test.tested],
        test.relative_risk,
        test.predicted,
        test.alike,
        test.actual,
    )
    return pd.DataFrame(dict(zip(_LABELS, columns, strict=True))).sort_values(
        "actual", ascending=False
    )


def section(study: Study) -> Section:
    if not is_possible(study.sample, 1):
        text = f"A back-test needs over {FEWEST_QUARTERS} quarters of each bank's write-offs."
        return Section([], [Notice(text, "prompt")], [], alone=True)
    test, span = run(study)
    dates = [str(x) for x in _dates(study.sample.quarters, study.settings.test_quarters)]
    hints = {"fit_to": Hint(str(span[0]), dict(zip(dates, dates, strict=True)))}
    return Section([_card(study, test, span)], key_figures=_key_figures(test), hints=hints)


def _dates(quarters: pd.PeriodIndex, tested: int) -> pd.PeriodIndex:
    return quarters[FEWEST_QUARTERS - 1 : len(quarters) - tested]


def _key_figures(test: BackTest) -> list[KeyFigure]:
    among = f"over {counted(len(test.tested), 'bank')}"
    gap = f"The mean gap between predicted and actual losses, in per cent of loans, {among}"
    terms = [
        Term("Mean error", test.error, "pp", inputs=_INPUTS, note=gap),
        Term(
            "Mean error if all banks are alike", test.error_alike, "pp", inputs=["panel"], note=gap
        ),
        Term(
            "Rank correlation", test.rank_correlation, inputs=_INPUTS, note=f"Spearman's, {among}"
        ),
    ]
    texts = [points(test.error), points(test.error_alike), format_number(terms[2].value, 2)]

    def figure(text: str, term: Term) -> KeyFigure:
        return KeyFigure(text, term.label.lower(), arithmetic=lambda: term)

    return list(map(figure, texts, terms))


def _card(study: Study, test: BackTest, span: pd.PeriodIndex) -> Card:
    share = 100 * (1 - test.error / test.error_alike) if test.error_alike else 0.0
    against = f"{per_cent(abs(share), 0)} {'less' if share > 0 else 'more'} error than"
    title = study.titled(
        f"banks' records to {span[0]} predicted their later losses with "
        f"{against if abs(share) >= 0.5 else 'the same error as'} treating all alike"
    )
    error = KeyFigure(per_cent(-share, 0, signed=True), "error against treating all banks alike")
    figure = error if abs(share) >= 0.5 else None
    subtitle = f"Write-offs, per cent of loans, {span[1]} to {span[-1]}; {len(test.tested):,} banks"
    if study.settings.confidential:
        errors = Bars(
            "",
            ["By each bank's record", "All alike"],
            [test.error, test.error_alike],
            labelled=True,
        )
        plot = Plot([errors], y_title="Mean error")
        return Card("backtest", title, subtitle, plot, note=_NOTE, inputs=_INPUTS, figure=figure)
    frame = table(study, test)
    drawn = frame.iloc[:: 1 + len(frame) // _MAX_POINTS]
    predicted, actual = drawn["predicted"].to_numpy(), drawn["actual"].to_numpy()
    missed = np.unique([np.argmin(predicted - actual), np.argmax(predicted - actual)])
    names = short_names(drawn["bank"].to_numpy()[missed])
    ends = [0.9 * predicted.min(), 1.1 * predicted.max()]
    layers: list[Line | Points] = [
        Line("As predicted", ends, ends, "teal", width=1.5),
        Line("All alike", ends, [test.alike] * 2, "grey", "dash", 1.5),
        Points("Banks", np.delete(predicted, missed), np.delete(actual, missed)),
        Points("Largest misses", predicted[missed], actual[missed], "adverse", texts=names),
    ]
    plot = Plot(layers, "Predicted", "Actual", decimals=1)
    rows = Table(frame, _LABELS)
    return Card("backtest", title, subtitle, plot, rows, _NOTE, inputs=_INPUTS, figure=figure)

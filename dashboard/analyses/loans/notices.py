"""What the reader must know before trusting the figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.analyses.loans.disclosure import DOMINANT
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.study import Study
from dashboard.analyses.loans.tabs.coverage import unpriced_share
from dashboard.analyses.loans.terms import PRICE_ZEROS, ZERO_RATE
from dashboard.compute.loans.capital import MAX_TRIALS
from dashboard.library.dataset import REMARKS_WITHHELD
from dashboard.library.views import View
from dashboard.reports.asking import ask_for
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import counted, listed, per_cent
from dashboard.work.cache import memoize

_MATERIAL = 5
"""Per cent of loans or of lending, above which a note becomes a warning."""
_NOISY = 0.02
"""The simulation error, as a share of capital, above which it is pointed out."""
_FILTERED_TABS = (
    "headline",
    "breakdown",
    "loans",
    "distribution",
    "time",
    "drivers",
    "capital",
    "paper",
)


def notices(view: View, study: Study) -> list[Notice]:
    return [
        *_filters(study),
        *_asking(view, study),
        *_other_columns(study),
        *_reading(study),
        *_unpriced(study),
        *_assumed(study),
        *_funding(study),
        *_capital(study),
    ]


def capital_basis(study: Study) -> str:
    """One sentence on where capital comes from."""
    method, rows = study.priced.terms.capital_method, study.priced.portfolios
    if rows is None:
        formula = f"by the Basel IRB formula for {study.settings.irb_class} loans"
        return f"Capital is {'as on the tape' if method == 'tape' else formula}."
    if (from_stock := rows["from_stock"].to_numpy()).all():
        return "Capital is measured within each bank's existing loans, from the stock file."
    if from_stock.any():
        return (
            "Capital is measured within the stock file where it can be, else the tape's own loans."
        )
    return "Capital is measured within the tape's own outstanding loans, not a stock file."


def _asking(view: View, study: Study) -> list[Notice]:
    if not study.borrowed:
        text = "The capital charge still rests on borrowed inputs. Type your own, or confirm them."
        return ask_for(view, study.borrowed_for_capital, text)
    words = {
        "assumptions": " and ".join(f"{x.upper()}s" for x in study.priced.terms.assumed.risks),
        "curve": "the cost of funds",
        "fee_ratio": "fees",
        "cost_ratio": "operating costs",
    }
    text = (
        "Whether these loans cover their costs depends on what the tape does not say: "
        f"{listed([words[name] for name in study.borrowed])}. Replace the placeholders."
    )
    return ask_for(view, [*study.borrowed, *study.borrowed_for_capital], text)


def _filters(study: Study) -> Iterator[Notice]:
    if study.selection.words:
        lifted: dict[str, Any] = {
            key: [] if isinstance(getattr(study.settings, key, None), list) else ""
            for key in study.selection.words
        }
        yield Notice(
            f"Showing only: {study.selection.in_words}.",
            "prompt",
            [Remedy("Show all", lifted)],
            tabs=_FILTERED_TABS,
        )


def _other_columns(study: Study) -> Iterator[Notice]:
    tape = study.priced.tape
    schedule, others = tape.ignored_terms
    if schedule or others:
        named = listed([f"'{x}'" for x in dict.fromkeys([*schedule, *others])])
        caveat = f"The pricing ignores the tape's {'terms of lending' if study.rule else named}."
        way = (
            " A balloon's size and the months of interest only can be priced: choose their "
            "columns in 'Use my data', or name them under [tape] as balloon and grace_months."
        )
        yield Notice(caveat + way * bool(schedule), "warning" if schedule else "note", (), caveat)
    if len(tape.currencies) > 1 and _currencies_selected(study.selection) > 1:
        caveat = "The amounts are in several currencies, but are added up and funded as if in one."
        yield Notice(f"{caveat} Filter on the currency's column.", audience=caveat)


@memoize()
def _currencies_selected(selection: Selection) -> int:
    return selection.priced.tape.loans["currency"].loc[selection.loans.index].nunique()


def _reading(study: Study) -> Iterator[Notice]:
    tape = study.priced.tape
    remarks = [*tape.notes, *study.priced.terms.notes]
    if study.rule and remarks:
        remarks = [REMARKS_WITHHELD]
    yield from (Notice(text, "reading") for text in remarks)
    if withdrawn := study.priced.terms.withdrawn:
        yield Notice(
            f"The transition matrix's withdrawn ratings ({listed(withdrawn)}) are no defaults: "
            "they are dropped, and each row is scaled to 100%.",
            "note",
        )
    if study.rule and (study.settings.bank or study.settings.column):
        yield Notice("Confidential mode lifts the filters by bank and by any other column.")
    for key, (unit, scale) in tape.doubtful_units.items():
        yield Notice(
            f"The column '{tape.headings[key]}' is read as per cent, but looks like {unit}. "
            f"If it is, correct its unit in 'Use my data', or add "
            f"scale = {{ {key} = {scale:g} }} under [tape]."
        )
    for name in study.priced.terms.in_fractions:
        yield Notice(
            f"Every value in {name} is read as per cent, but looks like a fraction. "
            "If it is, write 4.5 for 4.5%."
        )


def _unpriced(study: Study) -> Iterator[Notice]:
    rows, priced = len(study.priced.tape.loans), study.priced.loans
    if dominant := study.priced.dominant:
        yield Notice(
            f"Every figure leaves out {counted(dominant, 'borrower')} so large that even a total "
            "would give its terms away."
        )
    counts = study.priced.faults.counts()
    if zeros := counts.get(ZERO_RATE, 0):
        some = "Some loans have" if study.rule else counted(zeros, "loan has", "loans have")
        caveat = (
            f"{some} a rate of exactly zero, which often marks a variable or missing rate. "
            "Such loans are left out."
        )
        level: Any = "warning" if 100 * zeros / rows > _MATERIAL else "note"
        ways = [] if study.rule else [PRICE_ZEROS, Remedy("See them", {"tab": "coverage"})]
        yield Notice(caveat, level, ways)
    if (lost := rows - len(priced) - counts.get(DOMINANT, 0)) > zeros:
        share = unpriced_share(study)
        weight = "" if np.isnan(share) else f", with {per_cent(share, 1)} of its exposure,"
        yield Notice(
            f"{lost:,} of the tape's {counted(rows, 'row')}{weight} could not be priced. "
            "They are in neither the results nor the portfolios.",
            "warning"
            if max(study.priced.unpriced_share, 100 * lost / rows) > _MATERIAL
            else "note",
            [Remedy("See why", {"tab": "coverage"})],
        )
    ratio_row = study.priced.terms.ratio_row
    if ratio_row is not None and (lacking := int((ratio_row < 0).sum())):
        yield Notice(
            f"The file of ratios lacks the bank and quarter of {counted(lacking, 'loan')}, for "
            "which its mean is used."
        )


def _assumed(study: Study) -> Iterator[Notice]:
    assumed = study.priced.terms.assumed
    counts = assumed.counts
    if assumed.risks and not assumed.placeholders:
        yield Notice(f"{assumed.risks_in_words} taken from the table of assumptions.", "note")
    terms = [
        f"{words} ({counted(counts[key], 'loan')})"
        for key, words in (
            ("repayment", f"{assumed.repayment} repayment"),
            ("payments_per_year", f"{assumed.payments_per_year or 0:g} payments a year"),
        )
        if counts[key]
    ]
    if terms:
        yield Notice(f"Assumed, because the tape does not say: {listed(terms)}.", "note")


def _funding(study: Study) -> Iterator[Notice]:
    yield from (Notice(text, "note") for text in study.inputs.notes)
    if study.settings.funding == "deposits" and not study.settings.deposit_rates:
        yield Notice(
            "Choose a file of deposit rates. Until then the market curve is the cost of funds."
        )
    elif study.settings.funding != "curve":
        basis = "transfer prices" if study.settings.funding == "ftp" else "deposit rates"
        yield Notice(f"The cost of funds is the banks' {basis}, not the market curve.", "note")
    share = 100 * float(study.weights["exposure"] @ (study.returns.net_interest < 0))
    if share > _MATERIAL:
        yield Notice(
            f"{per_cent(share, 0)} of lending pays less than its cost of funds. Its fees and "
            "operating costs, as shares of net interest, are negative too, so read them with care."
        )


def _capital(study: Study) -> Iterator[Notice]:
    settings, given, rows = study.settings, study.priced.terms.portfolios, study.priced.portfolios
    if given is None or rows is None:
        return
    if settings.stock and (lacking := int((~rows["from_stock"].to_numpy()).sum())):
        yield Notice(
            f"The stock file has nothing for {lacking} of {counted(len(rows), 'bank-month')}. "
            "There, capital is measured within the tape's own outstanding loans."
        )
    if given.defaulted:
        text = f"{counted(given.defaulted, 'row')} of the stock in default (a PD of 100%) left out."
        yield Notice(text, "note")
    if not (settings.loading_file or "loading" in settings.model_fields_set):
        yield Notice(f"The factor loading of {settings.loading:g} is illustrative.", "note")
    if len(given.factors.loadings) > 1 and not (
        settings.factor_correlation_file or "factor_correlation" in settings.model_fields_set
    ):
        yield Notice(
            f"The factor correlation of {settings.factor_correlation:g} is illustrative.", "note"
        )

    lumpy = rows["largest_loss"].to_numpy() > rows["var"].to_numpy() / 2
    if (share := 100 * np.average(lumpy, weights=rows["new_exposure"].to_numpy())) > _MATERIAL:
        yield Notice(
            f"{per_cent(share, 0)} of lending is in portfolios where one borrower could lose over "
            "half the value at risk, so its capital is erratic. Give the banks' existing loans as "
            "a stock file if the tape is only part of their books.",
            remedies=[Remedy("Use the IRB formula", {"capital_method": "irb"})],
        )
    more = [Remedy("Use more trials", {"trials": min(4 * settings.trials, MAX_TRIALS)})]
    more = more if settings.trials < MAX_TRIALS else []
    error, total = rows["std_error"].to_numpy().sum(), rows["capital"].to_numpy().sum()
    if error > _NOISY * total > 0:
        yield Notice(
            f"Simulation error is {per_cent(100 * error / total, 1)} of a bank's capital on "
            "average, and more for a single loan.",
            remedies=more,
        )
    capital, errors = (study.selection.numbers[key] for key in ("capital", "capital_error"))
    if negative := int((below := capital < -1e-6).sum()):
        cause = "A sector whose factor moves against the others can do that."
        ways = []
        if (capital[below] > -3 * errors[below]).all():
            cause, ways = "That is within the simulation error.", more
        elif settings.allocation == "var":
            cause = "That can truly happen to a large, safe loan, or among few borrowers."
            ways = [Remedy("Share by expected shortfall", {"allocation": "shortfall"})]
        yield Notice(
            f"{counted(negative, 'loan has', 'loans have')} negative capital. {cause}",
            remedies=ways,
        )

"""What the reader must know about the returns and the scenario, and what the analyst is asked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dashboard.analyses.banks.paths import SOURCES, offered_views
from dashboard.analyses.banks.study import Study
from dashboard.compute.banks import FEWEST_QUARTERS
from dashboard.library.dataset import REMARKS_WITHHELD
from dashboard.library.returns.columns import MEASURES
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.reports.asking import ask_for
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import counted, listed, per_cent

LEFT_OUT = (
    "Left out: losses on trading and securities, runs on funding, contagion, and any response by "
    "the banks, whose balance sheets stay as they are."
)
_PROJECTED = ("capital", "ranking", "bank")
_MAX_NAMED = 3
_CREDIBLE_LOSSES = (0.015, 20)


def notices(study: Study) -> list[Notice]:
    found = [*_questions(study), *_of_returns(study)]
    if study.count:
        found += [*_of_scenario(study), *_of_profit(study), *_of_mergers(study)]
    return [*found, *(Notice(text, "reading") for text in _reading(study))]


def some(study: Study, names: Sequence[str]) -> str:
    """A few of them by name, or in confidential mode not even how many."""
    if study.settings.confidential:
        return "Some banks"
    if len(names) <= _MAX_NAMED:
        return listed(list(names))
    return f"{', '.join(names[: _MAX_NAMED - 1])} and {len(names) - _MAX_NAMED + 1:,} more"


def _questions(study: Study) -> Iterator[Notice]:
    view, unsettled = study.view, study.sample.returns.unsettled
    if unsettled and study.settings.flows_per is None:
        span = next(iter(unsettled.values()))
        columns = "A column is" if study.settings.confidential else _columns(list(unsettled))
        text = f"{columns} taken to be for a {span}, which the numbers alone cannot show."
        other = "year" if span == "quarter" else "quarter"
        ways = [
            Remedy("That is right", {"flows_per": span}),
            Remedy(f"For a {other}", {"flows_per": other}),
        ]
        if span == "quarter" and study.sample.date is not None:
            ways.append(Remedy("For the year so far", {"flows_per": "year so far"}))
        yield Notice(text, "prompt", ways, audience=text, tabs=[*_PROJECTED, "backtest"])
    if not study.count:
        return
    illustrative = study.paths.choice == "example" and not view.states("scenario")
    asked = ["scenario"] * illustrative + ["profit_haircut", "payout", "tax_rate"]
    text = "The scenario is illustrative, and the rest are" if illustrative else "These are"
    text += " placeholders." + " Profit that holds makes a mild test." * (
        not view.states("profit_haircut")
    )
    ways = offered_views(SOURCES) if illustrative and not study.settings.confidential else []
    for prompt in ask_for(view, asked, text):
        yield replace(prompt, remedies=[*ways, *prompt.remedies])


def _columns(headings: list[str]) -> str:
    quoted = listed([f"'{x}'" for x in headings])
    return f"The columns {quoted} are" if len(headings) > 1 else f"The column {quoted} is"


def _of_returns(study: Study) -> Iterator[Notice]:
    sample, secret = study.sample, study.settings.confidential
    if not study.count:
        yield cannot_project(study)
        return
    out, quarters = sample.left_out, sample.quarters
    if quarters is not None and (filed := sample.few_filed):
        text = f"Only {filed[0]:,} of {filed[1]:,} banks have filed for {quarters[-1]}."
        ways = [Remedy(f"Start from {quarters[-2]}", {"end": str(quarters[-2])})]
        yield Notice(text, remedies=ways, tabs=_PROJECTED)
    elif len(out):
        why = ", having stopped reporting" * all(x.startswith("Stop") for x in out["reason"])
        if len(out) == 1 and not secret:
            why = f": {out['reason'][0][0].lower()}{out['reason'][0][1:]}"
        text = f"{some(study, sorted(out['bank']))} cannot be projected{why}."
        # One that is still lending makes the count of banks below the hurdle a lower bound.
        lending = (sample.history("loans")[-1, sample.reasons != ""] > 0).any()
        ways = [Remedy("See why", {"tab": "ranking"})] * (not secret and not why)
        yield Notice(text, "warning" if lending else "note", ways)
    all_quarters = sample.returns.quarters
    if quarters is not None and all_quarters is not None and not study.view.end:
        later = sample.returns.values["loans"][sample.rows.stop :]
        if not np.isnan(later).all():
            yield Notice(f"Today is {quarters[-1]}, the last quarter with capital.", "note")
    if (changed := sample.changed_unit[:-1].any(axis=0)).any():
        names = some(study, list(sample.returns.names[changed]))
        text = f"{names}: the unit of the returns seems to change, so earlier ones are not used."
        yield Notice(text)
    if (impossible := sample.impossible_write_offs.any(axis=0)).any():
        names = some(study, list(sample.returns.names[impossible]))
        yield Notice(f"{names}: a quarter's write-offs exceed all loans, and are not used.", "note")
    rates = sample.loss_rate[~np.isnan(sample.loss_rate)]
    if len(rates) and not _CREDIBLE_LOSSES[0] <= np.abs(rates).mean() <= _CREDIBLE_LOSSES[1]:
        low, high = _CREDIBLE_LOSSES
        size = f"over {high:g}%" if np.abs(rates).mean() > high else f"under {low:g}%"
        text = f"Past write-offs come to {size} of loans a year: a ratio, or another unit?"
        yield Notice(text, tabs=[*_PROJECTED, "backtest"])
    unknown = np.isnan(sample.multiples[sample.banks]) & np.isnan(sample.given["relative_risk"])
    if unknown.all():
        text = (
            f"No bank has {FEWEST_QUARTERS} quarters of write-offs in the returns, so all lose the "
            "same share of their loans."
        )
        yield Notice(text, "note")
    elif unknown.any():
        names = some(study, list(sample.names[unknown]))
        text = f"With under {FEWEST_QUARTERS} quarters of write-offs, taken as average: {names}."
        yield Notice(text, "note")


def cannot_project(study: Study) -> Notice:
    sample = study.sample
    needed = {x: MEASURES[x].lower() for x in ("capital", "rwa")} | {
        sample.profit_measure: "profit"
    }
    lacking = [words for key, words in needed.items() if not sample.has(key)]
    text = "No bank can be projected: none has loans, capital, risk-weighted assets and profit."
    if lacking:
        text = f"No bank's capital can be projected: the returns have no {listed(lacking)}."
    way = " In 'Use my data', choose those columns, or join a file that has them."
    return Notice(text + way, "prompt", audience=text)


def _of_scenario(study: Study) -> Iterator[Notice]:
    paths, model, date = study.paths, study.paths.model, study.sample.date
    yield from paths.notices
    if paths.choice != "typed" and "write_offs" in study.view.path:
        ways = [Remedy("Use it", {"scenario": "typed"})]
        yield Notice(
            "The typed path is not used, since another scenario is chosen.", "note", ways, ""
        )
    if paths.choice == "typed" and 0 < paths.write_offs.max() < 0.1:
        text = f"The path peaks at {paths.write_offs.max():g}% of loans a year. Is it in fractions?"
        yield Notice(
            text,
            remedies=[Remedy("Multiply it by 100", {"path.write_offs": 100 * paths.write_offs})],
        )
    if model and model.unstressed:
        ways = [Remedy(x, {"scenario": key}) for key, x in list(library_scenarios().items())[:3]]
        ways.append(Remedy("Use an illustrative recession", {"scenario": "example"}))
        yield Notice("The view sets no scenario, so this is its baseline.", "prompt", ways)
    if times := study.other_loans:
        size = "far above" if times > 1 else "far below"
        size = size if study.settings.confidential else f"{times:.2g} times"
        text = (
            f"The stress model's past write-offs are {size} these banks' in the same years, so it "
            "seems to be for other loans. Choose a view of all loans."
        )
        scaled = [Remedy("Scale it to these banks", {"severity": float(f"{1 / times:.2g}")})]
        yield Notice(text, remedies=scaled * (not study.settings.confidential), tabs=_PROJECTED)
    for one in paths.models:
        if one.economy and study.economy and one.economy != study.economy:
            text = f"The model of losses is for {one.economy}, and the banks for {study.economy}."
            yield Notice(text, tabs=_PROJECTED)
    # The kinds' views would each repeat the scenario's own remarks.
    yield from model.path.notices if model else ()
    yield from (
        x for one in paths.kind_models.values() for x in one.path.notices if x.level == "warning"
    )
    if model and date and (first := model.path.periods[0]) != date + 1:
        yield Notice(f"The scenario's own first quarter is {first}. Here it is {date + 1}.", "note")
    if paths.rate_change.any() and not study.rate_exposure.any():
        why = "no betas" if study.betas is None else "no total assets"
        if study.betas is None or not study.sample.has("assets"):
            yield Notice(f"With {why}, the policy rate's path does not change profit.", "note")
    recent = study.sample.loss_rate[-4:].mean()
    if not study.settings.confidential and study.loss_rates(study.projection).max() < recent:
        text = f"The scenario's losses stay below last year's {per_cent(recent)} of loans."
        yield Notice(f"{text} It is no stress for these banks.")


def _of_profit(study: Study) -> Iterator[Notice]:
    sample = study.sample
    if sample.profit_measure == "net_income":
        text = "Profit before provisions is estimated from net income, with tax"
        if sample.has("provisions") or sample.has("write_offs"):
            added = "provisions" if sample.has("provisions") else "write-offs"
            yield Notice(f"{text} and {added} added back.", "note")
        else:
            text += " added back. It still bears normal loan losses, so capital is understated."
            yield Notice(text, "note")
    banks = study.projection.banks
    if (earned := 400 * banks.profit.sum() / banks.rwa.sum()) > 10:
        share = "over 10%" if study.settings.confidential else per_cent(earned, 0)
        text = f"Profit before provisions comes to {share} of risk-weighted assets a year."
        yield Notice(f"{text} The returns may give a year's profit, or one in another unit.")


def _of_mergers(study: Study) -> Iterator[Notice]:
    sample, chosen = study.sample, study.settings.mergers
    if chosen == "reported" or not (jumped := sample.recent_jumps != 1).any():
        return
    names = list(sample.names[jumped])
    if len(names) == 1:
        names[0] += f" ({per_cent(100 * (sample.recent_jumps[jumped][0] - 1), 0, signed=True)})"
    text = f"Loans jumped within the last year, as in a merger or a sale: {some(study, names)}."
    as_reported = Remedy("Use it as reported", {"mergers": "reported"})
    if chosen:
        yield Notice(f"{text} Earlier profit is scaled to match.", "note", [as_reported])
    else:
        ways = [Remedy("Scale profit to the new size", {"mergers": "scaled"}), as_reported]
        yield Notice(f"{text} Profit is still partly that of the earlier size.", remedies=ways)


def _reading(study: Study) -> list[str]:
    returns = study.sample.returns
    texts = [*(x.text for x in returns.treatments), *returns.notes]
    if proposed := [
        f"'{heading}' ({MEASURES[key].removesuffix(', %').lower()})"
        for key, heading in returns.headings.items()
        if key in MEASURES and key != heading and key not in study.view.panel
    ]:
        texts.insert(0, f"Chosen by their headings: {listed(proposed)}.")
    if returns.totals:
        texts.append(f"Left out as totals of other banks: {some(study, returns.totals)}.")
    if (earlier := int((study.sample.jumps[:-3] != 1).sum())) and study.betas is not None:
        how = "are kept out of" if study.sample.scale_mergers else "count in"
        texts.append(f"Loans jump in {counted(earlier, 'earlier return')}, which {how} the betas.")
    return [REMARKS_WITHHELD] * bool(texts) if study.settings.confidential else texts

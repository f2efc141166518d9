"""A view's subject and sources as an audience needs them: publishers, and no file names."""

from contextlib import suppress

from dashboard.compute.errors import InputError
from dashboard.library.economies import economy_in
from dashboard.library.formulas import names_in
from dashboard.library.publishers import UNKNOWN, is_file_name, publisher_of
from dashboard.reports.analysis import Analysis
from dashboard.reports.subject import own_title, real_economy


def subject(analysis: Analysis) -> str:
    """The view's title or else its page's, with the economy if that title does not give it."""
    title, economy = own_title(analysis.view) or analysis.page.title, real_economy(analysis.view)
    if not economy or economy.casefold() in title.casefold() or analysis.view.origin == "bundled":
        return title
    known = economy_in(title) and economy_in(title) == economy_in(economy)
    return title if known else f"{title}, {economy}"


def publishers(analysis: Analysis) -> str:
    """The view's source, with each file's publisher in place of its name."""
    series = _series_by_file(analysis)
    credits = [
        publisher_of(credit, series.get(credit, ())) if is_file_name(credit) else credit
        for credit in analysis.source.split("; ")
    ]
    return "; ".join(sorted(dict.fromkeys(credits), key=lambda credit: credit == UNKNOWN))


def _series_by_file(analysis: Analysis) -> dict[str, list[str]]:
    series: dict[str, list[str]] = {}
    for formula in analysis.view.series.values():
        with suppress(InputError):  # a series that no tab used
            for found in map(analysis.data.find, names_in(formula)):
                for used in found.provenance:
                    series.setdefault(used.credit, []).append(found.name)
    return series

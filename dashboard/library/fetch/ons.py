"""The Office for National Statistics' time series."""

import re
from collections.abc import Iterator, Sequence

from dashboard.compute.errors import InputError
from dashboard.library.fetch.service import Json, Service, read_reply
from dashboard.library.fetch.session import RefusedError, RequestPolicy, Session, address
from dashboard.library.series import Series

# A series can be in several datasets, and a search need not give the timeliest first.
_PAGES = {
    "L55O": "/economy/inflationandpriceindices/timeseries/l55o/mm23",
    "ABMI": "/economy/grossdomesticproductgdp/timeseries/abmi/pn2",
    "MGSX": "/employmentandlabourmarket/peoplenotinwork/unemployment/timeseries/mgsx/lms",
}


def _url(page: str) -> str:
    return address("https://www.ons.gov.uk/generator", {"format": "csv", "uri": page})


def _page_of(session: Session, code: str) -> str:
    query = {"content_type": "timeseries", "cdids": code}
    body = session.get(address("https://api.beta.ons.gov.uk/v1/search", query))
    for item in Json.of(body, session.title).records("items"):
        if re.search(f"/timeseries/{code}(/|$)", page := str(item.get("uri")), re.IGNORECASE):
            return page
    raise InputError(f"{session.title} has no series {code}.", "codes")


def _series(session: Session, codes: Sequence[str]) -> Iterator[list[Series]]:
    for code in codes:
        try:
            body = session.get(_url(_PAGES.get(code) or _page_of(session, code)))
        except RefusedError as error:
            raise InputError(f"{error} Check the code {code}.", "codes") from None
        yield from read_reply(body, session.title, [code])


def _by_hand(codes: Sequence[str]) -> list[str]:
    search = "https://www.ons.gov.uk/timeseriestool"
    return [_url(_PAGES[x]) if x in _PAGES else address(search, {"q": x}) for x in codes]


SERVICE = Service(
    RequestPolicy("ONS", seconds_apart=0.7),  # Its tightest limit is 15 requests in 10 seconds.
    example="L55O",
    pattern="[A-Z0-9]{4}",
    spell=str.upper,
    series=_series,
    by_hand=_by_hand,
)

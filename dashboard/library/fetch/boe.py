"""The Bank of England's statistical database."""

from collections.abc import Iterator, Sequence

from dashboard.compute.errors import InputError
from dashboard.library.fetch.service import Service, read_reply
from dashboard.library.fetch.session import RefusedError, RequestPolicy, Session, address
from dashboard.library.series import Series


def _url(codes: Sequence[str]) -> str:
    return address(
        "https://www.bankofengland.co.uk/boeapps/database/_iadb-fromshowcolumns.asp",
        {
            "csv.x": "yes",
            "Datefrom": "01/Jan/1980",  # Too early a start fails the whole request.
            "Dateto": "now",
            "SeriesCodes": ",".join(codes),
            "CSVF": "TN",
            "UsingCodes": "Y",
            "VPD": "Y",
            "VFD": "N",
        },
    )


def _series(session: Session, codes: Sequence[str]) -> Iterator[list[Series]]:
    try:
        body = session.get(_url(codes))
    except RefusedError as error:
        which = codes[0] if len(codes) == 1 else f"one of {', '.join(codes)}"
        raise InputError(f"{error} It probably does not know {which}.", "codes") from None
    return read_reply(body, session.title, codes)


SERVICE = Service(
    RequestPolicy("Bank of England", seconds_apart=2),
    example="IUMBV34",
    pattern="[A-Z0-9]{4,12}",
    spell=str.upper,
    series=_series,
    by_hand=lambda codes: [_url(codes)],
)

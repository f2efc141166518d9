"""The ECB Data Portal."""

from collections.abc import Iterator, Sequence

from dashboard.compute.errors import InputError
from dashboard.library.fetch.service import Service, read_reply
from dashboard.library.fetch.session import RefusedError, RequestPolicy, Session, address
from dashboard.library.series import Series


def _url(key: str) -> str:
    dataset, _, rest = key.partition(".")
    base = f"https://data-api.ecb.europa.eu/service/data/{dataset}/{rest}"
    return address(base, {"format": "csvdata"})


def _series(session: Session, keys: Sequence[str]) -> Iterator[list[Series]]:
    for key in keys:
        try:
            body = session.get(_url(key))
        except RefusedError as error:
            doubt = " It has been known to say this of a good key, so try again later too."
            message = f"{error} Check the key {key}." + doubt * (error.status == 404)
            raise InputError(message, "codes") from None
        yield from read_reply(body, session.title, [key])


SERVICE = Service(
    RequestPolicy("ECB", seconds_apart=1),
    example="MIR.M.U2.B.A2C.A.R.A.2250.EUR.N",
    pattern=r"[A-Z0-9_]+(\.[A-Z0-9_-]+)+",
    spell=str.upper,
    series=_series,
    by_hand=lambda keys: list(map(_url, keys)),
)

"""Who published a file, for a source line that an audience can read."""

import re
from collections.abc import Iterable

UNKNOWN = "data held by the authors"
_FILE = re.compile(
    r".+\.(csv|tsv|txt|xls[xmb]?|ods|json|xml|html?|parquet|dta|sas7bdat|sav|zip|gz)"
)
_IN_FILE_NAMES = {
    "Federal Reserve Bank of St. Louis (FRED)": "fred|fredgraph",
    "Bank of England": "boe|bank of england",
    "Office for National Statistics": "ons",
    "Office for Budget Responsibility": "obr",
    "Hong Kong Monetary Authority": "hkma",
    "Hong Kong Census and Statistics Department": "censtatd",
    "European Central Bank": "ecb",
    "Federal Deposit Insurance Corporation": "fdic",
    "Federal Reserve": r"federal reserve|frb|y9c|fed (19|20)\d\d",
    "Financial Conduct Authority": "mlar|fca",
    "Reserve Bank of New Zealand": "rbnz",
    "Reserve Bank of India": "rbi",
    "Banco Central do Brasil": "bcb|bacen",
    "OECD": "oecd",
    "Eurostat": "eurostat",
    "International Monetary Fund": "imf",
    "World Bank": "world ?bank|wdi",
    "Statistics Canada": "statcan",
    "Lending Club": "lending ?club",
}
_BANK_OF_ENGLAND_CODE = re.compile(r"(RP[MQ]|IU[DMQ]|CF[MQ]|LP[MQ])[A-Z0-9]{4,5}")


def is_file_name(credit: str) -> bool:
    return bool(_FILE.fullmatch(credit.casefold()))


def publisher_of(file: str, series: Iterable[str] = ()) -> str:
    """The one that the file's name or its series' codes show. Nothing else is guessed at."""
    words = re.sub(r"[\W_]+", " ", file.casefold())
    for name, pattern in _IN_FILE_NAMES.items():
        if re.search(rf"\b({pattern})\b", words):
            return name
    codes = [_BANK_OF_ENGLAND_CODE.fullmatch(name) for name in series]
    return "Bank of England" if codes and all(codes) else UNKNOWN

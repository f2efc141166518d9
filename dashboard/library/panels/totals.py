"""Rows of a panel that are a total or an average of lenders, and no lender themselves."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

_WHOLES = re.compile(
    r"all|(sub|grand)?total(e|es|s)?|sum|averages?|avg|mean|median|aggregates?|overall|system|"
    r"industry|sector|market|composite|banks|lenders|firms|institutions|companies|societies|"
    r"providers|mfis|adis|insgesamt|gesamt|alle|durchschnitt|summe|banken|ensemble|tous|toutes|"
    r"moyenne|banques|tod[oa]s|promedio|média|bancos|banche|totaal|gemiddelde|sistema|"
    r"合計|合计|總計|总计|平均|全體|全体"
)
_QUALIFIERS = re.compile(
    r"\d+|of|the|for|reporting|participating|surveyed|weighted|simple|unweighted|whole|other|"
    r"banking|financial|credit|large|largest|major|small|smaller|medium|top|big|domestic|foreign|"
    r"commercial|retail|registered|insured|authori[sz]ed|building|holding|bank(?= holding)|wide|"
    r"three|four|five|six|ten|général|geral|de[lrs]?|d[aou]|l[eoa]s|os|financi?eiro|financiero|"
    r"bancario|pond[eé]r[eéa]\w*"
)
_PLACES = re.compile(r"national|general|country|uk|us|nz|eu|euro|area")
"""'National average' is a total, though 'National Lenders' may be a lender."""
_FIGURES = re.compile(r"total|average|avg|mean|median|aggregate")
_EXCEPTING = re.compile(r"\b(excl?|excluding|incl|including|without)\b.*")
_FEWEST_PARTS = 3


def named_as_total(name: str) -> bool:
    """'Total', 'All banks' and '5 reporting firms' are; 'Total Bank' and 'TotalMoney' are not."""
    if not _WHOLES.search(name.casefold()):
        return False
    plain = _EXCEPTING.sub("", name.casefold().replace("bank holding", "holding"))
    own = [word for word in re.findall(r"[^\W_]+", plain) if not _QUALIFIERS.fullmatch(word)]
    if any(map(_FIGURES.fullmatch, own)):
        own = [word for word in own if not _PLACES.fullmatch(word)]
    return bool(own) and all(_WHOLES.fullmatch(word) for word in own)


def find_totals(
    lenders: pd.Series, dates: pd.Series, quotes: pd.DataFrame, others: Iterable[pd.Series]
) -> list[str]:
    """The names that stand for many lenders. All arguments are by row.

    A total is known by its name, by a weight that is the sum of all the others, or by a value that
    is their mean while it alone is blank in one of the `others`, such as a column of codes.
    """
    names = list(lenders.cat.categories)
    found = [name for name in names if named_as_total(name)]
    if 2 * len(found) > len(names):  # a panel of groups of lenders
        return []
    rest = ~lenders.isin(found)
    if len(names) - len(found) <= _FEWEST_PARTS:
        return found
    lenders, dates, quotes = lenders[rest], dates[rest], quotes[rest]

    def beside_the_rest(values: pd.Series, how: str) -> pd.Series:
        """By name, whether its value is that of all the others together, on every date."""
        own = values.groupby([dates, lenders], observed=True).agg(how)
        peers = own.groupby(level=0).transform("count") - 1
        theirs = (own.groupby(level=0).transform("sum") - own) / (peers if how == "mean" else 1)
        alike = np.isclose(own, theirs, rtol=0.002, atol=0.005) & (peers >= _FEWEST_PARTS)
        return (alike & (own != 0)).groupby(level=1, observed=True).all()

    if "weight" in quotes and (sums := beside_the_rest(quotes["weight"], "sum")).any():
        # A lender with just half the market is told from a total by its rate.
        name = sums.idxmax()
        own, weight = lenders == name, quotes["weight"].fillna(0)
        means = (quotes.iloc[:, 0] * weight).groupby([own, dates]).sum()
        means /= weight.groupby([own, dates]).sum()
        if ((means.loc[True] - means.loc[False]).abs().dropna() <= 0.051).all():
            found.append(name)
    for column in others:
        blank = lenders[(column.loc[lenders.index] == "").to_numpy()]
        name = blank.iloc[0] if blank.nunique() == 1 else None
        if name and len(blank) == (lenders == name).sum():
            found += [name] * bool(beside_the_rest(quotes.iloc[:, 0], "mean")[name])
    return list(dict.fromkeys(found))

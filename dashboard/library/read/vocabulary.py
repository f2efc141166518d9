"""The words that tell what a heading or a row is for, in the languages that we expect to meet."""

import re
from collections.abc import Iterable
from functools import lru_cache

from dashboard.library.read.numbers import narrow


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\A(?:{pattern})\Z")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """'TIME_PERIOD:' and 'timePeriod' as 'time period'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", narrow(text[:200]))
    return " ".join(re.sub(r"[_:.\-/()\[\]#]", " ", spaced).split()).casefold()


_WHOSE = "((fiscal|financial|calendar|obs(ervation)?|ref(erence)?|report(ing)?|survey) )?"
YEAR = _whole(
    "years?|yr|jahr|ann[ée]e|a[ñn]o|anno|jaar|yyyy|(roc|minguo) year"
    "|(民[國国]|西元)?年[份度別次]?|년"
)
MONTH = _whole(f"{_WHOSE}month|months|mth|mon?|mm|monat|mois|m[eê]se?|maand|月[份別]?|월")
QUARTER = _whole(f"{_WHOSE}(quarter|qtr)|quarters|q|quartal|trimestre|kwartaal|季|季度|四半期")
HALF = _whole("half( year)?|semest(er|re)")
DAY = _whole(f"{_WHOSE}day|dd|tag|jour|d[ií]a|giorno|dag|日|일")
DATE = _whole(r"(\w+ )?(date|datum|fecha)|period|日期|日付|年月日?")
CALENDAR_PARTS = {"Q": QUARTER, "M": MONTH, "H": HALF}

_DATE = re.compile(
    r"\b(dates?|time(stamp)?|periods?|p[eé]r[ií]od[eo]|week|datum|zeit(raum)?|fecha|as ?(of|at)"
    r"|yy(yy|mm)\w*|dt|fy)\b|(date|dte)$|^data$|日期|日付|基準日|时间|時間|年月|期间|期間"
)
PUBLICATION = re.compile(
    r"releas|updat|publi|realtime|vintage|revis|download|retriev|created|print"
)
OTHER_EVENT = re.compile(r"matur|expir|settle|\b(end|to|until|next|due|last)\b")
DATE_OF_RECORD = re.compile(rf"\A(?!.*(birth|dob))(.*({_DATE.pattern}|year|yr|vintage|originat))")
"""A column whose dates or years are close to those of its rows."""
MATURITY = re.compile(r"matur|expir|\b(issued?|due|inception|launch)\b")
SPAN = _whole(
    r"((series|data|sample|available|coverage|history|observations?) )?"
    r"(start|end|begin(ning)?|first|last|latest|earliest|from|to|since|until)s?"
    r"( (dates?|obs\w*|values?|data|of series|available)){0,2}"
    r"|(start|first|last|latest|base) (period|year|quarter|month)"
    r"|d[ée]but|fin|beginn|anfang|ende|von|bis|in[ií]cio|desde|hasta|[开開]始\w*|[结結]束\w*|[收収]録\w*"
)
"""Heads the dates at which series start or end, which do not date their values."""
COUNT = _whole(
    r"(no|number|num|n)( of)? ?(obs|observations|values|periods|series|rows)|observations|obs count"
    r"|(page|table|sheet)s?( (no|number))?"
)
STATISTIC = _whole(
    "mean|average|median|min(imum)?|max(imum)?|sum|variance|st(andar)?d dev(iation)?|skewness"
    "|kurtosis|coefficient (of )?variation"
)
ROW_NUMBER = _whole("|unnamed 0|(s|sr|sl|serial|row) ?(no|number)|no|nr|id|row|index|rank|序[号號]")
CONTENTS = _whole(
    r"(table of )?contents?|index|toc|read ?me|notes?|cover( sheet| page)?|legend|meta ?data|about"
    r"|disclaimer|inhalt\w*|sommaire|[ií]ndice|目[录錄次]"
)
REFERENCE = re.compile(r"\bref(erence)?\b|stichtag")
CHANGES = re.compile(r"chang|effect|in force|decision|valid from|g[üu]ltig|生效|调整|調整")

VALUE = _whole("(obs(ervation)? )?values?|obs|val|wert|valeur|valor|数值|數值|值")
CODE = _whole(
    "cdid|(series |indicator )?(code|id|key)|series|mnemonic|vector|ticker"
    "|(unique )?identifier|指标id"
)
LABEL = _whole("(series )?(title|description)|(series )?name|label|指标名称")
UNIT = _whole("(pre ?)?units?( of measure| measure)?|uom|einheit|unit[ée]|unidad|单位|單位")
LEGEND = _whole(
    r"((series|variable|indicator|data item|long|short) )?(title|description|name|label|definition)"
    "|(data )?item|指标名称|系列名称"
)
MULTIPLIER = _whole(
    "unit mult|(unit )?multiplier|(unit )?scale|(scalar|scale|scaling) factor|scaling|magni?tude"
    "|power ?code|facteur scalaire"
)
SOURCE = _whole("(data )?sources?( dataset)?|publisher|quelle|来源|数据来源|資料來源")
REMARK = _whole(
    r"obs (status|conf|com|pre break|flag)|(\w+ )?(status|flags?|(foot)?notes?|comments?|remarks?)"
    r"|decimals?|备注|備註"
)
OTHER_METADATA = _whole(
    r"freq(uency)?|source dataset id|(series|data) type|series (start|end)|collection month|no obs"
    r"|currency|base (year|period)|type|seasonal adjustment|dimension|stand vom|频率|更新时间"
)
ABSENCE = _whole(
    r"x|\D*\b(discontinued|suspended|ceased|withdrawn|suppressed|confidential|holiday"
    r"|closed|not (yet )?(collected|published|reported|available|offered)|no (quote|fixing))\b\D*"
)
ENTITY = _whole(
    r"(series|lender|bank|institution|country|region|sector|product|indicator|variable|item)"
    "( name)?|name"
)
STATE = re.compile(r"\b(regime|phase|stage|rating|outlook|method(ology)?|class(ification)?)\b")
"""What a country or a bank is for a time."""
FISCAL = re.compile(r"\b(fy|fiscal|financial (year|quarter))\b|年度.*四半期")
IDENTIFIER = re.compile(
    r"\b(id|code|coordinate|no|number|cert|lei|term|tenor|maturity|ltv|band|grade)\b"
)

TOTAL_PATTERN = (
    r"(?i)^((grand|sub)[- ]?)?(totals?|totale|totaux|sum|summe|gesamt|insgesamt|average|avg|mean"
    r"|合计|合計|总计|總計|小计|小計|平均)[:.]?$"
)
_TOTAL = re.compile(r"\b((sub)?totals?|sum|summe|gesamt|average|avg|mean)\b|[合总總小][计計]|平均")
_MONEY = "(hk|us|nz)?[£$€¥]|usd|eur|gbp|hkd|cny|rmb"
_MEASURE = re.compile(
    "(in )?((%|per ?cent|index).{0,24}|pct|pp|p ?a|bps?|basis points|ratio|units?|number|count"
    f"|text|days|months|years|{_MONEY}|[百千万萬亿億元]+|[ymd ]{{6,10}}"
    f"|({_MONEY})? ?(m|mn|bn|k|'?000s?|(thousand|[mb]illion)s?)( .{{0,20}})?)"
)
_SCALE_LINE = re.compile(
    r"(?:.*\(|(?:amounts?|figures|values|units?|单位|單位|単位) ?[:：]? ?)?(?:in )?"
    r"((?:\S{1,4} )?[£$€¥₹]?(?:(?:thousand|[mb]illion|trillion|crore|lakh)s?|(?<=[£$€¥])(?:m|bn))"
    r"(?: of)?(?: [\w.$]+){0,2}|[百千]?[万萬亿億][元円]|千[元円]"
    r"|(?:[a-z]{2,3} ?|[a-z]{0,2}[£$€¥₹] ?)?['’]000s?"
    r"|(?:mio|mrd|tsd|mn|bn)\.? (?:[£$€¥]|eur|usd|chf))\)?\.?",
    re.I,
)
NOT_AN_AMOUNT = re.compile(r"%|\b(rates?|ratios?|growth|change|share|index|number|per ?cent|yield)")
NAMES_A_SERIES = re.compile(
    r"\b(series|lender|bank|institution|firm|company|country|region|sector|product|indicator"
    r"|variable|item|measure|currency|term|tenor|maturity|instrument|ticker)\b"
)
NAMES_SOMETHING = re.compile(r"\b(name|title|code|id)\b")


def is_a(kind: re.Pattern[str], text: str) -> bool:
    return bool(kind.search(words(text)))


def names_dates(heading: str) -> bool:
    """'Date changed' does; '3 month rate' and 'Time deposits' do not."""
    text = words(heading)
    parts = (YEAR, MONTH, QUARTER, HALF, DAY)
    if re.search(r"\d|deposit|rate|average|change$", text):
        return False
    last = text.split()[-1] if text else ""
    return bool(_DATE.search(text)) or any(part.match(last) for part in parts)


def is_total(text: str) -> bool:
    return bool(_TOTAL.search(words(text)))


def is_unit(text: str) -> bool:
    return bool(_MEASURE.fullmatch(words(text)) or re.fullmatch(r"\(.*\)|\[.*\]", text))


def are_units(cells: Iterable[str]) -> bool:
    """Whether a row is mostly units, and dashes where there is none."""
    cells = [cell for cell in cells if cell]
    return 2 * sum(is_unit(cell) or cell in "-–—" for cell in cells) > len(cells)


def is_metadata(label: str) -> bool:
    kinds = (CODE, LABEL, UNIT, MULTIPLIER, SOURCE, REMARK, OTHER_METADATA, PUBLICATION, COUNT)
    return any(is_a(kind, label) for kind in kinds)


def scaled(unit: str, scale: str) -> str:
    """A unit with its scale, which may be a word, a power of ten or a factor."""
    if re.fullmatch(r"0|(units?|ones?|none|n a|unit[ée]s|)", words(scale)):
        return unit
    if re.fullmatch(r"[1-9]|1[1-5]", scale):
        return f"{unit} × 10^{scale}".strip()
    if scale[0].isdigit():
        return f"{unit} × {scale}".strip()
    return unit if scale.casefold() in unit.casefold() else ", ".join(filter(None, [unit, scale]))


def scale_in(line: str) -> str:
    """The unit in a line above a table such as '(In millions of dollars)' or 'Unit: £m'."""
    found = _SCALE_LINE.fullmatch(line)
    return found[1] if found else ""

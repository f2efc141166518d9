"""Finding a lender's or a borrower's name in a text, in full or as people shorten it."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache

from dashboard.resources import DATA

# Thai, kana, Chinese characters and Hangul: no space marks where a name in these ends.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0002ffff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
_ACCENT = re.compile("[\u0300-\u036f]")
_LINKS = {"of", "and", "the", "for", "de", "da", "do", "di", "del"}
_MAX_SHARING = 5
"""A word that begins more names than this points to none of them."""
_MAX_KNOWN_BY_FIRST_WORD = 5000
"""Among more borrowers than this, nearly any word begins some name."""


class Names:
    """Case, accents, punctuation and spacing make no difference to a name."""

    def __init__(self, lenders: Iterable[str], borrowers: Iterable[str] = ()) -> None:
        self._lenders, self._borrowers = (
            {words for name in names if _telling("".join(words := _words(name)))}
            for names in (lenders, borrowers)
        )
        self._full = {"".join(words) for words in self._lenders | self._borrowers}
        self._longest = max(map(len, self._full), default=0)

    def in_full(self, text: str) -> bool:
        return not self._full.isdisjoint(self._phrases(text))

    def in_any_form(self, text: str) -> bool:
        """In full, without words such as Bank, by its first own word, or by a lender's initials."""
        if any(x in self._full or x in self._short for x in self._phrases(text)):
            return True
        return not self._initials.isdisjoint(re.findall("(?<![A-Za-z])[A-Z]{3,}(?![A-Za-z])", text))

    @cached_property
    def _short(self) -> set[str]:
        few = len(self._borrowers) <= _MAX_KNOWN_BY_FIRST_WORD
        short: set[str] = set()
        for names, first_word in ((self._lenders, True), (self._borrowers, few)):
            forms = Counter(x for words in names for x in set(_shortened(words, first_word)))
            short.update(x for x, count in forms.items() if count <= _MAX_SHARING)
        return short - _common()

    @cached_property
    def _initials(self) -> set[str]:
        named = ([x for x in words if x not in _LINKS] for words in self._lenders)
        initials = {"".join(x[0] for x in words) for words in named if len(words) > 2}
        return {x.upper() for x in initials - _common()}

    def _phrases(self, text: str) -> Iterator[str]:
        words = _words(text)
        for start in range(len(words)):
            phrase = ""
            for word in words[start : start + self._longest]:
                if len(phrase := phrase + word) > self._longest:
                    break
                yield phrase


@lru_cache(maxsize=4)
def index_of(lenders: tuple[str, ...], borrowers: tuple[str, ...] = ()) -> Names:
    return Names(lenders, borrowers)


def _shortened(words: tuple[str, ...], first_word: bool) -> Iterator[str]:
    ends = _unspaced_common().sub("", whole := "".join(words))
    if ends != whole and _telling(ends):
        yield ends
    own = [at for at, word in enumerate(words) if word not in _common()]
    if own:
        for form in (words[own[0]] * first_word, "".join(words[own[0] : own[-1] + 1])):
            if len(form) > 2 and _telling(form):
                yield form


def _telling(name: str) -> bool:
    # A lender coded as 'A' or '7' would be found in any sentence.
    return len(name) > 1 and not name.isdigit()


def _words(text: str) -> tuple[str, ...]:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
    return tuple(_WORD.findall(text.casefold()))


@cache
def _common() -> frozenset[str]:
    kinds = tomllib.loads((DATA / "common-words.toml").read_text(encoding="utf-8"))
    return frozenset(" ".join(kinds.values()).split())


@cache
def _unspaced_common() -> re.Pattern[str]:
    words = sorted((x for x in _common() if re.match(f"[{_UNSPACED}]", x)), key=len, reverse=True)
    return re.compile("^(?:{0})+|(?:{0})+$".format("|".join(words)))

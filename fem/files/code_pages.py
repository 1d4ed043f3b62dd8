"""Which code page a file that is not Unicode was written in.

Most bytes are valid in several. Each reading gets a cost, roughly the bits that its words would take in the language
that suits them best, and the cheapest is taken. Costs are set by hand from the pages' own tiers of frequency.
"""

import codecs
import functools
import locale
import os
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from fem.files import alphabets

_PRIOR = {"cp1252": 0, "cp932": 0, "cp1251": 4, "gbk": 4, "cp949": 4, "cp950": 5, "cp1250": 6, "euc_jp": 7}
_OWN_PAGE = -4  # in place of the prior
_SURE = 12  # the lead over every other reading at which nothing is said
_SURE_OF_LATIN = 8  # of the machine's own Latin page over the other, or every è would be doubted as č
_MOST_WORDS, _LONGEST_WORD = 500, 200
_ASCII = 4.5  # of a character, since a double-byte page may take one for its second byte
_BY_LANGUAGE = {
    "cp932": "ja",
    "cp950": "zh_TW zh_HK",
    "gbk": "zh",
    "cp949": "ko",
    "cp1251": "ru uk be bg mk",
    "cp1250": "pl cs sk hu sl hr ro",
    "cp1252": "de fr es pt it nl da sv nb nn fi is ca",
}
_TIERS = {
    "cp932": (
        (0x829F, 0x8396, 7),
        (0x8140, 0x81AC, 10),
        (0x8140, 0x83D6, 11),
        (0x8740, 0x879C, 11),
        (0x889F, 0x9872, 14),
    ),
    "gbk": ((0xA1A1, 0xA3FE, 11), (0xA6A1, 0xA6D8, 11), (0xB0A1, 0xD7F9, 14)),
    "cp949": ((0xA1A1, 0xA1FE, 11), (0xA5C1, 0xA5F8, 11), (0xA7A1, 0xA8FE, 12), (0xB0A1, 0xC8FE, 15)),
    "cp950": ((0xA140, 0xA373, 11), (0xA440, 0xC67E, 14.5)),
}
"""Ranges of codes and their cost: kana, signs, Greek, and each standard's first level. The first that fits counts."""


class Reading(NamedTuple):
    encoding: str
    text: str
    is_sure: bool


def own_code_page() -> str | None:
    """The one in which this machine's programs save text: Windows' own, or else that of the user's language."""
    page = codecs.lookup(locale.getencoding()).name
    if page.startswith("cp") or page in _PRIOR:
        return page
    language = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    return next(
        (page for page, names in _BY_LANGUAGE.items() if re.match(f"({names.replace(' ', '|')})([_.]|$)", language)),
        None,
    )


def best_reading(data: bytes) -> Reading | None:
    """None if no page fits."""
    own = own_code_page()
    words = [word for word in dict.fromkeys(re.split(rb"[^\x40-\xff]+", data[:5_000_000])) if not word.isascii()]
    words = [word[:_LONGEST_WORD] for word in words[:_MOST_WORDS]]
    costs = {
        page: prior + _cost([word.decode(page, errors="ignore") for word in words], page)
        for page, prior in (_PRIOR | ({own: _OWN_PAGE} if own else {})).items()
    }
    best: Reading | None = None
    # Western names from several languages look Central European, so that page must lead clearly to be taken abroad.
    for page in sorted(costs, key=lambda page: costs[page] + _SURE * (page == "cp1250" != own)):
        are_latin = best and best.encoding == own and {own, page} == alphabets.LETTERS.keys()
        if best and costs[page] >= costs[best.encoding] + (_SURE_OF_LATIN if are_latin else _SURE):
            continue
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        if best and text != best.text:
            return best._replace(is_sure=False)
        best = best or Reading(page, text, is_sure=True)
    if best and best.encoding != own and not _is_writing(words, best.encoding):
        return best._replace(is_sure=False)
    return best


def _is_writing(words: list[bytes], page: str) -> bool:
    """Text in a page that is not tried here costs more than writing does, in whichever page it is read."""
    texts = [word.decode(page, errors="ignore") for word in words]
    ascii_count = sum(character.isascii() for text in texts for character in text)
    return _cost(texts, page) - _ASCII * ascii_count < 7.5 * (sum(map(len, words)) - ascii_count) + 2


def _cost(words: list[str], page: str) -> float:
    page = "cp932" if page == "euc_jp" else page
    languages: list[Callable[[str, str, str], float]]
    if page in _TIERS:
        languages = [functools.partial(_east_asian, page)]
    elif page == "cp1251":
        languages = [_cyrillic]
    else:
        languages = [functools.partial(_alphabetic, letters) for letters in alphabets.LETTERS.get(page, [None])]
    places = [
        (text[i - 1], text[i], text[i + 1]) for text in (f" {word} " for word in words) for i in range(1, len(text) - 1)
    ]
    others = [place for place in places if not place[1].isascii()]
    return _ASCII * (len(places) - len(others)) + min(sum(cost(*place) for place in others) for cost in languages)


def _east_asian(page: str, before: str, character: str, after: str) -> float:
    beside_a_word = 4 * sum("a" <= other <= "z" for other in (before, after))  # an accent and a letter pass for one
    if "\uff61" <= character <= "\uff9f":
        return _half_width_kana(before, character, after) + beside_a_word
    if character in alphabets.FREQUENT[page]:
        return (8.5 if page == "cp949" else 9.5) + beside_a_word
    code = int.from_bytes(character.encode(page, errors="ignore"))
    is_extension = page in ("gbk", "cp949") and code & 0xFF < 0xA1
    tiers = (cost for first, last, cost in _TIERS[page] if first <= code <= last and not is_extension)
    return next(tiers, 30 if unicodedata.category(character)[0] == "C" else 20) + beside_a_word


def _half_width_kana(before: str, character: str, after: str) -> float:
    starts, ends = (not "\uff61" <= other <= "\uff9f" for other in (before, after))
    if character in alphabets.KANA_FOLLOWS:
        return 3 if before in alphabets.KANA_FOLLOWS[character] else 16
    if character in "ｯｰﾝ" and not starts:
        return 4
    is_odd = character < "\uff67" or character in "ｯｰﾝ"
    return 6.5 + 2 * starts + 7 * is_odd + 6 * (starts and ends) + 6 * (before > "\u3000" and starts)


def _cyrillic(before: str, character: str, after: str) -> float:
    rank = alphabets.CYRILLIC.find(character.lower())
    if rank < 0:
        return _sign(before, character, after)
    beside_latin = sum(other.isascii() and other.isalpha() for other in (before, after))
    is_odd_start = not before.isalpha() and character.lower() in "ьъый"
    is_alone = not before.isalpha() and not after.isalpha()
    return 3.2 + 0.15 * rank + _case(before, character, after) + 9 * beside_latin + 9 * is_odd_start + 3 * is_alone


def _alphabetic(letters: str | None, before: str, character: str, after: str) -> float:
    """With no `letters`, the page is one of which nothing is known but that this machine uses it."""
    if not character.isalpha() or character in alphabets.SIGNS:
        return _sign(before, character, after)
    if letters is None:
        return 5 + _case(before, character, after)
    rank = letters.find(character.lower())
    in_a_run = sum(
        not other.isascii() and other.isalpha() for other in (before, after)
    )  # accents seldom come in threes
    cost = 8.5 if rank < 0 else 3.5 + 0.25 * rank
    if character.lower() in alphabets.PRECEDES:
        cost += 10 * (after.lower() not in alphabets.PRECEDES[character.lower()])
    return cost + _case(before, character, after) + (0, 1.5, 5)[in_a_run] + 6 * (after in "@[\\]^`{|}~")


def _case(before: str, character: str, after: str) -> float:
    if character.isupper():
        return (
            10 if before.islower() else 4 if before.isupper() and after.islower() else 0.5 if before.isupper() else 2.5
        )
    return 8 if after.isascii() and after.isupper() else 0


def _sign(before: str, character: str, after: str) -> float:
    if (before == "m" and character in "²³") or (before == " " and character == "°" and after in " C"):
        return 1
    if character not in alphabets.SIGNS:
        return 18
    is_in_a_word = before.isalpha() and after.isalpha() and character not in "·\u2013\xa0"
    if character == "\u2019" and unicodedata.normalize("NFD", after)[0].lower() in "aeiouyhst":
        is_in_a_word = False
    is_odd_end = before.isalpha() and character in "³º¿£±" and before.lower() not in "mn"
    return 7 + 9 * (is_in_a_word or is_odd_end) + 3 * sum(not other.isascii() for other in (before, after))

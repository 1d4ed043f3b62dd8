"""Finding a font that has the letters of users' names."""

import contextlib
import functools
import warnings
from pathlib import Path

from matplotlib import font_manager, get_data_path
from matplotlib.ft2font import FT2Font

from fem import platforms

USUAL = str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))
_FAVOURITES = ("notosanscjk-regular", "notosansjp", "ipaexg", "yugoth", "meiryo", "hiragino", "msgothic", "goth")
_opened = functools.cache(FT2Font)


def missing_letters(text: str, font: str = USUAL) -> frozenset[str]:
    return frozenset(c for c in set(text) if c.isprintable() and not _opened(font).get_char_index(ord(c)))


@functools.cache
def font_with(letters: frozenset[str]) -> str | None:
    """The file of an installed font that has all these letters."""
    if not letters:
        return USUAL
    for file in _installed():
        with contextlib.suppress(RuntimeError, OSError):  # a font that FreeType cannot read
            font = FT2Font(file)
            if font.scalable and all(font.get_char_index(ord(letter)) for letter in letters):
                return file
    return None


def warn_of_missing_font() -> None:
    advice = platforms.font_advice()
    warnings.warn(f"No installed font has every letter of the names, so pictures lack some; {advice}", stacklevel=2)


@functools.cache
def _installed() -> list[str]:
    # Not matplotlib's own list, which misses any font installed since it was first made.
    files = [file for file in font_manager.findSystemFonts() if "lastresort" not in file.lower()]
    return sorted(files, key=lambda file: ([word not in file.lower() for word in _FAVOURITES], file))

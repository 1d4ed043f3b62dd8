"""Reading a user's text file, in the encoding that an editor or a spreadsheet gave it."""

import codecs
import os
import re
import unicodedata
import warnings
from pathlib import Path

from fem.errors import InputError

_BOMS = {  # byte-order marks; UTF-32's starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DECLARATION = re.compile(
    rb'(?:.*\n)?"?(?:#|//|\*\*|\$)[ \t*-]*(?:en)?coding[ \t]*[:=][ \t]*([\w.-]+).*', re.IGNORECASE
)
_USUAL = re.compile("[\x80-\u017f\u0370-\u04ff\u1e00-\ufffc]")  # a code page's pairs pass for others by chance
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949", "big5": "cp950", "iso8859-1": "cp1252"}
_HOW_TO_STATE = "save it as UTF-8, or state its encoding: set FEM_ENCODING, or start it with a comment 'encoding: NAME'"


def size_of(path: Path, most: int) -> int:
    """A file's size, if it exists and is no larger than `most` bytes."""
    try:
        if not path.is_file():
            raise InputError("is a folder, not a file" if path.is_dir() else "no such file; check the path", file=path)
        size = path.stat().st_size
    except OSError as error:
        raise _unreadable(path, error) from None
    if size > most:
        raise InputError(f"is larger than the limit of {most / 1e6:g} MB", file=path)
    return size


def read_bytes(path: Path, most: int) -> bytes:
    """A file's contents, if it exists and is no larger than `most` bytes."""
    size_of(path, most)
    try:
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be read: {error.strerror}", file=path)


def composed(text: str) -> str:
    """In Unicode's NFC form, so that names that look alike are equal: macOS stores accents separately."""
    return unicodedata.normalize("NFC", text)


def decode(data: bytes, file: Path | None = None) -> str:
    """Unicode or a code page as composed text with plain line ends. A doubtful guess at the page is warned of."""
    text, doubt = guess(data)
    if doubt:
        warnings.warn(f"{file.name if file else 'the text'} {doubt}", stacklevel=2)
    return text


def guess(data: bytes) -> tuple[str, str | None]:
    """As `decode`, with any doubt in words that follow the file's name."""
    marked = _marked_encoding(data)
    text, doubt = _decoded(data, marked or "utf-8"), None
    if text is None and not marked:
        text, doubt = _in_a_code_page(data)
    if text is None or "\0" in text:
        raise InputError(f"is not text in Unicode or in a common code page; {_HOW_TO_STATE}")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # a second mark; DOS's end of file
    return composed(text.replace("\r\n", "\n").replace("\r", "\n")), doubt


def without_bom(data: bytes) -> bytes:
    """Text with a byte-order mark, in UTF-16, or that states its encoding, as plain UTF-8; anything else unchanged."""
    return decode(data).encode() if _marked_encoding(data) or _DECLARATION.match(data[:1000]) else data


def _in_a_code_page(data: bytes) -> tuple[str | None, str | None]:
    from fem.files.code_pages import best_reading

    if declared := _DECLARATION.match(data[:1000]):
        return _as_stated(data, declared[1].decode(), "its own comment"), None
    if stated := os.environ.get("FEM_ENCODING"):
        return _as_stated(data, stated, "FEM_ENCODING"), None
    _refuse_mixture(data)
    reading = best_reading(data)
    if reading is None or reading.is_sure:
        return reading and reading.text, None
    words = dict.fromkeys(word for word in re.split(r"""[\s"',;=]+""", reading.text[:100_000]) if not word.isascii())
    sample = ", ".join(f"'{word:.20}'" for word in list(words)[:3])
    return reading.text, f"is not Unicode, and {reading.encoding} was assumed; if {sample} is wrong, {_HOW_TO_STATE}"


def _as_stated(data: bytes, encoding: str, source: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        return data.decode(_SUPERSETS.get(name, name))  # Windows writes its own extensions under these names
    except LookupError:
        raise InputError(f"{source} states the unknown encoding '{encoding}'; name one such as cp1251 or gbk") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"is not in {encoding}, as {source} states, in line {line}; correct that") from None


def _marked_encoding(data: bytes) -> str | None:
    """By the byte-order mark or, failing that, by the zeros that UTF-16 puts in every other byte."""
    for mark, encoding in _BOMS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    if re.match(rb"\s*\$MeshFormat", start):  # its binary numbers are full of zeros
        return None
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _refuse_mixture(data: bytes) -> None:
    """A code page would garble all the rest of a UTF-8 file that has a few stray bytes."""
    text = data.decode("utf-8", errors="replace")
    strays = text.count("\ufffd")
    if len(_USUAL.findall(text)) > 2 * strays:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"is UTF-8 but for a character in line {line}; type that one again, or {_HOW_TO_STATE}")

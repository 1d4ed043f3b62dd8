"""Printing. Results go to standard output and all else to standard error; text is never markup, and never wrapped."""

import codecs
import functools
import io
import json
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fem.records.figures import shown

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_WIDE = 120
"""Headings that take more columns than this together are written a word to a line."""
_NEVER_WRAP = 10**7
"""A console width at which Rich neither wraps nor cuts a cell."""


def allow_any_letter() -> None:
    """On Windows, output to a file or a pipe is in a code page, which lacks most letters."""
    codecs.register_error("fem-nearest", _nearest_letters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fem-nearest")


def _nearest_letters(error: UnicodeError) -> tuple[str, int]:
    """As in kN.m, m2 and Zurich. A letter that has no likeness in ASCII becomes a question mark."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end].replace("·", ".")
    plain = (unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?" for letter in letters)
    return "".join(plain), error.end


def harmless(text: str) -> str:
    """Text without the control characters that could command a terminal."""
    return _CONTROLS.sub(" ", text)


def one_line(text: str) -> str:
    return " ".join(harmless(text).split())


def quoted(path: Path) -> str:
    """A path as a word of a command, in the quotes that sh, cmd and PowerShell share."""
    return f'"{path}"' if re.search(r"[\s&()';,]", str(path)) else str(path)


def say(text: str) -> None:
    print(harmless(text), file=sys.stderr, flush=True)


@functools.cache  # so each warning is printed once
def warn(text: str) -> None:
    say(f"warning: {text}")


def warn_of_broken_plugins() -> None:
    from fem.hooks import registry

    for plugin, why in registry().broken.items():
        warn(f"plugin {plugin} is broken, and was skipped: {why}")


def show(text: str = "") -> None:
    print(harmless(text), flush=True)  # so that it keeps its order among the lines on standard error


def show_json(value: Any) -> None:
    print(json.dumps(value))


def show_table(rows: Iterable[Sequence[Any]], headings: Sequence[str]) -> None:
    """Numbers are aligned right. The unit that ends a heading goes on a line of its own."""
    from rich.console import Console
    from rich.table import Table

    if not (columns := _columns(rows)):
        return
    table = Table(box=None, pad_edge=False)
    has_units = any(" (" in heading for heading in headings)
    is_wide = sum(2 + len(heading.partition(" (")[0]) for heading in headings) > _WIDE
    for heading, (_, is_numeric) in zip(map(one_line, headings), columns, strict=True):
        name, bracket, unit = heading.partition(" (")
        title = (name.replace(" ", "\n") if is_wide else name) + ("\n(" + unit if bracket else "\n" * has_units)
        table.add_column(title, justify="right" if is_numeric else "left")
    for row in zip(*(cells for cells, _ in columns), strict=True):
        table.add_row(*row)
    console = Console(width=_NEVER_WRAP, force_terminal=sys.stdout.isatty(), markup=False, emoji=False, highlight=False)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


def show_list(rows: Iterable[Sequence[Any]]) -> None:
    """Aligned rows without headings. Every run ends with these, and importing Rich's table would slow a short one."""
    from rich.cells import cell_len

    padded = []
    for cells, is_numeric in _columns(rows):
        width = max(map(cell_len, cells))
        padded.append(
            [(cell.rjust if is_numeric else cell.ljust)(width + len(cell) - cell_len(cell)) for cell in cells]
        )
    for row in zip(*padded, strict=True):
        show("  ".join(row).rstrip())


def _columns(rows: Iterable[Sequence[Any]]) -> list[tuple[list[str], bool]]:
    """Each column's cells as text, and whether it holds numbers."""
    return [
        ([one_line(shown(cell)) for cell in column], any(isinstance(cell, int | float) for cell in column))
        for column in zip(*rows, strict=True)
    ]

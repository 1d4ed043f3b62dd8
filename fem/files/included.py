"""The files that a gmsh script, or an Abaqus or Nastran deck, brings in."""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from fem import limits
from fem.errors import InputError
from fem.files.paths import file_hash, resolve
from fem.files.text import guess, read_bytes

_SCRIPTS = (".geo", ".geo_unrolled")
_SCRIPT_COMMENT = re.compile(r'("[^"\n]*")|//.*|/\*[\s\S]*?\*/')
_SCRIPT_NAMES = re.compile(r'\b(?:Include|Merge|ShapeFromFile)\b[^;"]*"([^"\n]+)"')
_ABAQUS_NAMES = re.compile(r'^[ \t]*\*(?!\*).*\binput\s*=\s*("[^"\n]+"|[^,\n]+)', re.IGNORECASE | re.MULTILINE)
_NASTRAN_NAMES = re.compile(r"""^include\s+['"]?([^'"\n]+)""", re.IGNORECASE | re.MULTILINE)
_NAMES = {
    **dict.fromkeys(_SCRIPTS, _SCRIPT_NAMES),
    **dict.fromkeys((".bdf", ".nas", ".fem"), _NASTRAN_NAMES),
    ".inp": _ABAQUS_NAMES,
}


def included_files(path: Path) -> list[Path]:
    """Those that exist, at any depth, with a script's `.opt`. A name that a script computes is not found."""
    names = _NAMES.get(path.suffix.lower())
    if names is None:
        return []
    files = [path]
    for file in files:  # it grows
        for other in _named_in(file, names, path.parent):
            if os.path.isfile(other) and not any(map(other.samefile, files)):  # noqa: PTH113
                files.append(other)
    return files[1:]


def hash_with_included(path: Path) -> str:
    """The SHA-256 of a file's contents, and of those that it includes."""
    hashes = [file_hash(file) for file in (path, *included_files(path))]
    return hashlib.sha256("".join(hashes).encode()).hexdigest() if hashes[1:] else hashes[0]


def _named_in(file: Path, names: re.Pattern[str], root: Path) -> Iterator[Path]:
    try:
        text, _ = guess(read_bytes(file, limits.MESH_BYTES))
    except InputError:  # binary, as a merged mesh may be
        return
    if names is _SCRIPT_NAMES:
        text = _SCRIPT_COMMENT.sub(lambda found: found[1] or "", text)
        yield file.with_name(f"{file.name}.opt")
    for name in names.findall(text):
        with contextlib.suppress(ValueError, OSError):  # reading the mesh says what is wrong with the name
            beside = resolve(name, file.parent)
            yield beside if names is _SCRIPT_NAMES or beside.is_file() else resolve(name, root)

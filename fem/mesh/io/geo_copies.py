"""Corrected copies of scripts: gmsh reads no UTF-16, and silently drops part of a last line that has no end."""

import os
import re
from pathlib import Path

from fem import limits
from fem.files.included import included_files
from fem.files.paths import resolve
from fem.files.text import read_bytes, without_bom

_NAMED_FILE = re.compile(rb'(\b(?:Include|Merge|ShapeFromFile|Save)[\s(]*(?:(?:Sprintf|StrCat)[\s(\[]*)?")([^"\n]*)')
_TEXT = (".geo", ".geo_unrolled", ".opt", ".txt", ".dat", ".inc", ".par", ".pro")


def readable_script(path: Path, scratch: Path) -> Path:
    """The script itself or, if it or one that it includes needs correcting, the first of their copies in `scratch`."""
    scripts = [path, *(file for file in included_files(path) if file.suffix.lower() in _TEXT)]
    given = {script.resolve(): read_bytes(script, limits.MESH_BYTES) for script in scripts}
    if all(_corrected(text) == text for text in given.values()):
        return path
    copies = {script.resolve(): scratch / str(number) / script.name for number, script in enumerate(scripts)}
    for script in scripts:
        if (options := script.with_name(f"{script.name}.opt").resolve()) in copies:  # gmsh looks beside the script
            copies[options] = copies[script.resolve()].with_name(f"{script.name}.opt")
    for script in scripts:
        copy = copies[script.resolve()]
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(_moved(_corrected(given[script.resolve()]), script.parent, copies))
    return copies[path.resolve()]


def _corrected(text: bytes) -> bytes:
    """To gmsh, a comment that ends in a bare carriage return runs on to the end of the file."""
    return re.sub(rb"\r(?!\n)", b"\n", without_bom(text)).removesuffix(b"\n") + b"\n"


def _moved(text: bytes, folder: Path, copies: dict[Path, Path]) -> bytes:
    """A script that finds its files from any folder."""

    def absolute(found: re.Match[bytes]) -> bytes:
        name = found[2].decode(errors="surrogateescape")
        try:
            file = resolve(name, folder)
            file = copies.get(file.resolve(), file)
        except ValueError:  # gmsh then says that it cannot open it
            return found[0]
        return found[1] + _spelt(file) + b"/" * (name[-1:] in "/\\")

    return re.sub(rb"\bCurrentDir(?:ectory)?\b", lambda _: b'"%b/"' % _spelt(folder), _NAMED_FILE.sub(absolute, text))


def _spelt(path: Path) -> bytes:
    return os.fsencode(path.as_posix())

"""Which program a process runs, so that an answer is taken only from the same one."""

import functools
import hashlib
import importlib.metadata
import importlib.util
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from fem.records.result import installed_version

Program: TypeAlias = Mapping[str, tuple[str, str]]
"""The version and a hash of the source of `fem` and of each plugin: one under development keeps its version."""


def on_disk() -> Program:
    entries = importlib.metadata.entry_points(group="fem")
    versions = {entry.module.partition(".")[0]: entry.dist.version if entry.dist else "" for entry in entries}
    versions["fem"] = installed_version()
    return {package: (versions[package], _source_hash(package)) for package in sorted(versions)}


running = functools.cache(on_disk)


def difference(wanted: Program, found: Program) -> str | None:
    """What `found` has that is not as wanted. A plugin that only one has changes no answer that both can give."""
    for package in sorted(wanted.keys() & found.keys()):
        (version, source), (its_version, its_source) = wanted[package], found[package]
        if its_version != version:
            return f"has {package} {its_version}, not {version}; install the same on both"
        if its_source != source:
            return f"has other source of {package}; install the same on both, and restart Python after editing it"
    return None


def _source_hash(package: str) -> str:
    """The same on every system, whatever its line ends and its order of names."""
    digest = hashlib.sha256()
    if spec := importlib.util.find_spec(package):
        folders = map(Path, spec.submodule_search_locations or ())
        files = {file.relative_to(folder).as_posix(): file for folder in folders for file in folder.rglob("*.py")}
        for name, file in sorted((files or {"": Path(spec.origin or "")}).items()):
            if file.is_file() and not any(part.startswith(".") for part in name.split("/")):  # an editor's copies
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()

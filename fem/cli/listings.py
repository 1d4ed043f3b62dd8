"""The commands that describe what is installed: `fem new`, `fem plugins` and `fem schema`."""

import functools
import shutil
from pathlib import Path
from typing import Annotated

import typer

import fem
from fem.cli import terminal
from fem.cli.options import AsJson
from fem.errors import unknown
from fem.files.writing import all_or_none, atomically


def new(
    name: Annotated[str | None, typer.Argument(metavar="[EXAMPLE]", help="With no name, they are listed.")] = None,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the files go.")] = Path(),
    as_json: AsJson = False,
) -> None:
    """Write a commented starter model, with its mesh."""
    from fem.hooks import registry
    from fem.model.schema import as_choice

    starters = [(key, path, each.name) for each in registry().analyses.values() for key, path in each.examples.items()]
    terminal.warn_of_broken_plugins()
    if name is None:
        listed = [{"name": key, "analysis": kind, "description": _description(path)} for key, path, kind in starters]
        listed.sort(key=lambda entry: (entry["analysis"], entry["name"]))
        if as_json:
            return terminal.show_json({"examples": listed})
        return terminal.show_table([list(entry.values()) for entry in listed], ["example", "analysis", "description"])
    examples = {as_choice(key): (key, path) for key, path, _ in starters}
    if (wanted := as_choice(name.removesuffix(".toml"))) not in examples:
        raise unknown("example", name, sorted(examples))
    written = _copy(*examples[wanted], out)
    if as_json:
        return terminal.show_json({"files": [str(path) for path in written]})
    return terminal.show(f"Wrote {', '.join(map(str, written))}\nRun it with: fem run {terminal.quoted(written[0])}")


def _description(example: Path) -> str:
    return example.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _copy(name: str, example: Path, folder: Path) -> list[Path]:
    """Copy an example and the files that it names: all of them or, if one is in the way, none."""
    from fem.storage.inputs import named_files

    copies = {folder / f"{name}.toml": example}
    text = example.read_text(encoding="utf-8")
    mentioned = [file.absolute() for file in example.parent.iterdir() if file.suffix != ".toml" and file.name in text]
    for source in {*named_files(fem.load(example)), *filter(Path.is_file, mentioned)}:  # a comment may name readings
        target = folder / source.relative_to(example.parent.absolute())
        if not (target.is_file() and target.read_bytes() == source.read_bytes()):  # examples may share a mesh
            copies[target] = source
    with all_or_none(*copies):
        for target, source in reversed(copies.items()):
            with atomically(target) as scratch:
                shutil.copyfile(source, scratch)
    return list(copies)


def plugins(as_json: AsJson = False) -> None:
    """List analyses, rules and studies, and the package of each."""
    from fem.hooks import Registry, registry

    kinds = [name for name, member in vars(Registry).items() if isinstance(member, functools.cached_property)]
    listed = {
        kind: [
            {"kind": named.kind, "name": name, "package": named.packages[name], "description": entry.description}
            for name, entry in sorted(named.items())
        ]
        for kind in kinds
        for named in [getattr(registry(), kind)]
    }
    if as_json:
        terminal.show_json({**listed, "broken": registry().broken})
    else:
        rows = [list(entry.values()) for entries in listed.values() for entry in entries]
        terminal.show_table(rows, ["kind", "name", "package", "description"])
    terminal.warn_of_broken_plugins()


def schema() -> None:
    """Print the JSON Schema of model files, for editors."""
    from fem.hooks import registry
    from fem.model.schema import json_schema

    terminal.show_json(json_schema({name: analysis.model for name, analysis in registry().analyses.items()}))
    terminal.warn_of_broken_plugins()

"""From a TOML file to a checked model."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fem import limits
from fem.errors import InputError, in_file
from fem.files.paths import as_found
from fem.files.text import composed, decode, read_bytes
from fem.files.toml import parse_toml
from fem.model.schema import FORMAT, Model, as_choice
from fem.model.settings import applied, parse_setting


def load(path: str | Path, settings: Mapping[str, Any] | Iterable[str] = ()) -> Any:
    """Read and check a model file. `settings` are dotted keys and values, or `key=VALUE` strings.

    The file decides which `Model` it is, so the type is left open: `site: fem.Site = fem.load(...)` states it.
    """
    path = as_found(Path(path))
    with in_file(path):
        if path.suffix.lower() in (".geo", ".msh"):
            raise InputError(f'is a mesh, not a model; name it in a model file, as mesh = "{path.name}"')
        keys = read_keys(path)
        pairs = settings.items() if isinstance(settings, Mapping) else map(parse_setting, map(composed, settings))
        with applied(keys, pairs):
            return build_model(keys, path)


def read_keys(path: Path) -> dict[str, Any]:
    """A TOML file's keys, unchecked."""
    with in_file(path):
        return parse_toml(decode(read_bytes(path, limits.MODEL_BYTES), path))


def build_model(keys: Mapping[str, Any], source: Path | None = None) -> Model:
    """Check keys against the schema of the analysis that they name."""
    from fem.hooks import registry

    if "format" not in keys:
        raise InputError(f"is required; start the file with format = {FORMAT}", "format", source)
    if isinstance(keys["format"], str):
        raise InputError(f"should be a number, without quotes: format = {FORMAT}", "format", source)
    if keys["format"] != FORMAT or isinstance(keys["format"], bool):
        problem = f"is {keys['format']!r}, but this version reads format {FORMAT}; upgrade doatsu-fem for a newer one"
        raise InputError(problem, "format", source)
    if not isinstance(keys.get("analysis"), str):
        names = ", ".join(registry().analyses)
        raise InputError(f"is required, as one of {names}", "analysis", source)
    analysis = registry().analyses.named(as_choice(keys["analysis"]), key="analysis")
    return analysis.model.from_keys({**keys, "analysis": analysis.name}, source)

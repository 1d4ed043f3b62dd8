"""The examples of meshes/, with other values for the parameters of their scripts."""

import re
import tempfile
from pathlib import Path

import fem
from fem.hooks import registry

TEMPLATES = ("cut-slope", "quay", "l-wall", "two-sided-pit", "tunnel")


def script(name, **parameters):
    """A tuple is a list, as `digs[]` is."""
    text = registry().analyses["fe"].examples[name].with_suffix(".geo").read_text(encoding="utf-8")
    for key, value in parameters.items():
        written = f"{{{', '.join(map(str, value))}}}" if isinstance(value, tuple) else value
        text, count = re.subn(rf"^({key}(?:\[\])? = )[^;]*;", rf"\g<1>{written};", text, flags=re.MULTILINE)
        assert count == 1, key
    return text


def stages(name, settings=None, **parameters):
    """By name, from a run that must stand with no failed check, and no warning but that of the quay's drawn water."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "changed.geo").write_text(script(name, **parameters), encoding="utf-8")
        model = fem.load(registry().analyses["fe"].examples[name])
        result = fem.run(model.changed({"mesh": path} | (settings or {})))
    assert result.status == "ok"
    assert [text.partition(" by seepage")[0] for text in result.warnings] == ["Piping and uplift"] * (name == "quay")
    assert not any(stage.failed_checks for stage in result.stages)
    return {stage.name: stage for stage in result.stages}

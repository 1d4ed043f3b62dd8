"""Writes this folder's pages from the code: python docs/reference/generate.py"""

import dataclasses
import inspect
import json
import re
from pathlib import Path

import fem
from fem.hooks import registry
from fem.model.schema import json_schema

_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_KINDS = {"number": "number", "integer": "whole number", "string": "text", "boolean": "true or false"}

KEYS_HEAD = """# Keys

Every model file starts with `format = 1` and `analysis`, and may have a `title`. `N` stands for an entry of a list,
counted from 0 in `--set`; `NAME` for a name of your own. A profile is `{ value, gradient, level }`: see
[units and signs](../units.md).

For an editor that completes and checks TOML (Taplo, Even Better TOML), run `fem schema > fem.schema.json` and start the
model with the line `#:schema ./fem.schema.json`. [fem.schema.json](fem.schema.json) is that file without further
plugins. `python docs/reference/generate.py` writes this page.
"""

API_HEAD = """# Python API

These names of `fem` are the whole public API; every module beneath is private. Plugins' own classes are on their pages.
`python docs/reference/generate.py` writes this page.

Models are frozen, and take the [keys](keys.md) of a model file as keywords. Bad input raises `fem.InputError`;
a constructor raises pydantic's `ValidationError` for it. Both are a `ValueError`. The file decides what `load` gives,
so tell a type checker: `site: fem.Site = fem.load(...)`.

```python
import fem

site = fem.Site(
    method="springs",
    pit=fem.Pit(width=12),
    ground=fem.Ground(depth=20, water_table=3),
    layers=[fem.Layer(top=0, gamma=18, gamma_sat=20, phi=32, E=30000, nu=0.3)],
    wall=fem.Wall(length=11, EI=60000, EA=3e6),
    supports=[fem.WallSupport(name="S1", depth=1, stiffness=50000)],
    stages=[fem.SiteStage(dig=1.5), fem.SiteStage(install=["S1"], dig=6)],
)
stiffer = site.changed({"wall.EI": 120000})
print(fem.run(stiffer).stages[-1].max_moment)
stiffer.save("stiffer.toml")
```
"""


def models():
    ours = registry().analyses
    return {name: analysis.model for name, analysis in ours.items() if "(doatsu-fem)" in ours.packages[name]}


class KeyTables:
    def __init__(self, schema):
        self.definitions = schema["$defs"]

    def resolve(self, node):
        return self.definitions[node["$ref"].rpartition("/")[2]] if "$ref" in node else node

    def options(self, node):
        branches = node.get("anyOf") or node.get("oneOf")
        if not branches:
            return [self.resolve(node)]
        unit = {"unit": node["unit"]} if "unit" in node else {}
        return [
            {**unit, **option} for branch in branches for option in self.options(branch) if option.get("type") != "null"
        ]

    def kind(self, node, path, nested):
        if node.get("title") == "Profile":
            return "profile"
        if node.get("title") == "Elevation":
            return "elevation"
        if node.get("format") == "date":
            return "date"
        if "enum" in node or "const" in node:
            return ", ".join(f"`{word}`" for word in node.get("enum") or [node["const"]])
        if "properties" in node:
            nested.append((path, node))
            return "table"
        if "prefixItems" in node:
            return f"{len(node['prefixItems'])} numbers"
        for key, part, label in (("items", "N", "list of"), ("additionalProperties", "NAME", "NAME =")):
            if isinstance(node.get(key), dict):
                inner = " or ".join(self.kind(option, f"{path}.{part}", nested) for option in self.options(node[key]))
                return f"{label} {inner}"
        bounds = " and ".join(f"{sign} {node[key]:g}" for key, sign in _BOUNDS.items() if key in node)
        return f"{_KINDS.get(node.get('type'), 'value')} {bounds}".strip()

    def lines(self, table, path="", seen=None):
        seen = {} if seen is None else seen
        if path:
            yield from ("", f"### `{path}`", "")
            if seen.setdefault(table["description"], path) != path:
                yield f"As `{seen[table['description']]}`."
                return
        yield from (" ".join(table["description"].split("\n\n")[0].split()), "")
        yield from ("| Key | Value | Unit | Default | Meaning |", "|---|---|---|---|---|")
        nested = []
        for key, node in table["properties"].items():
            if not path and key in ("format", "analysis", "title"):
                continue
            options = self.options(node)
            kind = " or ".join(self.kind(option, f"{path}.{key}".lstrip("."), nested) for option in options)
            unit = next((option["unit"] for option in options if "unit" in option), "")
            default = node.get("default")
            shown = (
                ""
                if default is None or isinstance(default, dict | list) or default == ""
                else f"`{json.dumps(default)}`"
            )
            required = "required" if key in table.get("required", ()) else shown
            yield f"| `{key}` | {kind} | {unit} | {required} | {node.get('description', '').replace('|', '&#124;')} |"
        for inner_path, inner in nested:
            yield from self.lines(inner, inner_path, seen)


def keys_page(schema):
    tables, lines = KeyTables(schema), [KEYS_HEAD]
    for branch in schema["allOf"]:
        lines += [f'## `analysis = "{branch["if"]["properties"]["analysis"]["const"]}"`', ""]
        lines += [*tables.lines(tables.resolve(branch["then"])), ""]
    return "\n".join(lines)


def first_sentences(item):
    return " ".join((inspect.getdoc(item) or "").split("\n\n")[0].split()).replace("|", "&#124;")


def call(name, function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    text = str(inspect.Signature([p for p in parameters if p.name not in ("self", "cls")]))
    return f"`{name}{re.sub('<[^>]*>', '...', text)}`"


def members(owner):
    """Its own, and those of the private classes that it is built on."""
    public = [getattr(fem, name) for name in fem.__all__]
    inherited = {base for other in owner.__mro__[1:] if other in public for base in other.__mro__}
    for base in (base for base in owner.__mro__[::-1] if base.__module__.startswith("fem") and base not in inherited):
        annotated = vars(base).get("__annotations__", ())
        if dataclasses.is_dataclass(base):
            yield from (f"`{name}`" for name in annotated if name[0] != "_")
        for name, member in vars(base).items():
            if name[0] != "_" and not name.startswith("model_"):
                if isinstance(member, property):
                    yield f"`{name}`"
                elif inspect.isroutine(getattr(owner, name, None)) and name not in annotated:
                    yield call(name, getattr(owner, name))


def api_page():
    named = {name: getattr(fem, name) for name in fem.__all__}
    classes = {name: item for name, item in named.items() if inspect.isclass(item)}
    keyed = {name: item for name, item in classes.items() if issubclass(item, fem.Schema) and item is not fem.Model}
    lines = [API_HEAD, "## Functions", "", "| Function | Does |", "|---|---|"]
    lines += [
        f"| {call(name, item)} | {first_sentences(item)} |" for name, item in named.items() if inspect.isfunction(item)
    ]
    lines += ["", "## Models and their parts", "", "| Class | Is |", "|---|---|"]
    lines += [f"| `{name}` | {first_sentences(item)} |" for name, item in keyed.items()]
    lines += ["", "## Other classes", "", "| Class | Is | Has, beyond what it inherits |", "|---|---|---|"]
    lines += [
        f"| `{name}` | {first_sentences(item)} | {', '.join(members(item))} |"
        for name, item in classes.items()
        if name not in keyed
    ]
    rest = [name for name, item in named.items() if name not in classes and not inspect.isfunction(item)]
    lines += ["", f"For [plugins](../writing-plugins.md) there are also {', '.join(f'`{name}`' for name in rest)}.", ""]
    return "\n".join(lines)


def pages():
    schema = json_schema(models())
    text = json.dumps(schema, indent=1, ensure_ascii=False) + "\n"
    return {"keys.md": keys_page(schema), "api.md": api_page(), "fem.schema.json": text}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")

"""The base classes of every table of keys and of every whole model, and their JSON Schema."""

import functools
import hashlib
import json
import unicodedata
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import models_json_schema

from fem import limits
from fem.errors import InputError, in_file
from fem.files import paths
from fem.files.included import hash_with_included
from fem.files.writing import write_model
from fem.model.messages import explain, unknown_key
from fem.model.settings import applied

FORMAT = 1
_DEEPEST_KEY = 8  # dots; no schema nests deeper, and this bounds the recursion


class Schema(BaseModel):
    """A frozen table of keys. Unknown keys, NaN and infinity are refused; choices may be in any letter case.

    A validator may raise `InputError(problem, key)` with a key relative to its own table.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_and_choices(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise unknown_key(str(key), cls.model_fields)
            _check_size(given[key], key)
        choices = _choice_keys(cls)
        return {key: as_choice(value) if key in choices else value for key, value in given.items()}


def _check_size(value: Any, key: str) -> None:
    if isinstance(value, dict | list | tuple) and key.count(".") < _DEEPEST_KEY:
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            _check_size(item, f"{key}.{part}")
    elif isinstance(value, int | float) and (abs(value) > limits.MAGNITUDE or 0 < abs(value) < limits.MAGNITUDE**-2):
        raise InputError("is beyond any physical size; check its exponent", key)


def as_choice(word: Any) -> Any:
    """`Drucker Prager` and `drucker_prager` both mean `drucker-prager`."""
    if not isinstance(word, str):
        return word
    return "-".join(unicodedata.normalize("NFKC", word).lower().replace("_", " ").split())


@functools.cache
def _choice_keys(schema: type[Schema]) -> frozenset[str]:
    def is_choice(annotation: Any) -> bool:
        if get_origin(annotation) is Literal:
            return all(as_choice(word) == word for word in get_args(annotation))
        options = [option for option in get_args(annotation) if option is not type(None)]
        return len(options) == 1 and is_choice(options[0])

    return frozenset(key for key, field in schema.model_fields.items() if is_choice(field.annotation))


class Model(Schema):
    """A whole problem. A subclass fixes `analysis` to its own name and adds its keys."""

    format: Literal[1] = 1
    analysis: str
    title: str = ""

    _source: Path | None = PrivateAttr(default=None)

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any], source: Path | None = None) -> Self:
        """Check nested keys, as a model file holds them. Paths in them are relative to `source`."""
        try:
            model = cls.model_validate(dict(keys), context={"source": source})
        except ValidationError as error:
            raise explain(error, keys, source) from None
        model._source = source
        return model

    @property
    def source(self) -> Path | None:
        """The file that this model was read from."""
        return self._source

    def to_keys(self) -> dict[str, Any]:
        """The keys that were given, as nested dicts and lists: the inverse of `from_keys`."""
        given = self.model_dump(exclude_unset=True, exclude_none=True)
        return {"format": self.format, "analysis": self.analysis, **given}

    def changed(self, settings: Mapping[str, Any]) -> Self:
        """A checked copy with some dotted keys set: `site.changed({"wall.EI": 1e5, "supports.S1.preload": 200})`."""
        keys = self.to_keys()
        with in_file(self.source), applied(keys, settings.items()):
            return self.from_keys(keys, self.source)

    def fingerprint(self) -> str:
        """A SHA-256 of everything that decides the result, the contents of files that it names included."""
        text = json.dumps(self.model_dump(), sort_keys=True, default=content_hash)
        return hashlib.sha256(text.encode()).hexdigest()

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write this model as a TOML file. A mesh held in memory is written beside it."""
        write_model(self.to_keys(), Path(path), overwrite=overwrite)


def content_hash(item: Any) -> str:
    """A hash of a file with those that it includes, or of a mesh held in memory. A date stands for itself."""
    if isinstance(item, date):
        return item.isoformat()
    if isinstance(item, Path):
        return hash_with_included(item) if item.is_file() else f"missing {item.name}"
    return str(item.fingerprint())


def as_path(given: Any, info: ValidationInfo) -> Path:
    """Validates a key that names a file, relative to the model's own."""
    if isinstance(given, Path):
        return given.absolute()
    if not isinstance(given, str) or not given.strip() or "\0" in given:
        raise ValueError("should be the path of a file, in quotes")
    source = (info.context or {}).get("source")
    return paths.resolve(given, source.parent if source else Path())


FilePath = Annotated[
    Path, PlainValidator(as_path), PlainSerializer(lambda path: path), WithJsonSchema({"type": "string"})
]


def json_schema(models: Mapping[str, type[Model]]) -> dict[str, Any]:
    """For models by the name of their analysis."""
    references, definitions = models_json_schema([(model, "validation") for model in models.values()])
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "doatsu-fem model",
        "type": "object",
        "required": ["format", "analysis"],
        "properties": {"analysis": {"enum": sorted(models)}},
        "allOf": [
            {
                "if": {"required": ["analysis"], "properties": {"analysis": {"const": name}}},
                "then": references[model, "validation"],
            }
            for name, model in sorted(models.items())
        ],
        **definitions,
    }

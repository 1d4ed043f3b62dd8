"""Keys that name a file."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema


def resolve(given: Any, info: ValidationInfo) -> Path:
    """A path in a model file is relative to that file, and may be written with Windows' backslashes."""
    if isinstance(given, Path):
        return given.absolute()
    if not isinstance(given, str) or not given.strip() or "\0" in given:
        raise ValueError("should be the path of a file, in quotes")
    source = (info.context or {}).get("source")
    return ((source.parent if source else Path()) / given.replace("\\", "/")).absolute()


FilePath = Annotated[
    Path, PlainValidator(resolve), PlainSerializer(lambda path: path), WithJsonSchema({"type": "string"})
]

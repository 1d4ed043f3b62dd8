"""A JSON Schema of model files, with which an editor can complete and check keys."""

from collections.abc import Mapping
from typing import Any

from pydantic.json_schema import models_json_schema

from fem.model.schema import Model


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

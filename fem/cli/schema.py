"""`fem schema`."""

from fem.cli import terminal


def schema() -> None:
    """Print the JSON Schema of model files, for editors."""
    from fem.hooks import registry
    from fem.model.json_schema import json_schema

    terminal.show_json(json_schema({name: analysis.model for name, analysis in registry().analyses.items()}))
    terminal.warn_of_broken_plugins()
